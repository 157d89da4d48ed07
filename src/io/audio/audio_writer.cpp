#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cmath>
#include <vector>

#include "base/input_limits.h"
#include "base/text.h"
#include "io/audio/audio_file.h"
#include "io/audio/dither.h"
#include "io/audio/pcm.h"
#include "io/audio/sound_file.h"
#include "io/audio/wav.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

struct Container {
  std::string_view ending;
  int type;
  int codec = 0;  // Set if it is lossy.
};

constexpr auto containers = std::to_array<Container>({
    {".wav", SF_FORMAT_WAV},
    {".flac", SF_FORMAT_FLAC},
    {".aiff", SF_FORMAT_AIFF},
    {".aif", SF_FORMAT_AIFF},
    {".ogg", SF_FORMAT_OGG, SF_FORMAT_VORBIS},
    {".mp3", SF_FORMAT_MPEG, SF_FORMAT_MPEG_LAYER_III},
});

const Container& containerOf(const OutputFile& file) {
  const auto name = fold(file.path());
  for (const auto& container : containers) {
    if (name.ends_with(container.ending)) return container;
  }
  if (file.isStream()) return containers.front();
  fail("{}: the name does not say which format to write. End it in .wav, .flac, .aiff, .ogg or .mp3", file.path());
}

// Where the next byte goes, if it can be written again later. Standard output may be a file too.
std::optional<off_t> mendablePlace(int descriptor) {
  struct stat status{};
  if (::fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return {};
  if ((::fcntl(descriptor, F_GETFL) & O_APPEND) != 0) return {};
  return ::lseek(descriptor, 0, SEEK_CUR);
}

class WavWriter final : public AudioWriter {
 public:
  WavWriter(OutputFile& file, AudioFormat format)
      : file_(file), format_(format), start_(mendablePlace(file.descriptor())) {
    const auto header = wav::header({format});
    filled_ = header.copy(buffer_.data(), header.size());
  }

  AudioFormat format() const override { return format_; }

  void write(std::span<const float* const> channels, std::size_t frames) override {
    const auto frameBytes = frameBytesOf(format_);
    for (std::size_t done = 0; done < frames;) {
      if (buffer_.size() - filled_ < frameBytes) flush();
      const auto count = std::min(frames - done, (buffer_.size() - filled_) / frameBytes);
      encodePcm(format_.samples, buffer_.data() + filled_, channels, done, count);
      filled_ += count * frameBytes;
      done += count;
    }
    dataBytes_ += frames * frameBytes;
  }

  void finish() override {
    flush();
    if (!start_) return;
    if (dataBytes_ % 2 != 0) file_.write(std::string(1, 0));
    if (const int error = writeAt(file_.descriptor(), wav::header({format_, dataBytes_}), *start_)) {
      file_.failWriting(error);
    }
  }

 private:
  void flush() { file_.write({buffer_.data(), std::exchange(filled_, 0)}); }

  OutputFile& file_;
  AudioFormat format_;
  std::optional<off_t> start_;
  std::vector<char> buffer_ = std::vector<char>(1 << 18);
  std::size_t filled_ = 0;
  std::uint64_t dataBytes_ = 0;
};

// libsndfile draws an Ogg stream's serial number from the clock. Gives the `errno`, or 0.
int fixOggSerial(int descriptor) {
  constexpr std::size_t serialAt = 14, checksumAt = 22, segmentsAt = 27, longestPage = segmentsAt + 255 * 256;
  std::vector<unsigned char> page(longestPage);
  for (off_t at = 0; ::pread(descriptor, page.data(), page.size(), at) >= off_t{segmentsAt};) {
    std::size_t size = segmentsAt + page[segmentsAt - 1];
    for (std::size_t i = 0; i < page[segmentsAt - 1]; ++i) size += page[segmentsAt + i];
    std::copy_n("trim", 4, &page[serialAt]);
    std::fill_n(&page[checksumAt], 4, 0);
    std::uint32_t checksum = 0;
    for (std::size_t i = 0; i < size; ++i) {
      checksum ^= std::uint32_t{page[i]} << 24;
      for (int bit = 0; bit < 8; ++bit) checksum = checksum << 1 ^ (checksum >> 31) * 0x04c11db7;
    }
    for (std::size_t i = 0; i < 4; ++i) page[checksumAt + i] = static_cast<unsigned char>(checksum >> 8 * i);
    if (const int error = writeAt(descriptor, {reinterpret_cast<char*>(page.data()), segmentsAt}, at)) return error;
    at += static_cast<off_t>(size);
  }
  return 0;
}

// libsndfile counts the padding byte, and what is left of the PEAK chunk that it first wrote, as samples of a short
// AIFF file. Gives the `errno`, or 0.
int fixAiffLengths(int descriptor, std::uint64_t dataBytes, std::size_t frameBytes) {
  std::string header(128, 0);
  if (::pread(descriptor, header.data(), header.size(), 0) < 0) return errno;
  const auto common = header.find("COMM"), sound = header.find("SSND");
  const auto set = [&](std::size_t at, std::uint64_t number) {
    for (std::size_t i = 0; i < 4; ++i) header.at(at + i) = static_cast<char>(number >> (24 - 8 * i));
  };
  header.resize(sound + 16);
  const auto size = header.size() + dataBytes + dataBytes % 2;
  set(4, size - 8);
  set(common + 10, dataBytes / frameBytes);
  set(sound + 4, dataBytes + 8);
  return ::ftruncate(descriptor, static_cast<off_t>(size)) == 0 ? writeAt(descriptor, header, 0) : errno;
}

AudioFormat nearest(AudioFormat format, const Container& container) {
  if (container.codec != 0) format.samples = SampleFormat::float32;
  if (container.type == SF_FORMAT_FLAC) format.samples = std::min(format.samples, SampleFormat::int24);
  return format;
}

SF_INFO infoOf(AudioFormat format, const Container& container) {
  constexpr std::array codecs{SF_FORMAT_PCM_S8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24,
                              SF_FORMAT_PCM_32, SF_FORMAT_FLOAT,  SF_FORMAT_DOUBLE};
  const int codec = container.codec != 0 ? container.codec : codecs.at(static_cast<std::size_t>(format.samples));
  return {.samplerate = format.rate, .channels = format.channels, .format = container.type | codec};
}

class LibraryWriter final : public AudioWriter {
 public:
  LibraryWriter(OutputFile& file, AudioFormat format, const Container& container, std::optional<double> quality)
      : file_(file),
        container_(container),
        format_(nearest(format, container)),
        info_(infoOf(format_, container)),
        scratch_(file.isStream() ? scratchFile(file.path()) : Descriptor()),
        sound_(descriptor(), 0, SFM_WRITE, info_) {
    if (sound_.get()) {
      sf_command(sound_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);  // It holds the time of writing.
      if (quality && container_.codec != 0) {
        double level = std::min(1 - *quality, 0.999);  // LAME's scale stops short of 1.
        sf_command(sound_.get(), SFC_SET_COMPRESSION_LEVEL, &level, sizeof level);
      }
      // Vorbis would start again at its first samples, and leak all that it had set up.
      if (container_.type != SF_FORMAT_OGG) startEncoder();
    }
    check();
  }

  AudioFormat format() const override { return format_; }

  void write(std::span<const float* const> channels, std::size_t frames) override {
    constexpr std::size_t mostAtOnce = 4096;  // The Vorbis encoder keeps a call's samples on the stack.
    const auto bits = 8 * bytesOf(format_.samples);
    for (std::size_t first = 0; first < frames; first += mostAtOnce) {
      const auto count = std::min(mostAtOnce, frames - first);
      const auto interleave = [&](auto& buffer, auto convert) {
        buffer.resize(count * channels.size());
        for (std::size_t c = 0; c < channels.size(); ++c) {
          for (std::size_t i = 0; i < count; ++i) buffer[i * channels.size() + c] = convert(channels[c][first + i]);
        }
        return buffer.data();
      };
      // libsndfile would scale floats by one step less than it does on reading, so it gets integers.
      const auto toInteger = [&](float sample) { return quantize(sample, bits) << (32 - bits); };
      const auto toFloat = [&](float sample) {
        return container_.codec == 0 ? sample : std::isnan(sample) ? 0 : std::clamp(sample, -4.0F, 4.0F);
      };
      const auto wanted = static_cast<sf_count_t>(count);
      const auto written = isFloat(format_.samples)
                               ? sf_writef_float(sound_.get(), interleave(floats_, toFloat), wanted)
                               : sf_writef_int(sound_.get(), interleave(integers_, toInteger), wanted);
      check(written == wanted);
    }
    dataBytes_ += frames * frameBytesOf(format_);
    if (container_.type == SF_FORMAT_AIFF && dataBytes_ > 0xffff0000) {
      fail("{}: AIFF holds up to 4 GB, and this is longer. Write a .wav or a .flac", file_.path());
    }
  }

  void finish() override {
    if (container_.type == SF_FORMAT_OGG && dataBytes_ == 0) {
      startEncoder();
      check();
    }
    sound_.close();
    int error = sound_.systemError();
    if (error == 0 && container_.type == SF_FORMAT_OGG) error = fixOggSerial(descriptor());
    if (error == 0 && container_.type == SF_FORMAT_AIFF)
      error = fixAiffLengths(descriptor(), dataBytes_, frameBytesOf(format_));
    if (error != 0) file_.failWriting(error);
    std::array<char, 1 << 16> piece{};
    while (const auto count = scratch_ ? readSome(scratch_, piece, file_.path()) : 0) {
      file_.write({piece.data(), count});
    }
  }

 private:
  int descriptor() const { return scratch_ ? scratch_.get() : file_.descriptor(); }

  // Encoders start with their header, and only then say what they cannot take.
  void startEncoder() { sf_command(sound_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0); }

  void check(bool isComplete = true) const {
    if (sound_.systemError() != 0) file_.failWriting(sound_.systemError());
    if (isComplete && sound_.get() && sf_error(sound_.get()) == SF_ERR_NO_ERROR) return;
    fail("{}: a {} file cannot hold {} channel{} at {} Hz ({}). Write a .wav", file_.path(), container_.ending,
         format_.channels, format_.channels == 1 ? "" : "s", format_.rate, sound_.problem());
  }

  OutputFile& file_;
  const Container& container_;
  AudioFormat format_;
  SF_INFO info_;
  Descriptor scratch_;
  SoundFile sound_;
  std::vector<float> floats_;
  std::vector<int> integers_;
  std::uint64_t dataBytes_ = 0;
};

}  // namespace

