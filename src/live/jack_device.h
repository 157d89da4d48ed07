// JACK, without its headers. A build for Windows has none of this.
#pragma once

#include "live/audio_device.h"

namespace trimpot::live {

struct JackServer {
  int outputs = 0, inputs = 0, rate = 0;
};

/// Each gives nothing if no server is running.
std::optional<JackServer> findJackServer();
std::unique_ptr<AudioDevice> openJack(const DeviceRequest& request, RunLoop& loop);

}  // namespace trimpot::live
