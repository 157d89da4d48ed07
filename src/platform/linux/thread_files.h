// A thread's files in /proc.
#pragma once

#include <array>
#include <string_view>

#include "platform/descriptor.h"

namespace trimpot {

using ThreadText = std::array<char, 64>;

Descriptor openThreadFile(int id, const char* name);
/// As much of its start as fits in `text`. Empty once the thread has ended.
std::string_view readThreadFile(const Descriptor& file, ThreadText& text);
/// Takes the text of the file "syscall".
bool isSleepCall(std::string_view call);

}  // namespace trimpot
