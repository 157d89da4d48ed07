// The rule that a plugin survives all that a host may do to its parameters.
#include "check/experiments.h"

namespace trimpot::check {
namespace {

constexpr Requirement staysFinite{
    "Output is finite at every value that the plugin offers; one sample that is not "
    "spoils everything after it in the mix.",
    Topic::processing};
constexpr Frames moment = 8 * Score::block;

class Ordeal {
 public:
  explicit Ordeal(Trial& trial)
      : trial_(trial), spared_(trial.history().culprits.begin(), trial.history().culprits.end()) {}

  void run() {
    if (trial_.stepAtDefaults() && !staysFiniteWith({})) {
      return trial_.report(Severity::error, staysFinite, nullptr, "the output is not finite at the defaults",
                           trial_.command({}));
    }
    for (const Parameter& parameter : trial_.sample()) {
      for (const double end : {0.0, 1.0}) tryExtreme(parameter, {end});
    }
    tryTogether("with every parameter at its lowest", [] { return 0.0; });
    tryTogether("with every parameter at its highest", [] { return 1.0; });
    for (int i = 0; i < 4; ++i) {
      tryTogether("with every parameter at one end or the other", [&] { return std::round(trial_.random()); });
    }
    for (int i = 0; i < 4; ++i)
      tryTogether("with every parameter at a random value", [&] { return std::round(trial_.random() * 1000) / 1000; });
    tryDenseAutomation();
    tryFlush();
    trial_.measured(counted(std::ssize(trial_.sample()), "parameter") +
                    " at their extremes, dense automation, a flush");
  }

 private:
  // One instance serves until its output is spoilt, since new ones are costly.
  Specimen& specimen() {
    if (!specimen_) specimen_ = trial_.fresh();
    return *specimen_;
  }

  bool survivesPlaying(const Score& score) {
    if (!firstNonFinite(specimen().play(score))) return true;
    specimen_.reset();
    return false;
  }

  bool staysFiniteWith(const Settings& settings) { return !firstNonFinite(soundOf(trial_, settings)); }

  void tryExtreme(const Parameter& parameter, Normalized end) {
    const Settings settings{{parameter.id, end}};
    const auto doing = fmt::format("at its {} value", end.value == 0 ? "lowest" : "highest");
    const auto command = trial_.command(settings);
    if (!trial_.step(doing, &parameter, command)) return;
    const Settings before = valuesOf(specimen().plugin(), settings);
    specimen().set(settings);
    if (survivesPlaying({.frames = moment})) {
      specimen().set(before);
      if (parameter.flags.program) specimen_.reset();
    } else if (!staysFiniteWith(settings)) {
      trial_.report(Severity::error, staysFinite, &parameter,
                    fmt::format("the output is not finite {}, {}", doing, shown(trial_.plugin(), parameter, end)),
                    command);
      spared_.insert(parameter.id);
    } else if (!std::exchange(hasFailedOnTheWay_, true)) {
      trial_.report(Severity::error, staysFinite, nullptr,
                    fmt::format("the output is not finite after one parameter after another has jumped between its "
                                "extremes, {} last",
                                parameter.name));
    }
  }

  Settings settingsOf(const std::function<double()>& value) {
    Settings settings;
    for (const Parameter& parameter : trial_.sample()) {
      const Normalized chosen = parameter.nearest({value()});
      if (!parameter.flags.program && !parameter.flags.bypass && !spared_.contains(parameter.id)) {
        settings.push_back({parameter.id, chosen});
      }
    }
    return settings;
  }

  void tryTogether(const char* doing, const std::function<double()>& value) {
    Settings settings = settingsOf(value);
    if (settings.size() < 2 || !trial_.step(doing, nullptr, trial_.command(settings))) return;
    if (hasFailedTogether_ || staysFiniteWith(settings)) return;
    hasFailedTogether_ = true;
    settings = narrow(settings, [&](const Settings& some) { return !staysFiniteWith(some); });
    trial_.report(Severity::error, staysFinite, culpritOf(trial_, settings),
                  fmt::format("the output is not finite with {} set", counted(std::ssize(settings), "parameter")),
                  trial_.command(settings));
  }

  // Each automatable parameter gets a new value every few samples, and in blocks of every size.
  void tryDenseAutomation() {
    Score score{.frames = 2 * moment, .blocks = {Score::block, 1, 2, 3, 61, 255}};
    const auto spacing = static_cast<int>(1 + trial_.sample().size() / 8);
    for (int offset = 0; offset < score.frames; offset += spacing) {
      for (const Event& event : jumps(settingsOf([&] { return trial_.random(); }), offset)) {
        const auto& flags = trial_.sampled(ParamId{event.target}).flags;
        if (flags.automatable) score.events.push_back(event);
        if (flags.modulatable && offset % 64 == 0)
          score.events.push_back({.kind = Event::Kind::modulation,
                                  .offset = offset,
                                  .target = event.target,
                                  .value = 0.1 * (0.5 - event.value)});
      }
    }
    const auto doing = fmt::format("with new values every {}", spacing == 1 ? "sample" : counted(spacing, "sample"));
    specimen_.reset();
    if (!trial_.step(doing) || survivesPlaying(score) || hasFailedTogether_ || hasFailedOnTheWay_) return;
    trial_.report(Severity::error, staysFinite, nullptr, "the output is not finite " + doing);
  }

  void tryFlush() {
    const Settings settings = settingsOf([&] { return trial_.random(); });
    specimen_.reset();
    if (!trial_.step("in a flush: values without audio")) return;
    specimen().rest(Specimen::restBlock);
    specimen().flush({});
    specimen().flush(flushable(trial_, settings));
    specimen().rest(Specimen::restBlock);
  }

  Trial& trial_;
  std::unique_ptr<Specimen> specimen_;
  std::set<ParamId> spared_;  // Those that have failed alone, and would only fail again beside the others.
  bool hasFailedOnTheWay_ = false, hasFailedTogether_ = false;
};

}  // namespace

void checkCrash(Trial& trial) { Ordeal(trial).run(); }

}  // namespace trimpot::check