void checkAudioName(const OutputFile& file) { containerOf(file); }

std::unique_ptr<AudioWriter> createAudio(OutputFile& file, AudioFormat format, const Encoding& encoding,
                                         std::shared_ptr<const AudioMetadata> /*metadata*/, const Warn& warn) {
  const auto& container = containerOf(file);
  if (format.channels < 1 || format.channels > limits::audioChannels || format.rate < 1) {
    fail("{}: audio of {} channels at {} Hz cannot be written", file.path(), format.channels, format.rate);
  }
  if (encoding.quality && !(*encoding.quality >= 0 && *encoding.quality <= 1)) {
    fail<Code::outOfRange>("{} goes from 0 (smallest) to 1 (best); {} is outside that", option("quality"),
                           *encoding.quality);
  }
  const auto object = [&](const Phrase& text) { warn ? warn(text) : raise({Code::badInput, text}); };
  if (encoding.quality && container.codec == 0) {
    object(say("{} has no effect on {}, which is lossless. It is for .ogg, .opus and .mp3", option("quality"),
               file.path()));
  }
  if (std::popcount(format.mask) != format.channels) format.mask = 0;
  std::unique_ptr<AudioWriter> writer;
  if (container.type == SF_FORMAT_WAV) {
    writer = std::make_unique<WavWriter>(file, format);
  } else {
    writer = std::make_unique<LibraryWriter>(file, format, container, encoding.quality);
  }
  if (!encoding.dither) return writer;
  if (writer->format().samples <= SampleFormat::int24) return dithered(std::move(writer));
  object(say("{} has no effect on {}, whose samples are not rounded. Write WAV, FLAC or AIFF with int16 or int24 as {}",
             option("dither"), file.path(), option("sample_format")));
  return writer;
}

}  // namespace trimpot
