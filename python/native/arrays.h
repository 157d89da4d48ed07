// NumPy's arrays, to and from the engine.
#pragma once

#include <deque>

#include "bindings.h"
#include "client/arrays.h"

namespace trimpot::python {

/// The samples of a contiguous float32 array: (channels, samples), or (samples,). An `nb::ndarray` takes a tenth as
/// long to make as a small chunk takes to play.
class Floats {
 public:
  explicit Floats(nb::handle array, int access = 0) {
    if (PyObject_GetBuffer(array.ptr(), &view_, PyBUF_ND | access) != 0) throw nb::python_error();
  }
  Floats(const Floats&) = delete;
  Floats& operator=(const Floats&) = delete;
  ~Floats() { PyBuffer_Release(&view_); }

  float* data() const { return static_cast<float*>(view_.buf); }
  bool isFlat() const { return view_.ndim == 1; }
  std::size_t frames() const { return static_cast<std::size_t>(view_.shape[view_.ndim - 1]); }
  AudioInput addTo(Arrays& arrays, int rate, std::string name) const {
    std::vector<const float*> channels(isFlat() ? 1 : view_.shape[0]);
    for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = data() + i * frames();
    return arrays.add(std::move(channels), frames(), rate, std::move(name));
  }

 private:
  Py_buffer view_{};
};

/// Arrays that keep Python's objects alive.
struct HeldArrays {
  HeldArrays() = default;
  HeldArrays(const HeldArrays&) = delete;
  HeldArrays& operator=(const HeldArrays&) = delete;
  ~HeldArrays() = default;

  AudioInput add(nb::handle array, int rate, std::string name) {
    return array.is_none() ? AudioInput{} : held.emplace_back(array).addTo(arrays, rate, std::move(name));
  }

  Arrays arrays;
  std::deque<Floats> held;
};

}  // namespace trimpot::python
