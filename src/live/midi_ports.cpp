#include "live/midi_ports.h"

#include <RtMidi.h>

#include <list>
#include <set>

#include "platform/process.h"
#include "platform/system.h"

namespace trimpot::live {
namespace {

using MidiBytes = std::vector<unsigned char>;

struct MidiSource {
  RtMidi::Api api;
  unsigned number;
  std::string name;
};

std::vector<RtMidi::Api> midiApis() {
  std::vector<RtMidi::Api> apis;
  RtMidi::getCompiledApi(apis);
  std::ranges::stable_partition(apis, [](RtMidi::Api api) { return api != RtMidi::UNIX_JACK; });
  return apis;
}

std::vector<MidiSource> midiSources() {
  const QuietStandardError quiet;  // RtMidi and ALSA print what they do not find.
  std::vector<MidiSource> sources;
  for (const auto api : midiApis()) {
    try {
      RtMidiIn probe(api, "trimpot-list");
      for (unsigned i = 0, count = probe.getPortCount(); i < count; ++i)
        sources.push_back({api, i, RtMidi::getApiName(api) + ':' + probe.getPortName(i)});
    } catch (const RtMidiError&) {  // NOLINT(bugprone-empty-catch): a system that is absent has no ports.
    }
  }
  return sources;
}

// RtMidi only warns where it cannot reach a JACK server, so warnings count as failures too.
template <class Port>
bool addVirtualPort(std::list<Port>& ports, const std::string& client, const char* name) {
  for (const auto api : midiApis()) {
    try {
      std::list<Port> one;
      Port& port = one.emplace_back(api, client);
      bool hasFailed = false;
      port.setErrorCallback([](RtMidiError::Type, const std::string&, void* flag) { *static_cast<bool*>(flag) = true; },
                            &hasFailed);
      port.openVirtualPort(name);
      port.setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
      if (hasFailed) continue;
      ports.splice(ports.end(), one);
      return true;
    } catch (const RtMidiError&) {  // NOLINT(bugprone-empty-catch): the next system may be there.
    }
  }
  return false;
}

}  // namespace

std::vector<std::string> listMidiInputs() {
  std::vector<std::string> names;
  for (auto& source : midiSources()) names.push_back(std::move(source.name));
  return names;
}

struct MidiPorts::Open {
  explicit Open(RunLoop& loop) : loop(loop) {}

  RunLoop& loop;
  std::mutex mutex;
  std::vector<MidiBytes> fromMackie;
  std::list<RtMidiIn> inputs;
  std::list<RtMidiOut> toMackie;

  void playLastInto(Player& player) {
    inputs.back().ignoreTypes(false, true, true);
    inputs.back().setCallback([](double, MidiBytes* bytes, void* to) { static_cast<Player*>(to)->send(*bytes); },
                              &player);
  }

  void takeLastForMackie() {
    inputs.back().ignoreTypes(false, true, true);
    const auto keep = [](double, MidiBytes* bytes, void* pointer) {
      Open& self = *static_cast<Open*>(pointer);
      const std::scoped_lock lock(self.mutex);
      self.fromMackie.push_back(*bytes);
      self.loop.wake();
    };
    inputs.back().setCallback(keep, this);
  }
};

MidiPorts::MidiPorts(RunLoop& loop) : loop_(loop) {}
MidiPorts::~MidiPorts() = default;

void MidiPorts::open(const DeviceRequest& request, Player& player, bool offersPort, bool hasMackie) {
  open_ = std::make_unique<Open>(loop_);
  const std::string client = request.clientName.empty() ? "trimpot" : request.clientName;
  // A Mackie Control's buttons are notes, and nothing tells its port from a keyboard's.
  const bool takesAll = request.connects && !hasMackie && request.midiInputs.empty();
  const auto sources = takesAll || !request.midiInputs.empty() ? midiSources() : std::vector<MidiSource>();
  std::vector<std::string> names;
  std::ranges::transform(sources, std::back_inserter(names), &MidiSource::name);
  std::set<std::size_t> chosen;
  for (const auto& wanted : request.midiInputs) chosen.insert(findDevice(names, wanted, option("midi_input")));

  const QuietStandardError quiet;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    // JACK's MIDI ports may be the same keyboards over again.
    if (!chosen.contains(i) && !(takesAll && sources[i].api != RtMidi::UNIX_JACK)) continue;
    try {
      open_->inputs.emplace_back(sources[i].api, client).openPort(sources[i].number, "input");
      open_->playLastInto(player);
    } catch (const RtMidiError& error) {
      fail<Code::system>("{}: cannot be opened: {}. Close the program that holds it", names[i], error.what());
    }
  }
  if (offersPort && addVirtualPort(open_->inputs, client, "midi_in")) open_->playLastInto(player);
  if (!hasMackie) return;
  if (isWindows) {
    fail<Code::unsupported>("{} needs MIDI ports of its own, which Windows does not give. Use {} or {}",
                            option("mackie"), option("web"), option("osc"));
  }
  if (!addVirtualPort(open_->inputs, client, "mackie_in") || !addVirtualPort(open_->toMackie, client, "mackie_out"))
    fail<Code::system>("{}: there is neither ALSA's sequencer nor JACK to make MIDI ports in. Start one",
                       option("mackie"));
  open_->takeLastForMackie();
}

void MidiPorts::close() { open_.reset(); }

void MidiPorts::sendToMackie(std::span<const std::uint8_t> message) {
  if (open_ && !open_->toMackie.empty()) open_->toMackie.front().sendMessage(message.data(), message.size());
}

// RtMidi does not tell of a new connection, so the first message stands for one.
void MidiPorts::receiveFromMackie(const Take& take) {
  if (!open_) return;
  std::vector<MidiBytes> messages;
  if (const std::scoped_lock lock(open_->mutex); !open_->fromMackie.empty()) messages.swap(open_->fromMackie);
  if (!messages.empty() && !std::exchange(hasHeardMackie_, true)) mackieIsStale_ = true;
  for (const MidiBytes& message : messages) take(message);
}

}  // namespace trimpot::live
