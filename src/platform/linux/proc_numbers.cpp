#include "platform/linux/proc_numbers.h"

#include <dirent.h>

#include <charconv>
#include <memory>

namespace trimpot {

int leadingNumber(std::string_view text) {
  int number = -1;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

std::vector<int> numbersIn(const char* folder) {
  std::vector<int> numbers;
  // Each activation comes here, and a directory_iterator takes ten times the instructions.
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(::opendir(folder), ::closedir);
  while (const dirent* entry = listing ? ::readdir(listing.get()) : nullptr) {
    if (const int number = leadingNumber(entry->d_name); number >= 0) numbers.push_back(number);
  }
  return numbers;
}

}  // namespace trimpot
