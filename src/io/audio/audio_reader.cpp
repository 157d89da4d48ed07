#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "io/audio/audio_file.h"
#include "io/audio/pcm.h"
#include "io/audio/sound_file.h"
#include "io/audio/wav.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

constexpr std::size_t bufferBytes = 1 << 17;

// What both readers do: hand out a buffer of interleaved samples, and notice an early end.
class BufferedSource : public AudioSource {
 public:
  AudioFormat format() const final { return format_; }
  std::optional<Frames> length() const final { return length_; }

  std::size_t read(std::span<float* const> channels, std::size_t frames) final {
    const auto frameBytes = bytesOf(stored_) * channels.size();
    std::size_t done = 0;
    while (done < frames) {
      if (end_ - begin_ < frameBytes && !refill()) break;
      const auto count = std::min(frames - done, (end_ - begin_) / frameBytes);
      decodePcm(stored_, bytes() + begin_, channels, done, count);
      begin_ += count * frameBytes;
      done += count;
    }
    given_ += static_cast<Frames>(done);
    if (done < frames && (isDamaged_ || given_ < promised_)) warnCutShort(given_);
    return done;
  }

 protected:
  BufferedSource(Descriptor file, std::string name, Warn warn)
      : file_(std::move(file)), name_(std::move(name)), warn_(std::move(warn)) {}

  /// Gives the number of bytes stored, which is 0 only at the end.
  virtual std::size_t fill(std::span<char> into) = 0;

  void setFormat(AudioFormat format, SampleFormat stored) {
    if (format.channels < 1 || format.channels > limits::audioChannels) {
      fail("{}: it has {} channels, and trimpot takes 1 to {}", name_, format.channels, limits::audioChannels);
    }
    if (format.rate < 1 || format.rate > limits::audioRate) {
      fail("{}: its rate is {} Hz, and trimpot takes 1 to {} Hz", name_, format.rate, limits::audioRate);
    }
    format_ = format;
    stored_ = stored;
  }

  void warnCutShort(Frames frames) {
    const auto clock = [&](Frames count) { return formatClock(static_cast<double>(count) / format_.rate); };
    const bool knowsLength = promised_ > frames && promised_ < limits::seconds * format_.rate;
    if (const auto warn = std::exchange(warn_, {})) {
      warn(fmt::format("{} is cut short or damaged: the sound ends at {}{}. What is there is used", name_,
                       clock(frames), knowsLength ? " of " + clock(promised_) : ""));
    }
  }

  const Descriptor file_;
  const std::string name_;
  std::optional<Frames> length_;
  Frames promised_ = 0;  // By the header.
  bool isDamaged_ = false;

 private:
  char* bytes() { return reinterpret_cast<char*>(buffer_.data()); }

  // A pipe may have stopped in the middle of a frame.
  bool refill() {
    if (hasEnded_) return false;
    std::memmove(bytes(), bytes() + begin_, end_ - begin_);
    end_ -= std::exchange(begin_, 0);
    const auto count = fill({bytes() + end_, bufferBytes - end_});
    end_ += count;
    hasEnded_ = count == 0;
    return !hasEnded_;
  }

  Warn warn_;
  AudioFormat format_;
  SampleFormat stored_{};
  std::vector<float> buffer_ = std::vector<float>(bufferBytes / sizeof(float));
  std::size_t begin_ = 0, end_ = 0;
  Frames given_ = 0;
  bool hasEnded_ = false;
};

class WavSource final : public BufferedSource {
 public:
  /// `present` is how many bytes follow the header, where that is known.
  WavSource(Descriptor file, const std::string& name, Warn warn, const wav::Layout& layout,
            std::optional<std::uint64_t> present)
      : BufferedSource(std::move(file), name, std::move(warn)),
        rest_(std::min(layout.dataBytes.value_or(UINT64_MAX), present.value_or(UINT64_MAX))) {
    setFormat(layout.format, layout.format.samples);
    const auto frameBytes = frameBytesOf(layout.format);
    promised_ = static_cast<Frames>(layout.dataBytes.value_or(0) / frameBytes);
    if (layout.dataBytes || present) length_ = static_cast<Frames>(rest_ / frameBytes);
    if (length_ && *length_ < promised_) warnCutShort(*length_);
  }

 private:
  std::size_t fill(std::span<char> into) override {
    const auto count = readSome(file_, into.first(std::min<std::uint64_t>(into.size(), rest_)), name_);
    rest_ -= count;
    return count;
  }

  std::uint64_t rest_;
};

SampleFormat samplesOf(int format) {
  switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
      return SampleFormat::int8;
    case SF_FORMAT_PCM_16:
    case SF_FORMAT_ALAC_16:
      return SampleFormat::int16;
    case SF_FORMAT_PCM_24:
    case SF_FORMAT_ALAC_20:
    case SF_FORMAT_ALAC_24:
      return SampleFormat::int24;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_ALAC_32:
      return SampleFormat::int32;
    case SF_FORMAT_DOUBLE:
      return SampleFormat::float64;
    default:
      return SampleFormat::float32;
  }
}

[[noreturn]] void failNotAudio(const std::string& name, std::string_view cause) {
  fail("{}: this is not audio that trimpot can read ({}). Give a WAV, FLAC, AIFF, Ogg or MP3 file", name, cause);
}

