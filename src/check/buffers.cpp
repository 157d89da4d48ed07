// The rules for the buffers that a host hands over: their sizes, their layouts and where they lie.
#include "check/experiments.h"
#include "check/format_rules.h"
#include "check/guard.h"

namespace trimpot::check {
namespace {

constexpr Requirement fillsItsBuffers{
    "A plugin takes a block of any length up to the agreed one, keeps to its buffers, and writes every sample of its "
    "output.",
    Topic::processing};
constexpr Requirement sparesInput{"A plugin should leave its input as it is: the host may give it to others too.",
                                  Topic::processing};
constexpr Requirement tellsTruthOfBlocks{"What a plugin says of a block that it has processed is true.",
                                         Topic::processing};
constexpr Requirement takesItsLayouts{"A plugin works in each layout that it accepts, whichever buses are connected.",
                                      Topic::processing};
constexpr Requirement worksInPlace{
    "Where a host may give it one buffer for an input and an output, a plugin works with that.", Topic::processing};

// Each kind of fault is told once.
class GuardedPlayer {
 public:
  GuardedPlayer(Trial& trial, const Requirement& requirement) : trial_(trial), requirement_(requirement) {}

  Capture play(Specimen& specimen, const Score& score, const std::string& doing) {
    const Guard guard(specimen);
    Capture capture = specimen.play(score);
    if (!guard.fault.empty() && !std::exchange(hasFault, true))
      trial_.report(Severity::error, requirement_, nullptr, fmt::format("{}, it {}", doing, guard.fault));
    changesInput |= guard.changesInput;
    return capture;
  }

  bool hasFault = false, changesInput = false;

 private:
  Trial& trial_;
  const Requirement& requirement_;
};

void auditClaims(Trial& trial, const Settings& settings) {
  const char* breach = nullptr;
  const auto specimen = trial.fresh(settings);
  trial.rules().audit(*specimen, breach);
  for (const Score& score : {silenceOf(8 * Score::block), Score{}, silenceOf(64 * Score::block)}) specimen->play(score);
  if (breach)
    trial.report(Severity::error, tellsTruthOfBlocks, nullptr, fmt::format("it {}{}", breach, andWith(settings)));
}

std::string layoutOf(const Buses& buses) {
  const auto widths = [](const std::vector<Bus>& all) {
    std::string text;
    for (const Bus& bus : all) text += fmt::format("{}{}", text.empty() ? "" : "+", bus.channels);
    return text.empty() ? "0" : text;
  };
  return fmt::format("{} in, {} out", widths(buses.inputs), widths(buses.outputs));
}

std::vector<Offer> layoutsToOffer(Trial& trial) {
  std::vector<Offer> offers = trial.rules().ownLayouts(trial.plugin());
  for (const auto& [in, out] :
       {std::pair(1, 1), {1, 2}, {2, 1}, {2, 2}, {3, 3}, {4, 4}, {5, 5}, {2, 6}, {6, 2}, {6, 6}, {8, 8}, {16, 16}}) {
    offers.push_back({fmt::format("{} in and {} out", in, out), [in = in, out = out](Specimen& specimen) {
                        specimen.setup().inputChannels = in;
                        specimen.setup().channels = out;
                        return true;
                      }});
  }
  return offers;
}

void connectEveryBus(Specimen& specimen) {
  specimen.setup().feedsSidechain = true;
  for (int bus = 0; bus < std::ssize(specimen.plugin().buses().outputs); ++bus)
    specimen.setup().extraOutputs.push_back(bus);
}

}  // namespace

std::uint64_t maskOfSilence(std::span<float* const> channels, std::size_t frames, bool orConstant) {
  std::uint64_t mask = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(channels.size(), 64); ++i) {
    const float level = orConstant ? channels[i][0] : 0;
    // Plugins take what is far below hearing for silence.
    const auto isLevel = [&](float sample) { return !(std::abs(sample - level) > 1e-4F); };
    if (std::all_of(channels[i], channels[i] + frames, isLevel)) mask |= std::uint64_t{1} << i;
  }
  return mask;
}

void disconnect(Specimen& specimen, int bus, const std::function<bool(int channel)>& isOptional) {
  specimen.around = [&specimen, bus, isOptional](const Block&, const Specimen::Process& process) {
    const auto channels = specimen.processor().inputs[bus];
    const std::vector<float*> own(channels.begin(), channels.end());
    for (int i = 0; i < std::ssize(channels); ++i) channels[i] = isOptional(i) ? nullptr : channels[i];
    process();
    std::ranges::copy(own, channels.begin());
  };
}

