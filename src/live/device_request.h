#pragma once

#include <optional>
#include <string>
#include <vector>

namespace trimpot::live {

/// Where a run should play and listen, as the user gave it.
struct DeviceRequest {
  /// The name of the device that keeps time and makes no sound.
  static constexpr const char* none = "none";

  std::string output;  ///< Empty or "default" for JACK if a server runs, and else the default device.
  std::string input;   ///< The sound card to capture from. None is opened unasked.
  std::vector<std::string> midiInputs;
  std::string clientName;
  std::optional<int> rate, period;
  bool connects = false;        ///< To all the hardware: playback, capture and MIDI.
  bool connectsOutput = false;  ///< To the playback ports, which only JACK leaves open.
  bool hasSidechain = false;
  bool followsTransport = false;
};

}  // namespace trimpot::live
