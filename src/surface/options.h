#pragma once

#include <string>
#include <vector>

namespace trimpot::surface {

/// The surfaces that a user asked for, as typed. cli/surface_options.h fills it in.
struct Options {
  std::string web;  ///< "[HOST:]PORT", or empty for none.
  std::string osc;  ///< Likewise.
  bool mackie = false;
  std::vector<std::string> layouts;  ///< A file for each plugin of the chain, by its place. Any may be empty or absent.
};

}  // namespace trimpot::surface
