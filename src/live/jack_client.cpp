#include "live/jack_client.h"

#include <jack/jack.h>
#include <jack/midiport.h>

namespace trimpot::live {
namespace {

JackClient& clientIn(void* pointer) { return *static_cast<JackClient*>(pointer); }

template <class Pass>
void forEachMessage(jack_port_t* port, jack_nframes_t frames, Pass take) {
  void* buffer = jack_port_get_buffer(port, frames);
  for (std::uint32_t i = 0, count = jack_midi_get_event_count(buffer); i < count; ++i) {
    jack_midi_event_t event;
    if (jack_midi_event_get(&event, buffer, i) == 0) take(event.time, std::span(event.buffer, event.size));
  }
}

}  // namespace

std::unique_ptr<JackClient> JackClient::connect(const DeviceRequest& request, RunLoop& loop) {
  const std::string& name = request.clientName;
  constexpr std::size_t longestName = 48;  // JACK allows a few more bytes, but its sockets' names must hold them too.
  if (name.size() > longestName || name.find(':') != std::string::npos)
    fail("{}: a JACK client's name has up to {} bytes and no colon. Choose another", option("name"), longestName);
  // Its own messages name sockets and shared memory, and are of no use to a user.
  jack_set_error_function([](const char*) {});
  jack_set_info_function([](const char*) {});
  jack_status_t status = JackFailure;
  jack_client_t* client = jack_client_open(name.empty() ? "trimpot" : name.c_str(), JackNoStartServer, &status);
  if (!client && (status & JackServerFailed)) return nullptr;
  if (!client) fail<Code::system>("the JACK server refused a client (status {:#x}). Its own output says why", +status);
  auto jack = std::make_unique<JackClient>(client, request, loop);
  if (!name.empty() && name != jack_get_client_name(client))
    fail("{}: JACK already has a client \"{}\". Choose another name", option("name"), name);
  if (request.rate.value_or(jack->rate()) != jack->rate())
    fail("{}: the JACK server runs at {} Hz. Leave it out, or start the server at that rate", option("rate"),
         jack->rate());
  if (request.period.value_or(jack->period()) != jack->period())
    fail("{}: the JACK server has periods of {}. Leave it out, or change the server's", option("block"),
         jack->period());
  return jack;
}

JackClient::JackClient(jack_client_t* client, DeviceRequest request, RunLoop& loop)
    : request_(std::move(request)), loop_(loop), client_(client) {
  jack_on_shutdown(client_, [](void* self) { clientIn(self).hasLostServer_ = true; }, this);
}

std::optional<AudioDevice::Loss> JackClient::loss() const {
  if (!hasLostServer_) return {};
  return Loss{"the JACK server", "Start the server again, then play again"};
}

std::string JackClient::name() const { return fmt::format("JACK: {}", jack_get_client_name(client_)); }
int JackClient::playbackPorts() const {
  return static_cast<int>(hardwarePorts(JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput).size());
}
int JackClient::capturePorts() const {
  return static_cast<int>(hardwarePorts(JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput).size());
}
int JackClient::rate() const { return static_cast<int>(jack_get_sample_rate(client_)); }
int JackClient::period() const { return static_cast<int>(jack_get_buffer_size(client_)); }

jack_port_t* JackClient::addPort(const std::string& name, const char* type, unsigned long flags) {
  jack_port_t* port = jack_port_register(client_, name.c_str(), type, flags, 0);
  if (!port) fail<Code::system>("the JACK server has no room for the port {}. Start it with a higher --port-max", name);
  return port;
}

JackClient::AudioPorts JackClient::addAudioPorts(const char* stem, int count, unsigned long flags) {
  AudioPorts added{.buffers = std::vector<float*>(count)};
  for (int i = 1; i <= count; ++i)
    added.ports.push_back(addPort(fmt::format("{}_{}", stem, i), JACK_DEFAULT_AUDIO_TYPE, flags));
  return added;
}

void JackClient::start(Player& player, bool hasMackie, const Warn& warn) {
  player_ = &player;
  if (request_.followsTransport) player.followTransport();
  inputs_ = addAudioPorts("in", player.widths().input, JackPortIsInput);
  sidechain_ = addAudioPorts("sidechain", player.widths().sidechain, JackPortIsInput);
  outputs_ = addAudioPorts("out", player.widths().output, JackPortIsOutput);
  midi_ = addPort("midi_in", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput);
  if (hasMackie) {
    mackieIn_ = addPort("mackie_in", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput);
    mackieOut_ = addPort("mackie_out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput);
  }
  const auto onPeriod = [](jack_nframes_t frames, void* self) { return clientIn(self).process(frames), 0; };
  const auto onLatency = [](jack_latency_callback_mode_t mode, void* self) { clientIn(self).passOnLatency(mode); };
  jack_set_process_callback(client_, onPeriod, this);
  jack_set_latency_callback(client_, onLatency, this);
  if (jack_activate(client_) != 0)
    fail<Code::system>("the JACK server refused to run this client. Its own output says why");
  reportLatency();
  connectPorts(warn);
}

void JackClient::close() {
  if (client_) jack_client_close(std::exchange(client_, nullptr));
}

std::vector<std::string> JackClient::hardwarePorts(const char* type, unsigned long flags) const {
  return portNames(type, flags | JackPortIsPhysical);
}

std::vector<std::string> JackClient::portNames(const char* type, unsigned long flags) const {
  const std::unique_ptr<const char*, void (*)(void*)> found(jack_get_ports(client_, nullptr, type, flags), jack_free);
  std::vector<std::string> names;
  for (const char** name = found.get(); name && *name; ++name) names.emplace_back(*name);
  return names;
}

void JackClient::connectPorts(const Warn& warn) {
  const auto connect = [&](const std::string& from, const std::string& to) {
    if (jack_connect(client_, from.c_str(), to.c_str()) != 0)
      warn({Code::notConnected, fmt::format("cannot connect {} to {}", from, to)});
  };
  for (const auto& wanted : request_.midiInputs) {
    constexpr std::string_view system = "jack:";
    auto names = portNames(JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput);
    for (auto& name : names) name.insert(0, system);
    connect(names[findDevice(names, wanted, option("midi_input"))].substr(system.size()), jack_port_name(midi_));
  }
  if (!request_.connects && !request_.connectsOutput) return;

  auto outputs = outputs_.ports;
  if (outputs.size() == 1) outputs.push_back(outputs.front());
  const auto playback = hardwarePorts(JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput);
  if (playback.empty()) warn({Code::notConnected, "the JACK server has no playback ports to connect to"});
  for (std::size_t i = 0; i < std::min(playback.size(), outputs.size()); ++i)
    connect(jack_port_name(outputs[i]), playback[i]);

  if (!request_.connects) return;
  const auto capture = hardwarePorts(JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput);
  for (std::size_t i = 0; i < std::min(capture.size(), inputs_.ports.size()); ++i)
    connect(capture[i], jack_port_name(inputs_.ports[i]));

  // A Mackie Control's buttons are notes, and nothing tells its port from a keyboard's.
  if (mackieIn_ || !request_.midiInputs.empty()) return;
  for (const auto& source : hardwarePorts(JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput))
    connect(source, jack_port_name(midi_));
}

void JackClient::reportLatency() {
  if (std::exchange(reportedLatency_, player_->latency()) != player_->latency())
    jack_recompute_total_latencies(client_);
}

// Capture latency flows from inputs to outputs, and playback latency the other way.
void JackClient::passOnLatency(jack_latency_callback_mode_t mode) {
  std::vector<jack_port_t*> from = inputs_.ports, to = outputs_.ports;
  from.insert(from.end(), sidechain_.ports.begin(), sidechain_.ports.end());
  from.push_back(midi_);
  if (mode == JackPlaybackLatency) std::swap(from, to);

  std::optional<jack_latency_range_t> known;
  for (jack_port_t* port : from) {
    if (jack_port_connected(port) == 0) continue;
    jack_latency_range_t one;
    jack_port_get_latency_range(port, mode, &one);
    known = {std::min(known.value_or(one).min, one.min), std::max(known.value_or(one).max, one.max)};
  }
  const auto own = static_cast<jack_nframes_t>(player_->latency());
  jack_latency_range_t total{own + (known ? known->min : 0), own + (known ? known->max : 0)};
  for (jack_port_t* port : to) jack_port_set_latency_range(port, mode, &total);
}

std::span<float* const> JackClient::AudioPorts::fetch(jack_nframes_t frames) {
  for (std::size_t i = 0; i < ports.size(); ++i)
    buffers[i] = static_cast<float*>(jack_port_get_buffer(ports[i], frames));
  return buffers;
}

void JackClient::followTransport() {
  jack_position_t at{};  // NOLINT(bugprone-invalid-enum-default-initialization): 0 means no optional field.
  const bool isRolling = jack_transport_query(client_, &at) == JackTransportRolling;
  std::optional<MusicalTime> music;
  if ((at.valid & JackPositionBBT) && at.beat_type > 0 && at.ticks_per_beat > 0 && at.beats_per_minute > 0) {
    // JACK counts the meter's own beats from 1, and plugins count quarter notes from 0.
    const double quarters = 4.0 / at.beat_type, barStart = (at.bar - 1) * double{at.beats_per_bar} * quarters;
    music = {.beats = barStart + (at.beat - 1 + at.tick / at.ticks_per_beat) * quarters,
             .bpm = at.beats_per_minute * quarters,
             .barStart = barStart,
             .bar = at.bar - 1,
             .numerator = static_cast<int>(at.beats_per_bar),
             .denominator = static_cast<int>(at.beat_type)};
  }
  player_->setTransport(isRolling, at.frame, music);
}

void JackClient::process(jack_nframes_t frames) {
  if (request_.followsTransport) followTransport();
  forEachMessage(midi_, frames, [&](jack_nframes_t time, auto bytes) { player_->feed(static_cast<int>(time), bytes); });
  player_->play(static_cast<int>(frames), inputs_.fetch(frames), sidechain_.fetch(frames), outputs_.fetch(frames));
  if (mackieIn_) serveMackie(frames);
}

bool JackClient::enqueue(moodycamel::ReaderWriterQueue<Packet>& queue, std::span<const std::uint8_t> message) {
  Packet packet{message.size()};
  if (message.empty() || message.size() > packet.bytes.size()) return true;  // No part of the protocol.
  std::ranges::copy(message, packet.bytes.begin());
  return queue.try_enqueue(packet);
}

void JackClient::serveMackie(jack_nframes_t frames) {
  bool hasNews = false;
  forEachMessage(mackieIn_, frames, [&](jack_nframes_t, auto bytes) { hasNews |= enqueue(fromMackie_, bytes); });
  if (hasNews) loop_.wake();  // Or a fader would wait for the main thread's next look.

  const int connections = jack_port_connected(mackieOut_);
  if (std::exchange(mackieConnections_, connections) < connections) mackieIsStale_ = true;
  void* buffer = jack_port_get_buffer(mackieOut_, frames);
  jack_midi_clear_buffer(buffer);
  for (const Packet* packet = toMackie_.peek(); packet; toMackie_.pop(), packet = toMackie_.peek()) {
    if (jack_midi_max_event_size(buffer) < packet->size) break;
    jack_midi_event_write(buffer, 0, packet->bytes.data(), packet->size);
  }
}

void JackClient::sendToMackie(std::span<const std::uint8_t> message) {
  if (!enqueue(toMackie_, message)) mackieIsStale_ = true;
}

void JackClient::flushMackie() {
  constexpr double patienceSeconds = 1;
  const double end = secondsNow() + patienceSeconds;
  const auto waitUntil = [&](auto isDone) {
    while (!isDone() && !hasLostServer_ && secondsNow() < end)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
  };
  if (!mackieOut_) return;
  waitUntil([&] { return toMackie_.size_approx() == 0; });
  waitUntil([&, written = player_->clock()] { return player_->clock() > written; });  // The other end has had its turn.
}

void JackClient::receiveFromMackie(const Take& take) {
  for (Packet packet; fromMackie_.try_dequeue(packet);) take({packet.bytes.data(), packet.size});
}

std::optional<JackServer> findJackServer() {
  RunLoop loop;
  const auto jack = JackClient::connect({}, loop);
  return jack ? std::optional(JackServer{jack->playbackPorts(), jack->capturePorts(), jack->rate()}) : std::nullopt;
}

std::unique_ptr<AudioDevice> openJack(const DeviceRequest& request, RunLoop& loop) {
  return JackClient::connect(request, loop);
}

}  // namespace trimpot::live
