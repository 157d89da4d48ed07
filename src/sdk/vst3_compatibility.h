// IPluginCompatibility came with VST 3.7.5, after Debian 12's headers, so it is declared here from the ABI's layout.
#pragma once

#include "sdk/vst3.h"

namespace trimpot::vst3 {

constexpr const char* compatibilityCategory = "Plugin Compatibility Class";

class Compatibility : public sb::FUnknown {
 public:
  /// Writes JSON5: a list of objects, each with a class id under `New` and those that it replaces under `Old`.
  virtual sb::tresult PLUGIN_API writeJson(sb::IBStream* stream) = 0;
};

template <>
struct InterfaceTraits<Compatibility> {
  using Base = sb::FUnknown;
  static const char* id() {
    static const sb::TUID id = INLINE_UID(0x4AFD4B6A, 0x35D7C240, 0xA5C31414, 0xFB7D15E6);
    return id;
  }
};

}  // namespace trimpot::vst3
