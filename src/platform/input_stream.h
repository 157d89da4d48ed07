// Reading a file, a pipe or a device from its front.
#pragma once

#include <span>
#include <string>

#include "platform/descriptor.h"

namespace trimpot {

/// Opens a file, pipe or device for reading. Throws `InputError` if it is missing, forbidden or a folder.
Descriptor openInput(const std::string& path);

/// Reads what has arrived, waiting for at least a byte; 0 is the end. `name` is for messages.
std::size_t readSome(const Descriptor& input, std::span<char> into, const std::string& name);

/// Whether it is a device other than a terminal, such as a disk.
bool isDevice(const Descriptor& input);
/// In bytes; 0 for a pipe.
std::size_t sizeOfFile(const Descriptor& input);

}  // namespace trimpot
