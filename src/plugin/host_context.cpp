#include "plugin/host_context.h"

#include <utility>

namespace trimpot {

void HostContext::within(const std::string& inner, const std::string& track, const std::function<void()>& work) {
  place = inner;
  vitals.main().track = Label(track);
  const auto leave = [this] {
    place.clear();
    vitals.main().track = {};
  };
  try {
    work();
  } catch (const Error& error) {
    leave();
    raise(diagnosticOf(error).at(inner));
  }
  leave();
}

Diagnostic HostContext::placed(const Diagnostic& warning) const {
  return std::this_thread::get_id() == mainThread ? warning.at(place) : warning;
}

}  // namespace trimpot
