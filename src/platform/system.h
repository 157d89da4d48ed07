// What differs between operating systems and is known when compiling.
#pragma once

#include <string_view>

namespace trimpot {

#if defined(_WIN32)
constexpr bool isLinux = false, isWindows = true;
constexpr std::string_view systemName = "Windows";
constexpr std::string_view programEnding = ".exe";
constexpr char listSeparator = ';';  ///< Between the folders of a variable such as PATH.
#elif defined(__linux__)
constexpr bool isLinux = true, isWindows = false;
constexpr std::string_view systemName = "Linux";
constexpr std::string_view programEnding;
constexpr char listSeparator = ':';
#else
#error "trimpot runs on Linux and Windows. Another system needs its facts here, and a folder of its own beside them."
#endif

}  // namespace trimpot
