// Reading and writing at any place in an open file.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "platform/descriptor.h"

namespace trimpot {

/// Some of a file's bytes.
struct Extent {
  std::uint64_t start = 0, size = 0;
  std::uint64_t end() const { return start + size; }
};

/// What is still to be read of a regular file; nothing for a pipe or a device.
std::optional<Extent> unreadExtent(int descriptor);

/// Where the next byte goes, if it can be written again later. Standard output may be a file too.
std::optional<std::uint64_t> mendablePlace(int descriptor);

Descriptor duplicateOf(int descriptor);
bool isTerminalDescriptor(int descriptor);

struct Transfer {
  std::size_t bytes = 0;
  int error = 0;  ///< The `errno`.
};

/// Fills `into`, unless the file ends first.
Transfer readAt(int descriptor, std::span<char> into, std::uint64_t offset);

/// These give the `errno`, or 0.
int writeAt(int descriptor, std::string_view bytes, std::uint64_t offset);
int truncateAt(int descriptor, std::uint64_t size);

/// A file with no name in the temporary folder, used in place of `name` where a format needs to seek.
Descriptor scratchFile(const std::string& name);

/// A path that opens the same file again, with a position of its own, even if the file has no name.
std::string pathOfOpenFile(int descriptor);

}  // namespace trimpot
