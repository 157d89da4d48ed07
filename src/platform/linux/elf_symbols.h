// The symbols of the libraries that are loaded.
#pragma once

#include <functional>
#include <string>

namespace trimpot {

/// Where a library keeps the address of something that the loader looks up for it.
struct ImportSlot {
  const char *library, *name;
  void** slot;
  bool isRequired;  ///< It is neither weak nor the library's own.
};
/// Of all but the program itself. `visit` must load no library.
void forEachImport(const std::function<void(const ImportSlot&)>& visit);
void redirect(const ImportSlot& import, void* function);

struct CodePlace {
  std::string library;  ///< Empty for the program itself.
  std::string symbol;   ///< Mangled; empty if the library has been stripped of it.
  std::size_t offset = 0;
};
CodePlace placeOfCode(const void* address);
/// Without its arguments.
std::string demangled(const std::string& symbol);

}  // namespace trimpot
