#include "bindings.h"
#include "formats/preset_file.h"
#include "interchange/presets/preset_reader.h"
#include "io/audio/audio_file.h"
#include "io/audio/byte_reader.h"
#include "io/audio/whole_audio.h"
#include "io/input_file.h"
#include "platform/output_file.h"
#include "project/options.h"

namespace trimpot::python {
namespace {

using Warnings = std::vector<Message>;

Warn collectInto(Warnings& warnings) {
  return [&warnings](const Diagnostic& warning) { warnings.push_back(messageOf(warning)); };
}

// With `bytes`, the path is only a name for messages.
auto readAudio(const Path& path, const std::optional<nb::bytes>& bytes, std::optional<int> wantedRate) {
  Warnings warnings;
  const auto content = bytes ? std::string_view(bytes->c_str(), bytes->size()) : "";
  auto samples = std::make_unique<std::vector<float>>();
  std::size_t channels = 0;
  int rate = 0;
  {
    const ReleasedGil released;
    auto source = bytes ? openAudioBytes(content, path, collectInto(warnings)) : openAudio(path, collectInto(warnings));
    if (wantedRate) source = resampled(std::move(source), *wantedRate);
    Audio audio = readWhole(*source);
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
  return std::tuple(nb::ndarray<nb::numpy, float, nb::ndim<2>>(data, {channels, held->size() / channels}, owner), rate,
                    warnings);
}

// With `toBytes`, the path is only a name, and the file's bytes are given back.
auto writeAudio(const Path& path, bool toBytes, const AudioIn& samples, int rate,
                const std::optional<std::string>& sampleFormat, std::optional<double> quality, bool dither) {
  Warnings warnings;
  std::string bytes;
  {
    const ReleasedGil released;
    WriteOptions options{.quality = quality, .dither = dither};
    if (sampleFormat)
      options.sampleFormat =
          withPlace([] { return option("sample_format"); }, [&] { return sampleFormatOf(*sampleFormat); });
    Audio audio{rate};
    for (std::size_t i = 0; i < samples.shape(0); ++i)
      audio.channels.emplace_back(samples.data() + i * samples.shape(1), samples.data() + (i + 1) * samples.shape(1));
    auto file = toBytes ? OutputFile(scratchFile(path), path) : OutputFile(path);
    auto copy = toBytes ? duplicateOf(file.descriptor()) : Descriptor();
    writeWhole(std::move(file), audio, options, collectInto(warnings));
    if (toBytes) bytes = ByteReader(std::move(copy), path).from(0).peek(SIZE_MAX);
  }
  return std::pair(bytesOf(bytes), warnings);
}

}  // namespace

void bindFiles(nb::module_& module) {
  module.def("read_audio", readAudio, nb::arg(), nb::arg().none(), nb::arg().none());
  module.def("write_audio", writeAudio, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
             nb::arg());
  module.def("is_writable_audio_name", [](const Path& path) { return isWritableAudioName(path.string()); });
  module.def("read_preset", [](const Path& path) { return bytesOf(readPresetBytes(path)); });
  module.def("write_preset",
             [](const Path& path, const nb::bytes& bytes) { writePreset(parsePreset(stringOf(bytes), path), path); });
  module.def("write_file", [](const Path& path, const nb::bytes& bytes) {
    OutputFile file(path);
    file.write({bytes.c_str(), bytes.size()});
    file.commit();
  });
}

}  // namespace trimpot::python
