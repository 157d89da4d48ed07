#pragma once

#include <map>
#include <string>

#include "formats/lv2/urids.h"

namespace trimpot::lv2 {

/// Makes the Turtle of a preset. lilv's own writer keeps only eight decimals, and prints a warning for each path.
class PresetWriter {
 public:
  PresetWriter(std::string plugin, Urids& urids) : plugin_(std::move(plugin)), urids_(urids) {}

  void addPort(const std::string& symbol, float value);
  /// False if it has that key already, or the key or the type is no URID.
  bool addProperty(LV2_URID key, LV2_URID type, const void* value, std::size_t size);
  void removeProperty(LV2_URID key) { properties_.erase(urids_.uriOf(key)); }
  /// Whether the value of any property holds these bytes.
  bool mentions(std::string_view bytes) const;
  std::string text() const;

 private:
  struct Value {
    LV2_URID type = 0;
    std::string bytes;
  };

  std::string plugin_;
  Urids& urids_;
  std::string ports_;
  std::map<std::string, Value> properties_;
};

}  // namespace trimpot::lv2