void checkBuffers(Trial& trial) {
  const auto each = settingsToTry(trial);
  GuardedPlayer player(trial, fillsItsBuffers);
  for (const int longest : {Score::block, 1, 1023, 8192}) {
    Score score{.frames = longest == 1 ? 256 : Score::withEchoes, .blocks = {longest}};
    for (const int length :
         {1, 3, 37, 64, longest / 2, longest - 1, 1 + static_cast<int>(trial.random() * longest), longest})
      score.blocks.push_back(std::clamp(length, 1, longest));
    const auto doing = fmt::format("with blocks of up to {}", counted(longest, "sample"));
    Timing timing = trial.plan().timing;
    timing.block = longest;
    const auto play = [&](const Settings& settings) {
      return player.play(*trial.fresh(settings, timing), score, doing + andWith(settings));
    };
    endure(trial, fillsItsBuffers, each, {.doing = doing, .play = play, .mayRefuse = longest != Score::block});
  }
  if (player.changesInput) trial.report(Severity::warning, sparesInput, nullptr, "it writes to its input");

  const bool takesDoubles = trial.rules().take(*trial.untouched(), Liberty::doubles);
  const auto playDoubles = [&](const Settings& settings) {
    const auto specimen = trial.fresh(settings);
    trial.rules().take(*specimen, Liberty::doubles);
    return player.play(*specimen, {}, "with 64-bit samples");
  };
  if (takesDoubles) endure(trial, fillsItsBuffers, each, {"with 64-bit samples", playDoubles});
  if (!each.empty()) trial.venture([&] { auditClaims(trial, each.back()); });
  if (!each.empty()) trial.measured(fmt::format("blocks of 1 to 8192{}", takesDoubles ? ", 64-bit samples" : ""));
}

void checkLayouts(Trial& trial) {
  const auto each = settingsToTry(trial);
  GuardedPlayer player(trial, takesItsLayouts);
  // What is wrong in its own layout too is for `buffers`.
  trial.venture([&] {
    const auto specimen = trial.fresh();
    const Guard guard(*specimen);
    specimen->play({.frames = 2 * Score::block});
    player.hasFault = !guard.fault.empty();
  });
  std::set<std::string> tried;
  for (const Offer& offer : layoutsToOffer(trial)) {
    const auto play = [&](const Settings& settings) {
      const auto specimen = trial.fresh(settings);
      if (!offer.make(*specimen)) return Capture();
      connectEveryBus(*specimen);
      specimen->activate();
      const auto layout = layoutOf(specimen->processor().buses());
      tried.insert(layout);
      return player.play(*specimen, {.frames = 4 * Score::block}, "with " + layout);
    };
    endure(trial, takesItsLayouts, std::span(each).last(std::min<std::size_t>(each.size(), 1)),
           {.doing = "when it was offered " + offer.name, .play = play, .mayRefuse = true});
  }
  const bool hasSidechain = trial.plugin().buses().sidechain() >= 0;
  const auto playLoose = [&](const Settings& settings) {
    const auto specimen = trial.fresh(settings);
    trial.rules().take(*specimen, Liberty::looseSidechain);
    return specimen->play({});
  };
  if (hasSidechain) {
    // A switch may well be what makes it listen there.
    auto switched = each;
    switched.push_back(changeAll(trial));
    std::erase_if(switched.back(), [&](const auto& setting) { return trial.sampled(setting.id).flags.bypass; });
    endure(trial, takesItsLayouts, switched, {"with its sidechain unconnected", playLoose});
  }
  if (!tried.empty())
    trial.measured(counted(std::ssize(tried), "layout") + (hasSidechain ? ", an unconnected sidechain" : ""));
}

void checkInPlace(Trial& trial) {
  if (trial.survey().inputChannels == 0) return trial.inapplicable("it has no audio input");
  if (!trial.rules().take(*trial.untouched(), Liberty::sharedBuffers))
    return trial.inapplicable("it does not offer to work in place");
  const auto playInPlace = [&](const Settings& settings) {
    const auto specimen = trial.fresh(settings);
    specimen->rest();
    specimen->instance().clearsOutputs = false;
    specimen->around = [&](const Block& block, const Specimen::Process& process) {
      Processor& processor = specimen->processor();
      const auto in = processor.inputs[processor.buses().mainInput()],
                 out = processor.outputs[processor.buses().mainOutput()];
      const std::vector<float*> own(in.begin(), in.end());
      processor.outputs.clear(block.frames);
      for (std::size_t i = 0; i < std::min(in.size(), out.size()); ++i)
        std::copy_n(std::exchange(in[i], out[i]), block.frames, out[i]);
      process();
      std::ranges::copy(own, in.begin());
    };
    trial.risk(worksInPlace, "with shared buffers");
    return specimen->play({.frames = Score::withEchoes});
  };
  constexpr double audible = -60;
  bool isMeasured = false;
  for (const Settings& settings : settingsToTry(trial)) {
    const Capture apart = longSoundOf(trial, settings);
    if (!isAudible(apart)) continue;
    const double difference = differenceInDb(apart, playInPlace(settings));
    trial.endRisk();
    isMeasured = true;
    if (difference < audible) continue;
    if (differenceInDb(apart, longSoundOf(trial, settings)) > audible - 20)
      return trial.unmeasurable("the plugin is random");
    return trial.report(
        Severity::error, worksInPlace, nullptr,
        fmt::format("with shared buffers, the difference is at {:.0f} dB{}", difference, andWith(settings)));
  }
  isMeasured ? trial.measured("each input shared with its output") : trial.unmeasurable("the plugin cannot be heard");
}

}  // namespace trimpot::check
