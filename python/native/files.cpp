#include "base/input_limits.h"
#include "bindings.h"
#include "io/input_file.h"
#include "platform/output_file.h"
#include "trimpot/trimpot.h"

namespace trimpot::python {
namespace {

auto readAudio(const Path& path) {
  auto samples = std::make_unique<std::vector<float>>();
  std::size_t channels = 0;
  int rate = 0;
  {
    const ReleasedGil released;
    Audio audio = read(path);
    std::tie(channels, rate) = std::pair(audio.channels.size(), audio.rate);
    samples->reserve(channels * audio.channels.front().size());
    for (auto& channel : audio.channels) {
      samples->insert(samples->end(), channel.begin(), channel.end());
      channel = std::vector<float>();
    }
  }
  const auto* held = samples.get();
  float* data = samples->data();
  const nb::capsule owner(samples.release(), [](void* all) noexcept { delete static_cast<std::vector<float>*>(all); });
  return std::pair(nb::ndarray<nb::numpy, float, nb::ndim<2>>(data, {channels, held->size() / channels}, owner), rate);
}

void writeAudio(const Path& path, const AudioIn& samples, int rate) {
  const ReleasedGil released;
  Audio audio{rate};
  for (std::size_t i = 0; i < samples.shape(0); ++i)
    audio.channels.emplace_back(samples.data() + i * samples.shape(1), samples.data() + (i + 1) * samples.shape(1));
  write(path, audio);
}

}  // namespace

void bindFiles(nb::module_& module) {
  module.def("read_audio", readAudio);
  module.def("write_audio", writeAudio);
  module.def("read_preset",
             [](const Path& path) { return bytesOf(readWholeFile(path, limits::presetBytes, "a preset")); });
  module.def("write_file", [](const Path& path, const nb::bytes& bytes) {
    OutputFile file(path);
    file.write({bytes.c_str(), bytes.size()});
    file.commit();
  });
}

}  // namespace trimpot::python