class LibrarySource final : public BufferedSource {
 public:
  LibrarySource(Descriptor file, off_t start, const std::string& name, Warn warn)
      : BufferedSource(std::move(file), name, std::move(warn)), sound_(file_.get(), start, SFM_READ, info_) {
    if (!sound_.get()) failNotAudio(name, sound_.problem());
    setFormat({info_.channels, info_.samplerate, samplesOf(info_.format)}, SampleFormat::float32);
    if (info_.frames >= 0 && info_.frames < SF_COUNT_MAX) length_ = info_.frames;
    promised_ = length_.value_or(0);
    // Only its last page tells how long an Ogg file is.
    isDamaged_ = logTellsOfCut() || ((info_.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && !length_);
  }

 private:
  // libsndfile shortens the length to what is there, and says so only in its log.
  bool logTellsOfCut() const {
    std::array<char, 4096> text{};
    sf_command(sound_.get(), SFC_GET_LOG_INFO, text.data(), text.size() - 1);
    for (std::string_view log = text.data(); !log.empty();) {
      const auto line = log.substr(0, log.find('\n'));
      const auto has = [&](std::string_view words) { return line.find(words) != std::string_view::npos; };
      if (has("(should be") && (has("SSND :") || has("data :"))) {
        constexpr double placeholder = 0x7e000000;  // sox writes a little more than this into a pipe.
        const auto declared = parseQuantity(line.substr(line.find(':') + 1));
        if (declared && declared->number < placeholder) return true;
      }
      if (has("lacks an end-of-stream") || has("Junk after the last page")) return true;
      log.remove_prefix(std::min(line.size() + 1, log.size()));
    }
    return false;
  }

  std::size_t fill(std::span<char> into) override {
    const auto frameBytes = sizeof(float) * static_cast<std::size_t>(info_.channels);
    auto wanted = static_cast<sf_count_t>(into.size() / frameBytes);
    // The MP3 decoder drops all of a read that meets damage, so it gets no more than one of its frames.
    if ((info_.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG) wanted = std::min<sf_count_t>(wanted, 1152);
    const auto frames = sf_readf_float(sound_.get(), reinterpret_cast<float*>(into.data()), wanted);
    if (sound_.systemError() != 0) fail("{}: cannot be read: {}", name_, sound_.problem());
    isDamaged_ = isDamaged_ || sf_error(sound_.get()) != SF_ERR_NO_ERROR;
    return static_cast<std::size_t>(std::max<sf_count_t>(frames, 0)) * frameBytes;
  }

  SF_INFO info_{};
  SoundFile sound_;
};

bool startsLikeAudio(std::string_view bytes) {
  const auto marks = {"RIFF", "RIFX", "RF64", "riff", "fLaC", "FORM", "OggS", "caff", ".snd"};
  return startsLikeMpeg(bytes) || std::ranges::any_of(marks, [&](const char* mark) { return bytes.starts_with(mark); });
}

// Decoders seek, so a pipe is first copied to disk, from the bytes that were already `taken`.
Descriptor spool(const Descriptor& pipe, std::string taken, const std::string& name) {
  if (!startsLikeAudio(taken)) failNotAudio(name, "it starts with no known header");
  auto copy = scratchFile(name);
  for (std::size_t size = 0; !taken.empty(); readMore(pipe, taken, bufferBytes, name)) {
    if (const int error = writeAt(copy.get(), taken, static_cast<off_t>(size))) {
      fail("{}: its temporary copy cannot be written: {}. Set TMPDIR, or pipe WAV", name, std::strerror(error));
    }
    size += taken.size();
    taken.clear();
    if (size > limits::spooledAudioBytes) {
      fail("{}: a pipe may carry up to {} MB of this format. Pipe WAV, which has no limit, or give a file", name,
           limits::spooledAudioBytes / limits::megabyte);
    }
  }
  return copy;
}

}  // namespace

std::unique_ptr<AudioSource> openAudio(const std::string& path, Warn warn) {
  return openAudio(openInput(path), path, std::move(warn));
}

std::unique_ptr<AudioSource> openAudioBytes(std::string bytes, const std::string& name, Warn warn) {
  auto copy = scratchFile(name);
  if (const int error = writeAt(copy.get(), bytes, 0)) fail("{}: cannot be copied: {}", name, std::strerror(error));
  return openAudio(std::move(copy), name, std::move(warn));
}

std::unique_ptr<AudioSource> openAudio(Descriptor stream, const std::string& name, Warn warn) {
  if (::isatty(stream.get()) != 0) fail("{}: this is a terminal. Pipe audio in, or give a file", name);
  struct stat status{};
  const bool isFile = ::fstat(stream.get(), &status) == 0 && S_ISREG(status.st_mode);
  const auto start = isFile ? ::lseek(stream.get(), 0, SEEK_CUR) : 0;
  auto size = isFile ? std::optional<std::uint64_t>(status.st_size - start) : std::nullopt;

  std::string taken;
  if (const auto layout = wav::readHeader(stream, size, taken, name)) {
    if (size) *size -= taken.size();
    return std::make_unique<WavSource>(std::move(stream), name, std::move(warn), *layout, size);
  }
  if (taken.empty()) failNotAudio(name, "it is empty");
  if (!isFile) stream = spool(stream, std::move(taken), name);
  return std::make_unique<LibrarySource>(std::move(stream), start, name, std::move(warn));
}

}  // namespace trimpot
