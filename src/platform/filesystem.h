// `fs`: std::filesystem, with paths that are UTF-8 strings on every system.
#pragma once

#if defined(_WIN32)
#include "platform/windows/filesystem.h"
#else
#include <filesystem>

namespace trimpot {
namespace fs = std::filesystem;
}
#endif
