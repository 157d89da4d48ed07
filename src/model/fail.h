#pragma once

#include <fmt/core.h>

#include <functional>
#include <string>

#include "trimpot/error.h"

namespace trimpot {

/// Takes a sentence for the user about something that did not stop the work.
using Warn = std::function<void(const std::string&)>;

template <class Kind = InputError, class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) {
  throw Kind(fmt::format(message, std::forward<Args>(args)...));
}

/// Runs `work`; bad input inside it is reported at the place that `place()` names, such as "sweep.csv:4".
template <class Place, class Work>
decltype(auto) withPlace(Place&& place, Work&& work) {
  try {
    return work();
  } catch (const InputError& error) {
    const std::string where = place();
    if (where.empty()) throw;
    fail("{}: {}", where, error.what());
  }
}

}  // namespace trimpot
