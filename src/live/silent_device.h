#pragma once

#include "live/audio_device.h"

namespace trimpot::live {

/// Keeps time with a timer, and makes no sound. Plugins take edits only while they process, so they need that much.
std::unique_ptr<AudioDevice> openSilentDevice(const DeviceRequest& request, RunLoop& loop);

}  // namespace trimpot::live
