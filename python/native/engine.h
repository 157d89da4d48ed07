#pragma once

#include "bindings.h"
#include "client/client.h"

namespace trimpot::python {

struct PythonEngine : Engine {
  PythonEngine();

  /// A new float32 array. Without `channels` it is flat.
  nb::object emptyAudio(std::optional<int> channels, std::size_t frames) const;

  std::atomic<bool> isCancelled{false};  ///< Every call raises from then on.
  int lastWidth = 0;                     ///< Of a mix.

 private:
  nb::object empty_, float32_;
};

/// A client for calls from Python: it heeds signals, and keeps warnings until it has the GIL.
class Loan {
 public:
  explicit Loan(PythonEngine& engine, bool spins = false);

  /// Runs `work` without the GIL.
  template <class Work>
  auto operator()(Work work) {
    const ReleasedGil released;
    return work(client);
  }
  /// The same, and then gives the warnings.
  template <class Work>
  auto warnAfter(Work work) {
    auto result = (*this)(work);
    warn(warnings);
    return result;
  }

  std::vector<Message> warnings;
  Client client;

 private:
  double nextLook_ = 0;
};

void bindDelivery(nb::module_& module, nb::class_<PythonEngine>& engine);
void bindListening(nb::module_& module, nb::class_<PythonEngine>& engine);
void bindMatching(nb::module_& module, nb::class_<PythonEngine>& engine);
void bindTakes(nb::module_& module, nb::class_<PythonEngine>& engine);

}  // namespace trimpot::python
