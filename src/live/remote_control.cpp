#include "live/remote_control.h"

namespace trimpot::live {
namespace {

constexpr std::size_t mostEdits = 100'000;

}  // namespace

double RemoteControl::seconds() const { return static_cast<double>(player_.clock()) / graph_.project().timing.rate; }

Reply RemoteControl::answer(const Command& command) {
  Reply reply{.seconds = seconds(), .latency = player_.latency()};
  try {
    carryOut(command, reply);
  } catch (const InputError& error) {
    reply.error = diagnosticOf(error);
  }
  return reply;
}

void RemoteControl::carryOut(const Command& command, Reply& reply) {
  const auto& [kind, target, settings, midi, text, numbers] = command;
  switch (kind) {
    case Command::Kind::set:
      return set(target.value(), settings);
    case Command::Kind::get:
      for (const Setting& setting : settings) {
        const auto address = desk_.rig().find(target.value(), setting.name);
        reply.values.push_back(describe({address, desk_.value(address), reply.seconds}));
      }
      return;
    case Command::Kind::midi:
      if (graph_.ports().midi.empty() && !desk_.controls().isListening())
        fail(
            "nothing in this run takes live MIDI. That needs a plugin that takes notes, in a project on a track with "
            "no input of its own");
      for (const MidiMessage& message : midi) midi_.emplace(reply.seconds + message.seconds, message);
      return sendDueMidi();
    case Command::Kind::peaks:
      reply.peaks =
          target ? player_.mixer().peaks().take(Meter::parent, 2 * target->track, 2) : player_.takePeaks(Meter::parent);
      return;
    case Command::Kind::edits:
      return takeEdits(reply);
    case Command::Kind::callScene:
      return void(desk_.callScene(text));
    case Command::Kind::storeScene:
      return desk_.storeScene(
          text, numbers.empty() ? std::nullopt : std::optional(static_cast<int>(std::clamp(numbers[0], -1e6, 1e6))));
    case Command::Kind::roll:
      return desk_.roll(numbers.at(0) != 0);
    case Command::Kind::seek:
      return desk_.seek(text);
    case Command::Kind::loop:
      return desk_.setLoop(numbers.at(0) != 0, settings.at(0).name, settings.at(0).value);
    case Command::Kind::save:
      reply.state.saved = desk_.save();
      return;
    case Command::Kind::status:
      return tellState(reply.state);
    case Command::Kind::stop:
      return;
  }
}

void RemoteControl::tellState(Reply::State& state) {
  const auto transport = desk_.song().state();
  state = {transport.position, transport.rolls};
  std::ranges::transform(desk_.scenes(), std::back_inserter(state.scenes), &surface::SceneView::name);
}

void RemoteControl::takeEdits(Reply& reply) {
  if (std::exchange(hasLostEdits_, false))
    graph_.context().warn(
        {Code::eventsLost, fmt::format("only the last {} edits were kept. Ask for them more often", mostEdits)});
  for (const Reading& edit : std::exchange(edits_, {})) {
    if (desk_.rig().parameter(edit.address)) reply.values.push_back(describe(edit));
  }
}

// All are read before any is set, so that they take effect on one sample, or not at all.
void RemoteControl::set(const Owner& owner, std::span<const Setting> settings) {
  Rig& rig = desk_.rig();
  std::vector<Rig::Value> read(settings.size());
  std::ranges::transform(settings, read.begin(), [&](const Setting& setting) {
    const auto address = rig.find(owner, setting.name);
    return Rig::Value{address, rig.read(address, setting.value)};
  });
  rig.setAndHold(read);
}

NamedValue RemoteControl::describe(const Reading& reading) {
  Rig& rig = desk_.rig();
  const auto& [address, value, seconds] = reading;
  return {rig.ownerOf(address), rig.targetOf(address).name, rig.shownText(address, value), value.value, seconds};
}

void RemoteControl::noteEdit(surface::Address address, Normalized value) {
  edits_.push_back({address, value, seconds()});
  if (edits_.size() <= mostEdits) return;
  edits_.pop_front();
  hasLostEdits_ = true;
}

void RemoteControl::sendDueMidi() {
  for (const double now = seconds(); !midi_.empty() && midi_.begin()->first <= now; midi_.erase(midi_.begin())) {
    const MidiMessage& message = midi_.begin()->second;
    player_.send(TimedMidi{0, message.bytes, message.sysex}.whole());
  }
}

}  // namespace trimpot::live
