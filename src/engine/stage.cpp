#include "engine/stage.h"

#include <bit>
#include <cmath>

#include "engine/lane_compiler.h"
#include "engine/patch.h"
#include "model/quantity.h"
#include "plugin/names.h"
#include "plugin/values.h"

namespace trimpot {
namespace {

// On the bits, so that the compiler vectorises it.
bool isAllFinite(std::span<const float> samples) {
  constexpr std::uint32_t exponent = 0x7f800000, lowestExponentBit = 0x00800000;
  std::uint32_t carried = 0;
  for (const float sample : samples) carried |= (std::bit_cast<std::uint32_t>(sample) & exponent) + lowestExponentBit;
  return carried >> 31 == 0;
}

}  // namespace

Stage::Stage(std::unique_ptr<Plugin> loaded, std::size_t index, const Recipe& recipe, const Performance& performance,
             const Wiring& wiring, const Timing& timing)
    : driver_(std::move(loaded), index, timing), performance_(performance), playsMidi_(wiring.playsMidi) {
  Plugin& plugin = driver_.plugin();
  Setup& setup = driver_.setup;
  setup.inputChannels = wiring.inputChannels;
  setup.feedsSidechain = wiring.feedsSidechain;
  setup.extraOutputs = wiring.extraOutputs;
  setup.reportsEdits = wiring.reportsEdits;
  settings_ = applyPatch(driver_, recipe.patch);

  if (!recipe.lanes.empty()) driver_.tellRate();
  const auto speaksOfNotes = [](const WrittenLane& lane) {
    return !lane.voice.isGlobal() || lane.parameter.find(':') != std::string::npos;
  };
  const bool needsNotes = playsMidi_ || !recipe.mpeMaps.empty() || std::ranges::any_of(recipe.lanes, speaksOfNotes);
  const NoteInput input = needsNotes ? plugin.noteInput() : NoteInput{};
  sequencer_.emplace(compileLanes(plugin, recipe.lanes, input, performance, timing), performance, playsMidi_,
                     NoteRoutes(input, resolveMpeMaps(plugin, input, recipe.mpeMaps)), timing, plugin.takesRamps());
  constexpr std::size_t roomToCarryOn = 65536;
  setup.maxEvents = sequencer_->maxEvents() + (wiring.carriesOn ? roomToCarryOn : 0);
  driver_.changes &= ~Change::noteInput;
  plugin.listener.cleared = [this](ParamId id, bool automation, bool modulation) {
    cleared_.push_back({id, automation, modulation});
  };

  auto starts = settings_;
  std::vector<Event> startingModulation;
  for (const Lane& lane : sequencer_->lanes()) {
    if (lane.isForVoices()) continue;
    const double start = lane.curve.at(-1);
    if (lane.kind == Event::Kind::modulation) {
      startingModulation.push_back({.kind = lane.kind, .target = lane.target, .value = start});
    } else if (lane.begins == 0 || start != plugin.value(ParamId{lane.target}).value) {
      starts.push_back({ParamId{lane.target}, {start}});
      plugin.setValue(ParamId{lane.target}, {start});
    }
  }
  if (timing.loadWait > 0 && !recipe.patch.preset) driver_.settle();
  driver_.idle();
  driver_.preroll(performance.tempo.at(0), startingModulation);
  readBack(plugin, starts);
  update();
  readLatency();
}

void Stage::readLatency() {
  constexpr double longest = 600;
  latency_ = processor().latency();
  if (latency_ <= driver_.timing().frames(longest)) return;
  fail<PluginError>("{} reports a latency of {} samples, which is more than {} s and cannot be true",
                    plugin().info().name, latency_, longest);
}

void Stage::process(const Block& block) {
  driver_.pulse().position.store(position_, std::memory_order_relaxed);
  driver_.process(block);
  for (const auto id : processor().endedNotes()) sequencer_->performer().voices().end(id);
  scrubOutputs(block.frames);
  position_ += block.frames;
}

void Stage::drain(int frames) {
  processor().inputs.clear(frames);
  const double seconds = static_cast<double>(position_) / driver_.timing().rate;
  driver_.process({frames, {false, position_, performance_.tempo.at(seconds)}, {}});
  scrubOutputs(frames);
}

// One such sample would spoil every later stage for good.
void Stage::scrubOutputs(int frames) {
  auto& outputs = processor().outputs;
  for (int bus = 0; bus < std::ssize(outputs); ++bus) {
    for (float* channel : outputs[bus]) {
      if (isAllFinite({channel, static_cast<std::size_t>(frames)})) continue;
      for (int i = 0; i < frames; ++i) {
        if (std::isfinite(channel[i])) continue;
        channel[i] = 0;
        firstNonFinite_ = std::min(firstNonFinite_, std::max<Frames>(position_ + i - latency_, 0));
      }
    }
  }
}

bool Stage::idle() {
  driver_.idle();
  const bool lanesAreOverridden = (driver_.changes & Change::values) && !sequencer_->lanes().empty();
  return (driver_.changes & Change::urgent) || lanesAreOverridden || !cleared_.empty() ||
         (driver_.timing().offline && plugin().restoreProgress());
}

std::string Stage::now() const { return formatClock(static_cast<double>(position_) / driver_.timing().rate); }

void Stage::endLanes(const char* reason, const std::function<bool(const Lane&)>& test) {
  std::string last;
  const auto isOfParameter = [&](const Lane& lane) { return lane.kind != Event::Kind::expression && test(lane); };
  for (const Lane* lane : sequencer_->endLanes(isOfParameter, position_)) {
    auto text = fmt::format("{}: the {} of {} ends at {}, because {}", plugin().info().name,
                            lane->kind == Event::Kind::value ? "automation" : "modulation", lane->name, now(), reason);
    if (text != last) plugin().context().warn(text);
    last = std::move(text);
  }
}

void Stage::update() {
  const bool restarts = needsRestart();
  if (restarts) {
    driver_.activate();
    readLatency();
  }
  if (restarts || (position_ > 0 && (driver_.changes & Change::values))) sequencer_->resend(position_);
  if (driver_.timing().offline) driver_.awaitRestore();

  endLanes("the plugin no longer has that parameter",
           [&](const Lane& lane) { return !plugin().find(ParamId{lane.target}); });
  endLanes("the plugin no longer allows it", [&](const Lane& lane) {
    const auto& flags = plugin().find(ParamId{lane.target})->flags;
    return flags.readOnly || !(lane.kind == Event::Kind::value ? flags.automatable : flags.modulatable);
  });
  auto& performer = sequencer_->performer();
  auto modulations = performer.routes().modulations;
  for (const Cleared& cleared : std::exchange(cleared_, {})) {
    endLanes("the plugin has cleared it", [&](const Lane& lane) {
      return ParamId{lane.target} == cleared.id &&
             (lane.kind == Event::Kind::value ? cleared.automation : cleared.modulation);
    });
    if (cleared.modulation &&
        std::erase_if(modulations, [&](const auto& route) { return route.parameter == cleared.id; })) {
      plugin().context().warn(fmt::format("{}: the --mpe-map to id:{} ends at {}, because the plugin has cleared it",
                                          plugin().info().name, raw(cleared.id), now()));
      driver_.changes |= Change::noteInput;
    }
  }
  if (playsMidi_ && (restarts || (driver_.changes & Change::noteInput))) {
    performer.setRoutes({plugin().noteInput(), std::move(modulations)});
  }
  driver_.changes &= ~(Change::parameters | Change::noteInput | Change::values);
}

void Stage::carryOn(const Recipe& recipe, const Performance& performance) {
  Names names(plugin().info().name, plugin().parameters());
  for (const auto& [name, value] : recipe.patch.settings) {
    const Parameter& parameter = names.find(name);
    requireSettable(parameter);
    plugin().setValue(parameter.id, Values(plugin(), parameter, plugin().context().warn).read(value));
  }
  const Timing& timing = driver_.timing();
  auto lanes = compileLanes(plugin(), recipe.lanes, recipe.lanes.empty() ? NoteInput{} : plugin().noteInput(),
                            performance, timing);
  const Performer performer = sequencer_->performer();
  sequencer_.emplace(std::move(lanes), performance, playsMidi_, performer.routes(), timing, plugin().takesRamps());
  sequencer_->performer() = performer;  // A copy, which keeps the room that the new one has set aside for voices.
  sequencer_->resend(position_);
  if (sequencer_->maxEvents() > driver_.setup.maxEvents)
    fail("{}: these are too many lanes to carry on with. Give them in the first call, or stream", plugin().info().name);
}

void Stage::finish(Frames length) {
  driver_.idle();
  driver_.deactivate();
  warnOfLosses(length);
}

void Stage::warnOfLosses(Frames length) {
  const auto& name = plugin().info().name;
  const auto& warn = plugin().context().warn;
  if (firstNonFinite_ < length) {
    warn(fmt::format("{} put out non-finite samples, first at {} (sample {}). They were replaced with silence", name,
                     formatClock(static_cast<double>(firstNonFinite_) / driver_.timing().rate), firstNonFinite_));
    firstNonFinite_ = LaneReader::never;
  }
  if (const auto lost = sequencer_->performer().undelivered().describe(); std::exchange(undelivered_, lost) != lost) {
    warn(fmt::format("{} cannot receive some of the MIDI: {}", name, lost));
  }
}

}  // namespace trimpot
