#pragma once

#include <string>
#include <string_view>

namespace trimpot::live {

/// Writes a whole file, or throws `InputError`.
void writeFile(const std::string& path, std::string_view bytes);

/// Puts what could not be saved in its place into the user's cache or, if that disk is full too, the runtime folder.
/// Gives its path there; empty if neither took it.
std::string rescue(const std::string& name, std::string_view bytes);

}  // namespace trimpot::live
