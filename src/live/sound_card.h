// Sound cards through RtAudio: those of PulseAudio, which PipeWire serves too, and ALSA's.
#pragma once

#include "live/audio_device.h"
#include "live/midi_ports.h"

namespace trimpot::live {

struct SoundCardInfo {
  int api = 0;          ///< An `RtAudio::Api`.
  unsigned number = 0;  ///< Among that system's.
  std::string name;     ///< Such as "pulse:Built-in Audio".
  int outputs = 0, inputs = 0, rate = 0;
  std::vector<unsigned> rates;
  bool isDefaultOutput = false, isDefaultInput = false;
};

/// A sound server's come first, since it shares the card with other programs. `system`, if given, is the only one to
/// ask.
std::vector<SoundCardInfo> listSoundCards(const std::string& system = {});
/// Null if none of them plays.
const SoundCardInfo* defaultOutputOf(std::span<const SoundCardInfo> cards);

/// Null if the default was asked for and there is none. Throws `InputError` for a name that finds nothing.
std::unique_ptr<AudioDevice> openSoundCard(const DeviceRequest& request, RunLoop& loop);

}  // namespace trimpot::live
