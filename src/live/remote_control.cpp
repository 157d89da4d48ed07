#include "live/remote_control.h"

#include "live/edit_tracker.h"

namespace trimpot::live {
namespace {

constexpr std::size_t mostEdits = 100'000;

}  // namespace

RemoteControl::RemoteControl(ProjectGraph& graph, Player& player, std::deque<LivePlugin>& plugins,
                             surface::Surfaces& surfaces)
    : graph_(graph), player_(player), plugins_(plugins), surfaces_(surfaces) {}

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
  switch (command.kind) {
    case Command::Kind::set:
      for (const std::size_t index : instancesAt(command.slot)) set(index, command.settings);
      return;
    case Command::Kind::get:
      for (const std::size_t index = instancesAt(command.slot).front(); const Setting& setting : command.settings) {
        const ParamId id = lookupOf(index).names->find(setting.name).id;
        reply.values.push_back(describe({index, id, plugins_[index].writer().value(id), reply.seconds}));
      }
      return;
    case Command::Kind::midi:
      if (graph_.ports().midi.empty())
        fail(
            "nothing in this run takes live MIDI. That needs a plugin that takes notes, in a project on a track with "
            "no input of its own");
      for (const MidiMessage& message : command.midi) midi_.emplace(reply.seconds + message.seconds, message);
      return sendDueMidi();
    case Command::Kind::peaks:
      reply.peaks = player_.takePeaks(Player::Meter::parent);
      return;
    case Command::Kind::edits:
      if (std::exchange(hasLostEdits_, false))
        graph_.context().warn(
            {Code::eventsLost, fmt::format("only the last {} edits were kept. Ask for them more often", mostEdits)});
      for (const OwnEdit& edit : std::exchange(edits_, {})) {
        if (plugins_[edit.index].plugin().find(edit.id)) reply.values.push_back(describe(edit));
      }
      return;
    case Command::Kind::stop:
    case Command::Kind::status:
      return;
  }
}

std::vector<std::size_t> RemoteControl::instancesAt(Slot slot) {
  std::vector<std::size_t> found;
  const auto instances = graph_.instances();
  for (std::size_t i = 0; i < instances.size(); ++i) {
    if (Slot{instances[i].track, instances[i].slot} == slot) found.push_back(i);
  }
  if (found.empty()) fail("that plugin is bypassed, so it is not loaded. Choose another");
  return found;
}

RemoteControl::Lookup& RemoteControl::lookupOf(std::size_t index) {
  const Plugin& plugin = plugins_[index].plugin();
  Lookup& lookup = lookups_[index];
  if (lookup.names && lookup.edition == plugin.parametersEdition()) return lookup;
  lookup = {plugin.parametersEdition(), {plugin.parameters().begin(), plugin.parameters().end()}};
  lookup.names.emplace(plugin.info().name, lookup.parameters);
  return lookup;
}

void RemoteControl::pluginChanged(std::size_t index, unsigned changes) {
  if (changes & (Change::values | Change::text | Change::parameters | Change::reload)) lookups_.erase(index);
}

// All are read before any is set, so that they take effect on one sample, or not at all.
void RemoteControl::set(std::size_t index, std::span<const Setting> settings) {
  Plugin& plugin = plugins_[index].plugin();
  Lookup& lookup = lookupOf(index);
  std::vector<Mailbox::Setting> read;
  for (const auto& [name, text] : settings) {
    const Parameter& parameter = lookup.names->find(name);
    requireSettable(parameter);
    Values& values = lookup.values.try_emplace(parameter.id, plugin, parameter, plugin.context().warn).first->second;
    read.push_back({parameter.id, values.read(text)});
  }
  plugins_[index].writer().setAndHold(read);
  for (const auto& setting : read) surfaces_.valueChanged({index, setting.id});
}

NamedValue RemoteControl::describe(const OwnEdit& edit) {
  Plugin& plugin = plugins_[edit.index].plugin();
  const Parameter& parameter = *plugin.find(edit.id);
  const auto& instance = graph_.instances()[edit.index];
  return {{instance.track, instance.slot},
          settingName(*lookupOf(edit.index).names, parameter),
          shownText(plugin, parameter, edit.value),
          edit.value.value,
          edit.seconds};
}

void RemoteControl::noteEdit(std::size_t index, ParamId id, Normalized value) {
  edits_.push_back({index, id, value, seconds()});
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
