#pragma once

#include "base/diagnostic.h"
#include "trimpot/error.h"

namespace trimpot {

/// Throws a diagnostic. An option is named by passing `option("key")` as an argument.
template <Code code = Code::badInput, class... Args>
[[noreturn]] void fail(Template<Args...> text, const Args&... args) {
  raise({code, say(text, args...)});
}

/// Runs `work`; bad input inside it is reported at the place that `place()` names, such as "sweep.csv:4".
template <class Place, class Work>
decltype(auto) withPlace(Place&& place, Work&& work) {
  try {
    return work();
  } catch (const InputError& error) {
    raise(diagnosticOf(error).at(place()));
  }
}

}  // namespace trimpot
