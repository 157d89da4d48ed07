#pragma once

#include <string_view>
#include <vector>

namespace trimpot {

/// The number that a name or a line in /proc starts with, or -1.
int leadingNumber(std::string_view text);

/// The threads or descriptors that a folder of /proc lists.
std::vector<int> numbersIn(const char* folder);

}  // namespace trimpot
