#include "timeline/automated_plugin.h"

#include <bit>
#include <cmath>
#include <numeric>

#include "base/quantity.h"
#include "base/samples.h"
#include "base/text.h"
#include "hosting/file_settings.h"
#include "hosting/initial_state.h"
#include "plugin/names.h"
#include "plugin/values.h"
#include "timeline/starting_lanes.h"

namespace trimpot {

AutomatedPlugin::AutomatedPlugin(std::unique_ptr<Plugin> loaded, const PluginSpec& spec, const MidiSequence& sequence,
                                 const Wiring& wiring, const Timing& timing)
    : AutomatedPlugin(withSound(std::move(loaded), StartingSound::of(spec.initial), timing), spec, sequence, wiring) {}

AutomatedPlugin::AutomatedPlugin(std::unique_ptr<PluginInstance> instance, const PluginSpec& spec,
                                 const MidiSequence& sequence, const Wiring& wiring)
    : owned_(std::move(instance)),
      sequence_(sequence),
      midi_{wiring.playsMidi, wiring.feedsMidi || (wiring.playsMidi && !instance_.timing().offline)} {
  const Timing& timing = instance_.timing();
  Plugin& plugin = instance_.plugin();
  Setup& setup = instance_.setup;
  setup.inputChannels = wiring.inputChannels;
  setup.inputMask = wiring.inputMask;
  setup.channels = wiring.channels;
  setup.feedsSidechain = wiring.feedsSidechain;
  setup.extraOutputs = wiring.extraOutputs;
  setup.reportsEdits = wiring.reportsEdits;
  setup.collectsMidi = wiring.collectsMidi;
  bringToRest(spec, wiring);
  watchNamedValues(spec, wiring);
  update();
  readLatency();
  checkBuses(wiring);
  valuesAhead_.reserve(scheduler_->lanes().size());
  readsOneValueABlock_ = plugin.readsOneValueABlock();
  background_ = {instance_, *scheduler_, midi_.any()};
  if (timing.offline && !setup.offline && timing.pace.value_or(2) > 1) {
    plugin.context().warn(
        {Code::needsRealTime, say("{} says that it works only in real time, and this render runs faster. Give {} 1",
                                  plugin.info().name, option("pace"))});
  }
  const bool cutsBlocks = timing.split && !scheduler_->lanes().empty();
  if (plugin.skipsShortBlocks() && (cutsBlocks || !std::has_single_bit(static_cast<unsigned>(timing.block)))) {
    plugin.context().warn(
        {Code::coarseTiming,
         say("{} passes its input through dry in a block that is cut for automation, or is no power of two. Load it as "
             "lv2:{}",
             plugin.info().name, plugin.info().name)});
  }
}

void AutomatedPlugin::bringToRest(const PluginSpec& spec, const Wiring& wiring) {
  const Timing& timing = instance_.timing();
  instance_.idle();
  Settings settings(instance_);
  settings.add(spec.initial.settings, spec.initial.folder);
  if (!spec.lanes.empty()) instance_.tellRate();
  const auto speaksOfNotes = [](const WrittenLane& lane) {
    return !lane.voice.isGlobal() || lane.parameter.find(':') != std::string::npos;
  };
  const bool needsNotes = midi_.any() || !spec.mpeMaps.empty() || std::ranges::any_of(spec.lanes, speaksOfNotes);
  const NoteInput input = needsNotes ? plugin().noteInput() : NoteInput{};
  instance_.changes &= ~Change::noteInput;
  StartingLanes lanes(plugin(), spec.lanes, input, sequence_, timing);
  plugin().listener.cleared = [this](ParamId id, bool automation, bool modulation) {
    cleared_.push_back({id, automation, modulation});
  };
  settings.addStarts(lanes.starts());

  const auto preroll = [&] {
    scheduler_.emplace(lanes.take(), sequence_, midi_, NoteRoutes(input, resolveMpeMaps(plugin(), input, spec.mpeMaps)),
                       timing, plugin().takesRamps());
    constexpr std::size_t roomToCarryOn = 65536;
    instance_.setup.maxEvents = scheduler_->maxEvents() + (wiring.carriesOn ? roomToCarryOn : 0);
    std::vector<Event> modulation;
    for (const Lane& lane : scheduler_->lanes()) {
      if (lane.kind == Event::Kind::modulation && !lane.isForVoices())
        modulation.push_back({.kind = lane.kind, .target = lane.target, .value = lane.curve.at(-1)});
    }
    if (timing.loadWait > 0 && (!spec.initial.preset || !settings.empty())) instance_.settle();
    instance_.idle();
    instance_.preroll(sequence_.tempo.at(0), modulation);
  };
  const bool areAllRead = settings.areAllRead() && lanes.areAllRead();
  if (areAllRead) preroll();
  if (!areAllRead || !settings.areHeld() || !lanes.areCurrent()) {
    settings.repair([&] {
      lanes.compile([&](ParamId id) { return settings.valueWithoutLanes(id); });
      return lanes.starts();
    });
    cleared_.clear();        // The lanes have been compiled since.
    instance_.deactivate();  // They may need more room in a block.
    preroll();
  }
  settings_ = settings.values();
  startingValues_ = settings.finals();
}

void AutomatedPlugin::allowFor(const Habits& habits) {
  if (habits == Habits{}) return;
  const MusicalTime music = sequence_.tempo.at(0);
  if (habits.worksLate) instance_.awaitPolling();
  if (habits.losesValues) {
    for (const auto& start : startingValues_) {
      plugin().setValue(start.id, start.value);
      instance_.roll(framesForEachValue, music);
    }
    if (habits.worksLate) instance_.awaitPolling();
  }
  if (habits.glide > 0) instance_.roll(habits.glide, music);
  if (!habits.worksLate && !habits.losesValues) glide_ = habits.glide;
  for (int tries = 0; tries < habits.grid && instance_.framesPlayed() % habits.grid != 0; ++tries)
    instance_.roll(1, music);
  scheduler_->keepGrid(habits.grid);
  update();
  readLatency();
}

void AutomatedPlugin::checkBuses(const Wiring& wiring) {
  const Setup& setup = instance_.setup;
  const Buses& buses = processor().buses();
  const auto& name = plugin().info().name;
  const int width = static_cast<int>(processor().outputs[buses.mainOutput()].size());
  if (setup.channels > 0 && width != setup.channels && !wiring.isForOneChannel) {
    fail<Code::unsupported>(
        "{}: {} cannot put out {} channels from this input, and offers {}. Ask for that, or leave it out",
        option("channels"), name, setup.channels, width);
  }
  if (buses.mainInput() < 0) return;
  const Bus& input = buses.inputs[buses.mainInput()];
  // One pair of surrounds is the same pair, be it named as at the sides or as behind.
  const auto plain = [](std::uint32_t mask) {
    constexpr std::uint32_t sides = 0x600, backs = 0x30;
    return (mask & (sides | backs)) == sides ? mask ^ (sides | backs) : mask;
  };
  if (input.channels > 2 && input.channels == setup.inputChannels && input.mask != 0 && setup.inputMask != 0 &&
      plain(input.mask) != plain(setup.inputMask)) {
    plugin().context().warn(
        {Code::speakersChanged,
         say("{} does not take the input's speakers (channel mask {:#x}). It gets the channels in order, as {:#x}",
             name, setup.inputMask, input.mask)});
  }
}

// JUCE plugins often apply a value in a callback, which would race with the block that brought the value. So the values
// go ahead in a block of no frames, and the callback runs between the two.
Block AutomatedPlugin::sendValuesAhead(const Block& block) {
  if (block.frames == 0 || !instance_.hasMessageQueue()) return block;
  valuesAhead_.clear();
  for (const Event& event : block.events) {
    const bool isValue = event.kind == Event::Kind::value || event.kind == Event::Kind::point;
    if (!isValue || !event.voice.isGlobal() || (event.offset > 0 && !readsOneValueABlock_)) continue;
    if (!scheduler_->valueLane(ParamId{event.target})) continue;
    if (const auto earlier = std::ranges::find(valuesAhead_, event.target, &Event::target);
        earlier != valuesAhead_.end()) {
      earlier->value = event.value;
    } else if (valuesAhead_.size() < valuesAhead_.capacity()) {
      valuesAhead_.push_back({.target = event.target, .value = event.value});
    }
  }
  if (valuesAhead_.empty()) return block;
  planned_ = block;
  return {0, block.transport, valuesAhead_};
}

Frames AutomatedPlugin::readLatency() {
  constexpr double longest = 600;
  latency_ = instance_.readLatency();
  if (latency_ <= instance_.timing().frames(longest)) return latency_;
  fail<Code::refused>("{} reports a latency of {} samples, which is more than {} s and cannot be true",
                      plugin().info().name, latency_, longest);
}

void AutomatedPlugin::watchNamedValues(const PluginSpec& spec, const Wiring& wiring) {
  const bool namesProgram = spec.initial.preset || !spec.initial.program.empty();
  bool setsProgram = false;
  for (auto& [id, value] : settings_) {
    const Parameter* parameter = plugin().find(id);
    if (!parameter) continue;
    // CLAP has no flag for it.
    const auto name = fold(parameter->name);
    setsProgram = setsProgram || parameter->flags.program || name == "program" || name == "preset";
    // The plugin, a later setting or a lane may have put another value in its place.
    if (const Normalized held = plugin().value(id); std::abs(held.value - value.value) >= 1e-5) value = held;
  }
  programs_.start(plugin(), *scheduler_);
  // In a live run the user's own hands move values and choose programs.
  if (!instance_.timing().offline || !midi_.any()) return;
  if (namesProgram || setsProgram) scheduler_->keepProgram();
  named_ =
      NamedValues(instance_.timing(), wiring.inputChannels > 0 && processor().buses().mainInput() >= 0, namesProgram);
  named_.watch(settings_, *scheduler_);
}

std::vector<Mailbox::Setting> AutomatedPlugin::settings() const {
  auto heard = settings_;
  for (auto& [id, value] : heard) value = named_.replacement(id).value_or(value);
  return heard;
}

Block AutomatedPlugin::plan(int most) {
  if (planned_) return *std::exchange(planned_, {});
  const Timing& timing = instance_.timing();
  if (std::exchange(yields_, false) ||
      (timing.offline &&
       programs_.find(*scheduler_, position_, position_ + (timing.split ? scheduler_->grid() : most)))) {
    plugin().mailbox().request(Change::midi);
    return {0, {true, position_, {}}, {}};
  }
  if (meterStride_ > 0) most = static_cast<int>(std::min<Frames>(most, meterStride_ - position_ % meterStride_));
  return sendValuesAhead(scheduler_->next(position_, most));
}

void AutomatedPlugin::cutForMeters() {
  const auto isMeter = [](const Parameter& each) { return each.flags.readOnly && !each.flags.hidden; };
  const Timing& timing = instance_.timing();
  if (timing.split && !plugin().skipsShortBlocks() && std::ranges::any_of(plugin().parameters(), isMeter))
    meterStride_ = std::lcm<Frames>(timing.resolution, scheduler_->grid());
}

void AutomatedPlugin::announcePrograms() {
  named_.look(plugin(), *scheduler_, position_);
  if (!programs_.announce(plugin())) return;
  instance_.catchUp();
  if (programs_.areFromMidi()) named_.followProgram(position_);
  named_.look(plugin(), *scheduler_, position_);
  scheduler_->resend(position_);
}

void AutomatedPlugin::process(const Block& block) {
  isBlockEmpty_ = block.frames == 0;
  if (isBlockEmpty_) {
    if (!planned_) return;
    instance_.process(block);
    named_.follow(*planned_, processor().moved(), *scheduler_);  // JUCE reports here what a program has moved.
    return;
  }
  instance_.reach(position_);
  const auto& moved = scheduler_->movedTransport();
  instance_.process(moved ? Block{block.frames, *moved, block.events} : block);
  for (const auto id : processor().endedNotes()) scheduler_->translator().voices().end(id);
  if (named_.follow(block, processor().moved(), *scheduler_)) plugin().mailbox().request(Change::midi);
  if (background_.follow(block)) plugin().mailbox().request(Change::pause);
  hasLeftGrid_ = hasLeftGrid_ || (scheduler_->grid() > 1 && position_ % scheduler_->grid() != 0);
  processor().takeMidiLosses(midiLosses_);
  scrubOutputs(block.frames);
  position_ += block.frames;
}

void AutomatedPlugin::drain(int frames) {
  isBlockEmpty_ = false;
  processor().inputs.clear(frames);
  const double seconds = static_cast<double>(position_) / instance_.timing().rate;
  instance_.process({frames, {false, position_, sequence_.tempo.at(seconds)}, {}});
  scrubOutputs(frames);
}

// One such sample would spoil every later plugin for good.
void AutomatedPlugin::scrubOutputs(int frames) {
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

bool AutomatedPlugin::idle() {
  background_.await(instance_, std::ranges::any_of(scheduler_->translator().voices().all(), &Voices::Note::isHeld));
  instance_.idle();
  return needsUpdate();
}

bool AutomatedPlugin::idleBesideAudio() {
  instance_.idleBesideAudio();
  return needsUpdate();
}

bool AutomatedPlugin::needsUpdate() {
  const bool lanesAreOverridden = (instance_.changes & Change::values) && !scheduler_->lanes().empty();
  return (instance_.changes & Change::urgent) || lanesAreOverridden || !cleared_.empty() ||
         (instance_.timing().offline && plugin().restoreProgress());
}

std::string AutomatedPlugin::now() const {
  return formatClock(static_cast<double>(position_) / instance_.timing().rate);
}

void AutomatedPlugin::endLanes(const char* reason, const std::function<bool(const Lane&)>& test) {
  std::string last;
  const auto isOfParameter = [&](const Lane& lane) { return lane.kind != Event::Kind::expression && test(lane); };
  for (const Lane* lane : scheduler_->endLanes(isOfParameter, position_)) {
    auto text = fmt::format("{}: the {} of {} ends at {}, because {}", plugin().info().name,
                            lane->kind == Event::Kind::value ? "automation" : "modulation", lane->name, now(), reason);
    if (text != last) plugin().context().warn({Code::laneEnded, text});
    last = std::move(text);
  }
}

void AutomatedPlugin::warnOfRenamedLanes() {
  for (const Lane& lane : scheduler_->lanes()) {
    const Parameter* parameter = lane.kind == Event::Kind::expression ? nullptr : plugin().find(ParamId{lane.target});
    if (!parameter || parameter->name == lane.name || !renamed_.insert(parameter->id).second) continue;
    plugin().context().warn({Code::laneRenamed, say("{}: {} becomes \"{}\" at {}, and its lane goes on moving that",
                                                    plugin().info().name, lane.name, parameter->name, now())});
  }
}

void AutomatedPlugin::update() {
  if (instance_.changes & Change::midi) {
    const bool wasRestarting = needsRestart();
    announcePrograms();
    instance_.changes &= ~Change::midi;
    // A program with another latency: the caller must first drain what the old one holds back.
    yields_ = !wasRestarting && needsRestart() && position_ > 0;
    if (yields_) return;
  }
  const bool restarts = needsRestart();
  if (restarts) {
    if (position_ > 0) restarts_.push_back(position_);
    instance_.activate();
    readLatency();
  }
  if (restarts || (position_ > 0 && (instance_.changes & (Change::values | Change::parameters))))
    scheduler_->resend(position_);
  if (instance_.timing().offline) instance_.awaitRestore();

  endLanes("the plugin no longer has that parameter",
           [&](const Lane& lane) { return !plugin().find(ParamId{lane.target}); });
  endLanes("the plugin no longer allows it", [&](const Lane& lane) {
    const auto& flags = plugin().find(ParamId{lane.target})->flags;
    return flags.readOnly || !(lane.kind == Event::Kind::value ? flags.automatable : flags.modulatable);
  });
  if (instance_.changes & Change::parameters) warnOfRenamedLanes();
  auto& translator = scheduler_->translator();
  auto modulations = translator.routes().modulations;
  for (const Cleared& cleared : std::exchange(cleared_, {})) {
    endLanes("the plugin has cleared it", [&](const Lane& lane) {
      return ParamId{lane.target} == cleared.id &&
             (lane.kind == Event::Kind::value ? cleared.automation : cleared.modulation);
    });
    if (cleared.modulation &&
        std::erase_if(modulations, [&](const auto& route) { return route.parameter == cleared.id; })) {
      plugin().context().warn({Code::laneEnded, say("{}: the {} to id:{} ends at {}, because the plugin has cleared it",
                                                    plugin().info().name, option("mpe_map"), raw(cleared.id), now())});
      instance_.changes |= Change::noteInput;
    }
  }
  if (midi_.any() && (restarts || (instance_.changes & Change::noteInput))) {
    translator.setRoutes({plugin().noteInput(), std::move(modulations)});
  }
  instance_.changes &= ~(Change::parameters | Change::noteInput | Change::values);
}

void AutomatedPlugin::carryOn(const PluginSpec& spec, const MidiSequence& sequence) {
  Names names(plugin().info().name, plugin().parameters());
  std::vector<Mailbox::Setting> settings;
  for (const auto& [name, value] : spec.initial.settings) {
    if (applyFileSetting(plugin(), {name, value}, spec.initial.folder)) continue;
    const Parameter& parameter = names.find(name);
    requireSettable(parameter);
    settings.push_back({parameter.id, Values(plugin(), parameter, plugin().context().warn).read(value)});
    plugin().setValue(parameter.id, settings.back().value);
  }
  const Timing& timing = instance_.timing();
  auto lanes =
      compileLanes(plugin(), spec.lanes, spec.lanes.empty() ? NoteInput{} : plugin().noteInput(), sequence, timing);
  const MidiTranslator translator = scheduler_->translator();
  const int grid = scheduler_->grid();
  scheduler_.emplace(std::move(lanes), sequence, midi_, translator.routes(), timing, plugin().takesRamps());
  scheduler_->keepGrid(grid);
  background_ = {instance_, *scheduler_, midi_.any()};
  scheduler_->translator() = translator;  // A copy, which keeps the room that the new one has set aside for voices.
  scheduler_->resend(position_);
  programs_.start(plugin(), *scheduler_);
  named_.watch(settings, *scheduler_);
  valuesAhead_.reserve(scheduler_->lanes().size());
  if (scheduler_->maxEvents() > instance_.setup.maxEvents)
    fail("{}: these are too many lanes to carry on with. Give them in the first call, or stream", plugin().info().name);
}

void AutomatedPlugin::finish(Frames length) {
  instance_.idle();
  instance_.deactivate();
  warnOfLosses(length);
}

void AutomatedPlugin::warnOfRestarts(Frames length) {
  const auto heard = std::ranges::lower_bound(restarts_, length);
  const auto count = heard - restarts_.begin();
  if (count == 0) return;
  const Frames first = restarts_.front();
  restarts_.erase(restarts_.begin(), heard);
  plugin().context().warn(
      {Code::restarted,
       say("{} asked to be restarted {}at {} (sample {}), which may cut held notes and tails. Keep still what changes "
           "its "
           "latency or buses, or give {} if it was still loading",
           plugin().info().name, count > 1 ? fmt::format("{} times, first ", count) : "",
           formatClock(static_cast<double>(first) / instance_.timing().rate), first, option("load_wait"))});
}

void AutomatedPlugin::warnOfGrid() {
  const int grid = scheduler_->grid();
  if (!(scheduler_->takeMissedCuts() || hasLeftGrid_) || std::exchange(hasToldOfGrid_, true)) return;
  const auto cause =
      fmt::format("{} distorts its input unless blocks are cut at multiples of {} samples", plugin().info().name, grid);
  if (hasLeftGrid_)
    return plugin().context().warn(
        {Code::coarseTiming,
         say("{}, and some were not. Make {} and each chunk a multiple of that", cause, option("block"))});
  plugin().context().warn(
      {Code::coarseTiming,
       say("{}, so they are cut only there. A change between two cuts may be heard up to {} samples early", cause,
           grid - 1)});
}

void AutomatedPlugin::warnOfLosses(Frames length) {
  warnOfRestarts(length);
  warnOfGrid();
  const auto& name = plugin().info().name;
  const auto& warn = plugin().context().warn;
  if (firstNonFinite_ < length) {
    warn({Code::nonFinite,
          fmt::format("{} put out non-finite samples, first at {} (sample {}). They were replaced with silence", name,
                      formatClock(static_cast<double>(firstNonFinite_) / instance_.timing().rate), firstNonFinite_)});
    firstNonFinite_ = LaneReader::never;
  }
  warnOfMidi();
}

void AutomatedPlugin::warnOfMidi() {
  const auto& name = plugin().info().name;
  const auto& warn = plugin().context().warn;
  if (const std::size_t count = scheduler_->takeProgramsLeftOut()) {
    warn({Code::programChangeDropped,
          say("{}: {} before the first note {} left out, so that the chosen program or preset is heard. {} program "
              "leaves out all of them, with no warning",
              name, count == 1 ? "a program change" : fmt::format("{} program changes", count),
              count == 1 ? "was" : "were", option("midi_ignore"))});
  }
  named_.look(plugin(), *scheduler_, position_);
  named_.warn(plugin());
  if (const std::size_t count = scheduler_->translator().takeNestedNotes()) {
    warn({Code::midiAmbiguous,
          say("{} knows a note only by its key and channel, so a note inside a longer one of that key may end both ({} "
              "in all). Put them on different channels",
              name, count)});
  }
  if (const auto lost = scheduler_->translator().undelivered().describe(); std::exchange(undelivered_, lost) != lost) {
    warn({Code::midiUndeliverable, fmt::format("{} cannot receive some of the MIDI: {}", name, lost)});
  }
  const auto [overflowed, uncarried] = std::exchange(midiLosses_, {});
  if (overflowed > 0) {
    warn({Code::midiLost,
          say("{} put out more MIDI than a block holds, and {} of its messages were lost. Try a shorter {}", name,
              overflowed, option("block"))});
  }
  if (uncarried > 0)
    warn({Code::midiLost,
          say("{}: MIDI 1.0 cannot say {} of the events that it put out, so they were left out", name, uncarried)});
}

}  // namespace trimpot
