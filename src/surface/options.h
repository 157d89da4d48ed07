#pragma once

#include <string>
#include <vector>

namespace trimpot::surface {

/// The surfaces that a user asked for, as typed. cli/surface_options.h fills it in.
struct Options {
  std::string web;                      ///< "[HOST:]PORT", or empty for none.
  std::string osc;                      ///< Likewise.
  std::vector<std::string> oscSenders;  ///< The only hosts that may send OSC; commas join several. Empty for all.
  bool mackie = false;
  std::vector<std::string> layouts;  ///< A file for each plugin of the chain, by its place. Any may be empty or absent.

  bool any() const { return !web.empty() || !osc.empty() || mackie; }
};

}  // namespace trimpot::surface
