#pragma once

#include "live/audio_device.h"

namespace trimpot::live {

/// Names such as "alsa:Keystation 49 20:0".
std::vector<std::string> listMidiInputs();

/// MIDI through RtMidi, for a run that is no JACK client. A message reaches the start of the next period. [main]
class MidiPorts final : public MackiePorts {
 public:
  explicit MidiPorts(RunLoop& loop);
  ~MidiPorts() override;

  /// Throws `InputError` for an input that does not exist. `offersPort` adds one that other programs can connect to.
  void open(const DeviceRequest& request, Player& player, bool offersPort, bool hasMackie);
  void close();

  void sendToMackie(std::span<const std::uint8_t> message) override;
  void receiveFromMackie(const Take& take) override;
  bool takeMackieIsStale() override { return std::exchange(mackieIsStale_, false); }

 private:
  struct Open;
  RunLoop& loop_;
  std::unique_ptr<Open> open_;
  bool hasHeardMackie_ = false, mackieIsStale_ = false;
};

}  // namespace trimpot::live
