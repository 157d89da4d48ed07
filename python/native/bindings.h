// trimpot._native: the engine's own values and calls. The package's Python files give them their public shape.
#pragma once

#include <thread>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "base/diagnostic.h"
#include "path.h"

namespace trimpot::python {

namespace nb = nanobind;
using Path = fs::path;
using Pairs = std::vector<std::pair<std::string, std::string>>;
using AudioIn = nb::ndarray<const float, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

/// Lets other threads run Python while it lives.
class ReleasedGil {
 public:
  ReleasedGil() = default;
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    try {
      PyEval_RestoreThread(thread_);
    } catch (...) {
      // As it exits, Python before 3.14 ends a daemon thread here by unwinding it, which would abort the process.
      for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }

 private:
  PyThreadState* thread_ = PyEval_SaveThread();
};
using WithoutGil = nb::call_guard<ReleasedGil>;

inline std::string stringOf(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
inline nb::bytes bytesOf(const std::string& bytes) { return nb::bytes(bytes.data(), bytes.size()); }

/// An array of (channels, frames) that owns the samples.
inline auto arrayOf(std::unique_ptr<float[]> samples, std::size_t channels, std::size_t frames) {
  float* data = samples.get();
  const nb::capsule owner(samples.release(), [](void* all) noexcept { delete[] static_cast<float*>(all); });
  return nb::ndarray<nb::numpy, float>(data, {channels, frames}, owner);
}

/// A diagnostic's text, code and field.
using Message = std::tuple<std::string, std::string, std::string>;
Message messageOf(const Diagnostic& diagnostic);
inline Warn collectInto(std::vector<Message>& warnings) {
  return [&warnings](const Diagnostic& warning) { warnings.push_back(messageOf(warning)); };
}
/// Gives each as a `RenderWarning`, which may raise.
void warn(const std::vector<Message>& warnings);
/// [without the GIL] On the main thread: runs the handlers of signals that have come, and throws what they raise.
void heedSignals();

void bindDocument(nb::module_& module);
void bindDescription(nb::module_& module);
void bindEngine(nb::module_& module);
void bindLive(nb::module_& module);
void bindBatch(nb::module_& module);
void bindFiles(nb::module_& module);

}  // namespace trimpot::python
