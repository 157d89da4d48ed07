#include "plugin/host_context.h"

#include <utility>

#include "base/no_denormals.h"

namespace trimpot {

void HostContext::within(const std::string& inner, const std::string& track, const std::function<void()>& work) {
  if (inner.empty() && track.empty()) return work();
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

void HostContext::runAudio(bool onMain, const std::function<void(Pulse&)>& task) {
  if (!onMain) return audioThread().run([&] { task(vitals.audio(0)); });
  const NoDenormals noDenormals;
  isPlayingOnMain = true;
  try {
    task(vitals.main());
  } catch (...) {
    isPlayingOnMain = false;
    throw;
  }
  isPlayingOnMain = false;
}

Diagnostic HostContext::placed(const Diagnostic& warning) const { return isMainThread() ? warning.at(place) : warning; }

}  // namespace trimpot
