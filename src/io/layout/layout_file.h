// Reads VST3 XML representations. docs/pages.md defines the parts that Steinberg leaves open.
#pragma once

#include "base/fail.h"
#include "base/units.h"
#include "model/layout.h"

namespace trimpot {

struct LayoutRules {
  Warn warn = [](const Diagnostic&) {};
  /// Whether the plugin has a parameter.
  std::function<bool(ParamId)> knows = [](ParamId) { return true; };
  /// For XML that the user cannot mend: a layer that makes no sense is left out with a warning, and is no error.
  bool forgives = false;
};

/// Throws `InputError`, naming the line. `source` is what messages call the bytes.
Layout parseLayout(std::string_view bytes, const std::string& source, const LayoutRules& rules = {});
/// The bytes of a layout file, which may be a pipe.
std::string readLayoutBytes(const std::string& path);

}  // namespace trimpot
