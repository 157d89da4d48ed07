#pragma once

#include "base/fail.h"
#include "io/audio/whole_audio.h"
#include "platform/worker.h"

namespace trimpot {

/// Runs `work`, and words what it throws for users of the library.
template <class Work>
decltype(auto) inLibrary(Work&& work) {
  try {
    return work();
  } catch (const Cancelled&) {
    throw;  // From a call in a user's callback.
  } catch (const Error& error) {
    raise(diagnosticOf(error), FrontEnd::library);
  } catch (const Stopped&) {
    throw Cancelled("the render was cancelled");
  }
}

/// Without `warn`, standard error.
Warn listenerOf(const std::function<void(const std::string&)>& warn);
void warnOnStandardError(const Diagnostic& warning);

}  // namespace trimpot
