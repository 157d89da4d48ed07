#pragma once

#include "client/client.h"
#include "trimpot/device.h"

namespace trimpot {

/// What a render needs of a device.
struct DeviceAccess {
  static const PluginSpec& specOf(const Device& device);
  static Engine& engineOf(Device& device);
};

WrittenLane laneOf(const std::string& parameter, const std::vector<Point>& points);

}  // namespace trimpot
