// The shared libraries that are loaded in this process.
#pragma once

#include <functional>
#include <span>
#include <string_view>

namespace trimpot {

struct LoadedLibrary {
  const void* address;
  std::span<const std::string_view> globals;  ///< The memory that holds its global variables.
  /// The calling thread's own variables, which are empty until it has used them, and what they start as before zeros.
  std::string_view threadLocals, firstThreadLocals;
  bool hasThreadLocals = false;
};

/// In the order of loading. Windows' own libraries are left out. `visit` must load none.
void forEachLibrary(const std::function<void(const LoadedLibrary&)>& visit);

}  // namespace trimpot
