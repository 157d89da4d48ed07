#pragma once

#include <jack/types.h>

#include "live/player.h"

namespace trimpot::live {

/// The run's JACK client. [main] unless marked.
class JackClient {
 public:
  /// With no name it is "trimpot", numbered if that is taken. Throws `Error` if there is no server.
  JackClient(const std::string& name, RunLoop& loop);
  JackClient(const JackClient&) = delete;
  JackClient& operator=(const JackClient&) = delete;
  ~JackClient() { close(); }

  std::string name() const;
  int rate() const;
  int period() const;

  /// Makes the ports, and has `player` play until `close`.
  void start(Player& player, bool hasMackie);
  void close();
  /// Joins the audio and MIDI ports to the hardware's.
  void connectToHardware(const Warn& warn);
  /// Tells the other clients if the player's latency has changed.
  void reportLatency();
  bool hasLostServer() const { return hasLostServer_; }

  void sendToMackie(std::span<const std::uint8_t> message);
  /// Waits until what was sent has left, for as long as the server goes on.
  void flushMackie();
  void receiveFromMackie(const std::function<void(std::span<const std::uint8_t>)>& take);
  /// Whether the Mackie Control needs everything sent again: it is newly connected, or has missed something.
  bool takeMackieIsStale() { return toMackie_.size_approx() == 0 && mackieIsStale_.exchange(false); }

 private:
  struct AudioPorts {
    std::vector<jack_port_t*> ports;
    std::vector<float*> buffers;
    std::span<float* const> fetch(jack_nframes_t frames);
  };
  struct Packet {
    std::size_t size = 0;
    std::array<std::uint8_t, 64> bytes{};
  };
  static bool enqueue(moodycamel::ReaderWriterQueue<Packet>& queue, std::span<const std::uint8_t> message);
  jack_port_t* addPort(const std::string& name, const char* type, unsigned long flags);
  AudioPorts addAudioPorts(const char* stem, int count, unsigned long flags);
  std::vector<std::string> hardwarePorts(const char* type, unsigned long flags) const;
  void process(jack_nframes_t frames);
  void serveMackie(jack_nframes_t frames);
  void passOnLatency(jack_latency_callback_mode_t mode);

  RunLoop& loop_;
  jack_client_t* client_ = nullptr;
  Player* player_ = nullptr;
  AudioPorts inputs_, sidechain_, outputs_;
  jack_port_t *midi_ = nullptr, *mackieIn_ = nullptr, *mackieOut_ = nullptr;
  moodycamel::ReaderWriterQueue<Packet> fromMackie_{2048}, toMackie_{2048};
  int mackieConnections_ = 0;
  Frames reportedLatency_ = 0;
  std::atomic<bool> mackieIsStale_{false}, hasLostServer_{false};
};

}  // namespace trimpot::live
