#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace trimpot::live {

/// Writes a whole file, or throws `InputError`.
void writeFile(const std::string& path, std::string_view bytes);

/// Has `write` put what could not be saved in its place into the user's cache or, if that disk is full too, the runtime
/// folder. The path is `earlier`, if the caller has had one, or else one that nothing has. Gives it; empty if no place
/// took it.
std::string rescue(const std::string& name, const std::function<void(const std::string& path)>& write,
                   const std::string& earlier = {});

}  // namespace trimpot::live
