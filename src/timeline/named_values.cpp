#include "timeline/named_values.h"

#include "base/quantity.h"
#include "plugin/labels.h"

namespace trimpot {
namespace {

// "CC 7 or pitch bend", and "cc7,bend".
std::pair<std::string, std::string> namesOfMessages(const std::bitset<MidiMapping::numbers>& numbers) {
  constexpr std::array names{"channel pressure", "pitch bend", "program change"};
  constexpr std::array words{"pressure", "bend", "program"};
  std::string prose, list;
  for (int number = 0; number < MidiMapping::numbers; ++number) {
    if (!numbers[number]) continue;
    const int other = number - MidiMapping::pressure;
    prose += (prose.empty() ? "" : " or ") + (other < 0 ? fmt::format("CC {}", number) : names[other]);
    list += (list.empty() ? "" : ",") + (other < 0 ? fmt::format("cc{}", number) : words[other]);
  }
  return {prose, list};
}

// The number of a message with which the plugin may do as it likes, or -1.
int unmappedNumber(const Event& event) {
  const int number = MidiMapping::numberOf(event.midi);
  return event.kind == Event::Kind::midi || event.isMessage || number == MidiMapping::program ? number : -1;
}

bool startsNote(const Event& event) {
  return event.kind == Event::Kind::noteOn || ((event.midi[0] & 0xf0) == MidiMessage::noteOn && event.midi[2] > 0);
}

}  // namespace

NamedValues::NamedValues(const Timing& timing, bool hasInput, bool namesProgram)
    : heardFrom_(hasInput ? 0 : never),
      rate_(timing.rate),
      lag_(timing.split ? timing.resolution : timing.block),
      isOn_(true),
      namesProgram_(namesProgram) {}

void NamedValues::watch(std::span<const Mailbox::Setting> settings, const EventScheduler& scheduler) {
  if (!isOn_) return;
  for (const auto& setting : settings) watched_[setting.id] = {setting.value.value};
  for (const Lane& lane : scheduler.lanes()) {
    if (lane.kind == Event::Kind::value && !lane.isForVoices()) watched_[ParamId{lane.target}].laneBegins = lane.begins;
  }
}

void NamedValues::compare(ParamId id, double value, Frames time, const Causes& causes,
                          const EventScheduler& scheduler) {
  // A plugin may round what it is given. A setting has been read back, but a lane's values have not.
  constexpr double forSetting = 1e-4, forLane = 5e-3;
  const auto found = watched_.find(id);
  if (found == watched_.end() || causes.numbers.none()) return;
  Watched& watched = found->second;
  const bool isAutomated = time >= watched.laneBegins;
  if (isAutomated) {
    const Lane* lane = scheduler.valueLane(id);
    if (!lane) return;
    const double earlier = lane->curve.at(std::max<Frames>(time - lag_, -1)), now = lane->curve.at(time);
    if (value > std::min(earlier, now) - forLane && value < std::max(earlier, now) + forLane) return;
  } else {
    const bool isSame = !watched.set || std::abs(value - *watched.set) < forSetting;
    if (causes.first <= heardFrom_) watched.replacement = isSame ? std::nullopt : std::optional(Normalized{value});
    if (isSame) return;
  }
  if (watched.causes.numbers.none()) {
    watched.causes = causes;
    watched.isAutomated = isAutomated;
  }
}

// A controller that is at the very value is the likeliest, and then the last messages up to the sample. JUCE reports
// every value at the start of its block, so failing those it is all of them.
NamedValues::Causes NamedValues::causesOf(const Block& block, const Processor::Moved& moved) {
  Causes equal, latest, all;
  for (const Event& event : block.events) {
    const int number = unmappedNumber(event);
    if (number < 0) continue;
    const Frames time = block.transport.position + event.offset;
    all.add(number, time);
    if (event.offset > moved.offset) continue;
    if (latest.first < time) equal = latest = {};
    latest.add(number, time);
    if (number < MidiMapping::pressure && std::abs(event.midi[2] / 127.0 - moved.value.value) < 1e-3)
      equal.add(number, time);
  }
  return equal.numbers.any() ? equal : latest.numbers.any() ? latest : all;
}

bool NamedValues::follow(const Block& block, std::span<const Processor::Moved> moved, const EventScheduler& scheduler) {
  if (watched_.empty() && !namesProgram_) return false;
  for (const Event& event : block.events) {
    const Frames time = block.transport.position + event.offset;
    if (startsNote(event)) heardFrom_ = std::min(heardFrom_, time);
    const int number = MidiMapping::numberOf(event.midi);
    if (number < 0) continue;
    if (number == MidiMapping::program) programChange_ = std::min(programChange_, time);
    if (unmappedNumber(event) >= 0) unseen_.add(number, time);
    if (event.kind != Event::Kind::value) continue;
    Causes itself;
    itself.add(number, time);
    compare(ParamId{event.target}, event.value, time, itself, scheduler);
  }
  for (const auto& one : moved) {
    if (watched_.contains(one.id))
      compare(one.id, one.value.value, block.transport.position + one.offset, causesOf(block, one), scheduler);
  }
  const bool hasOpened = unseen_.first <= heardFrom_ && heardFrom_ < block.transport.position + block.frames;
  return !watched_.empty() && (hasOpened || unseen_.numbers[MidiMapping::program]);
}

void NamedValues::look(Plugin& plugin, const EventScheduler& scheduler, Frames time) {
  Causes causes = std::exchange(unseen_, {});
  if (causes.numbers.none()) return;
  // A program moves nearly everything, so it takes the blame from the controllers beside it.
  if (causes.numbers[MidiMapping::program]) causes.numbers.reset().set(MidiMapping::program);
  const Frames last = std::max<Frames>(time - 1, 0);
  for (const auto& [id, watched] : watched_) {
    // A lane has long since put back what a controller moved.
    const bool showsIt = last < watched.laneBegins || causes.numbers[MidiMapping::program];
    if (showsIt && plugin.find(id)) compare(id, plugin.value(id).value, last, causes, scheduler);
  }
}

std::optional<Normalized> NamedValues::replacement(ParamId id) const {
  const auto found = watched_.find(id);
  return found == watched_.end() ? std::nullopt : found->second.replacement;
}

void NamedValues::warn(Plugin& plugin) {
  const auto clock = [&](Frames time) { return formatClock(static_cast<double>(time) / rate_); };
  const auto& name = plugin.info().name;
  if (namesProgram_ && programChange_ != never) {
    namesProgram_ = false;
    plugin.context().warn({Code::midiOverrides,
                           say("{}: the MIDI's program change at {} replaces the sound that was chosen. Leave it out "
                               "with {} program",
                               name, clock(programChange_), option("midi_ignore"))});
  }
  for (auto& [id, watched] : watched_) {
    const Parameter* parameter = plugin.find(id);
    if (watched.causes.numbers.none() || !parameter || std::exchange(watched.isTold, true)) continue;
    const auto [prose, list] = namesOfMessages(watched.causes.numbers);
    const std::string named = watched.isAutomated || !watched.set
                                  ? "is automated"
                                  : "was set to " + shownText(plugin, *parameter, {*watched.set});
    plugin.context().warn(
        {Code::midiOverrides,
         say("{}: {} {}, but the MIDI's {} moves it, from {} on. Leave that out with {} {}", name, parameter->name,
             named, prose, clock(watched.causes.first), option("midi_ignore"), list)});
  }
}

}  // namespace trimpot
