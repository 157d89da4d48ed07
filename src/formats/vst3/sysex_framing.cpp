#include "formats/vst3/sysex_framing.h"

#include <array>
#include <sstream>

#include "sdk/vst3_object.h"

namespace trimpot::vst3 {

bool framesSysexItself(const Plugin& plugin, sb::IPluginFactory& factory) {
  if (!plugin.has(Quirk::framesSysexWithOldSdk)) return false;
  const auto second = query<sb::IPluginFactory2>(&factory);
  sb::PClassInfo2 info;
  if (!second || second->getClassInfo2(0, &info) != sb::kResultOk) return false;
  std::istringstream text(textIn(info.sdkVersion));  // "VST 3.7.2"
  std::string word;
  char dot = 0;
  std::array<int, 3> version{};
  text >> word >> version[0] >> dot >> version[1] >> dot >> version[2];
  return !text.fail() && version < std::array{3, 7, 8};
}

}  // namespace trimpot::vst3
