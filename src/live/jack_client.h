#pragma once

#include <jack/types.h>

#include "live/jack_device.h"

namespace trimpot::live {

/// The run's JACK client. [main] unless marked.
class JackClient final : public AudioDevice, MackiePorts {
 public:
  /// Null if there is no server. With no name the client is "trimpot", numbered if that is taken.
  static std::unique_ptr<JackClient> connect(const DeviceRequest& request, RunLoop& loop);
  /// Takes over the client.
  JackClient(jack_client_t* client, DeviceRequest request, RunLoop& loop);
  JackClient(const JackClient&) = delete;
  JackClient& operator=(const JackClient&) = delete;
  ~JackClient() override { close(); }

  std::string name() const override;
  int rate() const override;
  int period() const override;
  /// How many the hardware has.
  int playbackPorts() const;
  int capturePorts() const;

  void start(Player& player, bool hasMackie, const Warn& warn) override;
  void close() override;
  void reportLatency() override;
  MackiePorts& mackie() override { return *this; }
  std::optional<Loss> loss() const override;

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
  std::vector<std::string> portNames(const char* type, unsigned long flags) const;
  std::vector<std::string> hardwarePorts(const char* type, unsigned long flags) const;
  void connectPorts(const Warn& warn);
  void followTransport();
  void sendToMackie(std::span<const std::uint8_t> message) override;
  void flushMackie() override;
  void receiveFromMackie(const Take& take) override;
  bool takeMackieIsStale() override { return toMackie_.size_approx() == 0 && mackieIsStale_.exchange(false); }
  void process(jack_nframes_t frames);
  void serveMackie(jack_nframes_t frames);
  void passOnLatency(jack_latency_callback_mode_t mode);

  DeviceRequest request_;
  RunLoop& loop_;
  jack_client_t* client_;
  Player* player_ = nullptr;
  AudioPorts inputs_, sidechain_, outputs_;
  jack_port_t *midi_ = nullptr, *mackieIn_ = nullptr, *mackieOut_ = nullptr;
  moodycamel::ReaderWriterQueue<Packet> fromMackie_{2048}, toMackie_{2048};
  int mackieConnections_ = 0;
  Frames reportedLatency_ = 0;
  std::atomic<bool> mackieIsStale_{false}, hasLostServer_{false};
};

}  // namespace trimpot::live
