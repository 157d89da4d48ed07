#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace trimpot::probes {

enum Flag : unsigned { automatable = 1, readOnly = 2, hidden = 4, periodic = 8, bypass = 16 };

/// Values are plain, and linear from `min` to `max`; only `show` may bend them.
struct Parameter {
  std::uint32_t id = 0;
  std::string name;
  std::string group;  ///< Such as "Filter/Envelope".
  std::string units;
  double min = 0, max = 1, initial = 0;
  bool stepped = false;
  std::vector<std::string> choices;  ///< Makes it a stepped list.
  unsigned flags = automatable;
  std::uint32_t formatFlags = 0;  ///< Added to the format's flags as they are.
  std::function<std::string(double)> show;
  std::function<std::optional<double>(const std::string&)> read;

  double value = 0;       ///< What the processor has.
  double shown = 0;       ///< What a VST3 controller has.
  double modulation = 0;  ///< CLAP's offset for all voices.

  double normalized(double plain) const { return (plain - min) / (max - min); }
  double plain(double normalized) const { return min + normalized * (max - min); }
  std::string toText(double plain) const;
  std::optional<double> fromText(const std::string& text) const;
};

}  // namespace trimpot::probes
