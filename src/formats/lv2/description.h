// What a plugin's Turtle files say of it, as plain values.
#pragma once

#include <cstdint>

#include "formats/lv2/travel.h"
#include "formats/lv2/urids.h"
#include "formats/lv2/world.h"
#include "model/ports.h"

namespace trimpot::lv2 {

/// A number that goes into the plugin or comes out: a control port, the level of a CV input, or a `patch:` property.
struct Control {
  /// Who gives it its value. All but the first two are inputs that the host drives.
  enum class Source { user, plugin, freeWheeling, tempo, speed, rate };
  static constexpr std::uint32_t noPort = UINT32_MAX;

  ParamId id{};
  std::string name, shortName, symbol, group;
  Declared declared;
  Source source = Source::user;
  std::uint32_t port = noPort;
  LV2_URID property = 0, type = 0;
  bool isTrigger = false;  ///< It goes back to its default after each block.
  bool isLatency = false;

  bool isParameter() const { return !isLatency && (source <= Source::plugin || source == Source::tempo); }
};

struct FileProperty {
  std::string name, symbol;
  LV2_URID property = 0;
};

struct SignalPort {
  std::uint32_t index = 0;
  int bus = 0, channel = 0;
  int level = -1;  ///< Of a CV input: the control that is added to it.
};

struct AtomPort {
  std::uint32_t index = 0;
  std::size_t leastBytes = 0;
  bool takesMidi = false, takesPosition = false, takesPatches = false, isDesignated = false;
};

struct Ports {
  std::uint32_t count = 0;
  std::vector<std::string> symbols;  ///< Of every port, by index.
  std::vector<Control> controls;
  std::vector<FileProperty> files;
  Buses buses;
  std::vector<SignalPort> signalsIn, signalsOut;
  std::vector<AtomPort> atomsIn, atomsOut;
  /// Places in those, or -1.
  int midiIn = -1, midiOut = -1, patchesIn = -1;
  std::uint32_t latency = Control::noPort;
};

PluginInfo infoOf(const World& world, const LilvPlugin* plugin, const std::string& bundle);
/// Throws `InputError` if a port is damaged, or of a kind that trimpot cannot connect.
Ports portsOf(const World& world, const LilvPlugin* plugin, Urids& urids);

}  // namespace trimpot::lv2
