#include "platform/linux/thread_files.h"

#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <string>

#include "platform/linux/proc_numbers.h"

namespace trimpot {

Descriptor openThreadFile(int id, const char* name) {
  return Descriptor(::open(("/proc/self/task/" + std::to_string(id) + '/' + name).c_str(), O_RDONLY | O_CLOEXEC));
}

std::string_view readThreadFile(const Descriptor& file, ThreadText& text) {
  const auto count = ::pread(file.get(), text.data(), text.size(), 0);
  return {text.data(), count > 0 ? static_cast<std::size_t>(count) : 0};
}

bool isSleepCall(std::string_view call) {
  const int number = leadingNumber(call);
  return number == SYS_clock_nanosleep || number == SYS_nanosleep;
}

}  // namespace trimpot
