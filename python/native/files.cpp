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

// With `bytes`, the path is only a name for messages.
auto readAudio(const Path& path, const std::optional<nb::bytes>& bytes, std::optional<int> wantedRate) {
  std::vector<Message> warnings;
  const auto content = bytes ? std::string_view(bytes->c_str(), bytes->size()) : "";
  std::optional<ReleasedGil> released(std::in_place);
  auto source = bytes ? openAudioBytes(content, path, collectInto(warnings)) : openAudio(path, collectInto(warnings));
  if (wantedRate) source = resampled(std::move(source), *wantedRate);
  Audio audio = readWhole(*source);
  const std::size_t channels = audio.channels.size(), frames = audio.channels.front().size();
  auto samples = std::make_unique_for_overwrite<float[]>(channels * frames);
  for (std::size_t i = 0; i < channels; ++i)
    std::ranges::copy(std::exchange(audio.channels[i], {}), samples.get() + i * frames);
  released.reset();
  return std::tuple(arrayOf(std::move(samples), channels, frames), audio.rate, warnings);
}

// With `toBytes`, the path is only a name, and the file's bytes are given back.
auto writeAudio(const Path& path, bool toBytes, const AudioIn& samples, int rate,
                const std::optional<std::string>& sampleFormat, std::optional<double> quality, bool dither,
                const std::optional<std::string>& bitrate) {
  std::vector<Message> warnings;
  std::string bytes;
  {
    const ReleasedGil released;
    WriteOptions options{.quality = quality, .dither = dither};
    if (sampleFormat)
      options.sampleFormat =
          withPlace([] { return option("sample_format"); }, [&] { return sampleFormatOf(*sampleFormat); });
    if (bitrate) options.bitrate = withPlace([] { return option("bitrate"); }, [&] { return bitrateOf(*bitrate); });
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
             nb::arg(), nb::arg().none());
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
