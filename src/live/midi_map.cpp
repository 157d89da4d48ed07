#include "live/midi_map.h"

#include "base/input_limits.h"
#include "io/input_file.h"
#include "project/stage_checks.h"

namespace trimpot::live {
namespace {

const char* kindOf(const MidiControl& control) {
  if (!control.scene.empty()) return "";
  if (control.encoder != MidiControl::Encoder::none)
    return MidiControl::encoderNames.at(static_cast<std::size_t>(control.encoder));
  return control.toggles ? "toggle" : control.isWide ? "14-bit" : control.takesOver ? "takeover" : "absolute";
}

}  // namespace

MidiMap::MidiMap(Rig& rig, Scenes& scenes, MidiTap& tap, std::span<const MidiControl> written)
    : rig_(rig), scenes_(scenes), tap_(tap) {
  entries_.reserve(written.size());
  for (const MidiControl& control : written)
    entries_.push_back(withPlace([&] { return placeOf(control); }, [&] { return entryFor(control); }));
  listen();
}

MidiMap::Entry MidiMap::entryFor(MidiControl control) {
  checkControl(control);
  if (!control.scene.empty()) return {{std::move(control), 0}};
  const auto address = rig_.find(control.target);
  const double low = control.range.empty() ? 0 : rig_.read(address, control.range[0]).value;
  const double high = control.range.empty() ? 1 : rig_.read(address, control.range[1]).value;
  if (low == high) fail("both ends of its range are the same value. Give two different ones");
  const auto detents = static_cast<int>(std::lround(std::abs(high - low) * rig_.parameter(address)->steps));
  return {{std::move(control), detents}, address, low, high};
}

void MidiMap::listen() {
  using enum MidiTap::Row;
  std::erase_if(entries_, [&](const Entry& entry) {
    const auto& scene = entry.controller.control().scene;
    return !scene.empty() && !scenes_.has(scene);
  });
  if (const auto* scene = std::get_if<std::string>(&lesson_); scene && !scenes_.has(*scene)) lesson_ = {};
  const auto* learnt = std::get_if<Rig::Address>(&lesson_);
  const bool learnsScene = std::holds_alternative<std::string>(lesson_);
  const bool learnsSwitch = learnsScene || (learnt && rig_.parameter(*learnt) && rig_.parameter(*learnt)->steps == 1);
  const auto views = scenes_.views();
  MidiTap::Wanted wanted{};
  for (int channel = 0; channel < std::ssize(wanted); ++channel) {
    const auto row = [&](MidiTap::Row which) -> auto& { return wanted[channel][static_cast<std::size_t>(which)]; };
    row(note).fill(learnsSwitch);
    row(controller).fill(learnsScene || learnt);
    row(program).fill(learnsScene);
    for (const auto& scene : views) {
      if (scene.program) row(program)[*scene.program] = true;
    }
    for (const Entry& entry : entries_) {
      const MidiControl& control = entry.controller.control();
      for (const int number : {control.number, control.number + 32}) {
        if (entry.controller.listensTo(control.isNote, channel + 1, number))
          row(control.isNote ? note : controller)[number] = true;
      }
    }
  }
  isListening_ = wanted != MidiTap::Wanted{};
  tap_.want(wanted);
}

// A controller is moved once for all that it has sent, so the two halves of 14 bits arrive as one value.
void MidiMap::serve() {
  MidiQueue& taken = tap_.taken();
  if (!taken.peek()) return;
  const bool wasLearning = std::holds_alternative<Rig::Address>(lesson_);
  for (auto message = taken.peek(); message; taken.pop(), message = taken.peek()) {
    const auto bytes = message->bytes;
    if (wasLearning && lesson_.index() == 0 && (bytes[0] & 0xf0) == MidiMessage::controller) {
      if (const MidiControl& last = entries_.back().controller.control();
          last.number < 32 && bytes[1] == last.number + 32 && !last.toggles)
        setKind(entries_.size() - 1, "14-bit");
    }
    take(bytes);
  }
  for (Entry& entry : entries_) move(entry);
}

void MidiMap::callProgram(int program) {
  if (const auto* name = std::get_if<std::string>(&lesson_)) {
    scenes_.setProgram(*name, program);
    return learn({});
  }
  for (const auto& scene : scenes_.views()) {
    if (scene.program == program) scenes_.call(scene.name);
  }
}

void MidiMap::take(std::span<const std::uint8_t> message) {
  const int kind = message[0] & 0xf0, channel = (message[0] & 0x0f) + 1, number = message[1];
  if (kind == MidiMessage::program) {
    for (Entry& entry : entries_) move(entry);
    return callProgram(number);
  }
  const bool isNote = kind != MidiMessage::controller;
  const int data = kind == MidiMessage::noteOff ? 0 : message[2] & 0x7f;
  // A pedal sends a bank select before its program change.
  const bool isBankSelect = !isNote && (number == 0 || number == 32) && std::holds_alternative<std::string>(lesson_);
  if (lesson_.index() > 0 && !isBankSelect && !(isNote && data == 0)) return learnFrom(isNote, channel, number);
  for (Entry& entry : entries_) {
    const MidiControl& control = entry.controller.control();
    if (!entry.controller.listensTo(isNote, channel, number)) continue;
    if (!control.scene.empty()) {
      if (entry.controller.follow(number, data, 0)) scenes_.call(control.scene);
    } else if (rig_.parameter(entry.address)) {
      const double now = std::clamp((rig_.value(entry.address).value - entry.low) / (entry.high - entry.low), 0.0, 1.0);
      if (const auto to = entry.controller.follow(number, data, entry.pending.value_or(now))) entry.pending = to;
    }
  }
}

void MidiMap::move(Entry& entry) {
  const auto position = std::exchange(entry.pending, {});
  if (!position) return;
  const MidiControl& control = entry.controller.control();
  const Normalized value = rig_.parameter(entry.address)->nearest({std::lerp(entry.low, entry.high, *position)});
  if (control.toggles || control.isNote)
    return rig_.setAndHold(std::array{Rig::Value{entry.address, value, rig_.canGlide(entry.address)}});
  rig_.set(entry.address, value);
  rig_.valueChanged(entry.address);
}

// What the controller did before, it does no more.
void MidiMap::learnFrom(bool isNote, int channel, int number) {
  MidiControl control{.number = number, .isNote = isNote, .channel = channel};
  if (const auto* address = std::get_if<Rig::Address>(&lesson_)) {
    if (!rig_.parameter(*address)) return learn({});
    control.target = rig_.targetOf(*address);
    control.toggles = rig_.parameter(*address)->steps == 1;
  } else {
    control.scene = std::get<std::string>(lesson_);
  }
  std::erase_if(entries_, [&](const Entry& entry) { return entry.controller.listensTo(isNote, channel, number); });
  entries_.push_back(entryFor(std::move(control)));
  hasChanged_ = true;
  learn({});
}

void MidiMap::learn(const surface::Lesson& lesson) {
  if (const auto* address = std::get_if<Rig::Address>(&lesson)) rig_.requireMovable(*address);
  if (lesson.index() > 0 && entries_.size() == limits::midiControls)
    fail("a project holds up to {} controls. Remove one", limits::midiControls);
  lesson_ = lesson;
  listen();
}

std::vector<surface::MappingView> MidiMap::views() {
  std::vector<surface::MappingView> all(entries_.size());
  std::ranges::transform(entries_, all.begin(), [&](const Entry& entry) {
    const MidiControl& control = entry.controller.control();
    const auto channel = control.channel > 0 ? fmt::format(", channel {}", control.channel) : "";
    return surface::MappingView{fmt::format("{} {}{}", control.isNote ? "Note" : "CC", control.number, channel),
                                control.scene.empty() ? rig_.titleOf(entry.address) : "Scene " + control.scene,
                                kindOf(control)};
  });
  return all;
}

MidiMap::Entry& MidiMap::entryAt(std::size_t index) {
  if (index >= entries_.size()) fail("there is no such controller. Load the page again");
  return entries_[index];
}

void MidiMap::setKind(std::size_t index, const std::string& kind) {
  if (std::ranges::count(surface::MappingView::kinds, kind) == 0) fail("{} is no kind of controller", quote(kind));
  MidiControl control = entryAt(index).controller.control();
  control.toggles = kind == "toggle";
  control.isWide = kind == "14-bit";
  control.takesOver = kind == "takeover";
  const auto& names = MidiControl::encoderNames;
  control.encoder = static_cast<MidiControl::Encoder>((std::ranges::find(names, kind) - names.begin()) % names.size());
  entryAt(index) = entryFor(std::move(control));
  hasChanged_ = true;
  listen();
}

void MidiMap::remove(std::size_t index) {
  entries_.erase(entries_.begin() + (&entryAt(index) - entries_.data()));
  hasChanged_ = true;
  listen();
}

std::vector<MidiControl> MidiMap::written() const {
  std::vector<MidiControl> all(entries_.size());
  std::ranges::transform(entries_, all.begin(), [](const Entry& entry) { return entry.controller.control(); });
  return all;
}

}  // namespace trimpot::live
