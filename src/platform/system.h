// What differs between operating systems and is known when compiling.
#pragma once

#include <string_view>

namespace trimpot {

#if defined(_WIN32)
constexpr bool isWindows = true;
constexpr std::string_view systemName = "Windows";
constexpr std::string_view programEnding = ".exe";
constexpr char listSeparator = ';';  ///< Between the folders of a variable such as PATH.
#else
constexpr bool isWindows = false;
constexpr std::string_view systemName = "Linux";
constexpr std::string_view programEnding;
constexpr char listSeparator = ':';
#endif

}  // namespace trimpot
