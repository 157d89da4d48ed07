#include "io/audio/decoders.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "io/audio/fields.h"
#include "io/audio/pcm.h"
#include "io/audio/sound_file.h"
#include "io/audio/speakers.h"

namespace trimpot {
namespace {

constexpr std::size_t bufferBytes = 1 << 17;

void raiseSamples(char* bytes, std::size_t count, int shift) {
  for (std::uint32_t word = 0; count > 0; --count, bytes += sizeof word) {
    std::memcpy(&word, bytes, sizeof word);
    word <<= shift;
    std::memcpy(bytes, &word, sizeof word);
  }
}

// What all decoders do: hand out a buffer of interleaved samples, and notice an early end.
class BufferedSource : public AudioSource {
 public:
  AudioFormat format() const final { return format_; }
  std::optional<Frames> length() const final { return length_; }

  std::size_t read(std::span<float* const> channels, std::size_t frames) final {
    const auto frameBytes = bytesOf(stored_) * channels.size();
    for (std::size_t c = 0; c < order_.size(); ++c) reordered_[c] = channels[order_[c]];
    if (!order_.empty()) channels = reordered_;
    std::size_t done = 0;
    while (done < frames) {
      if (end_ - begin_ < frameBytes && !refill()) break;
      const auto count = std::min(frames - done, (end_ - begin_) / frameBytes);
      if (shift_ != 0) raiseSamples(bytes() + begin_, count * channels.size(), shift_);
      decodePcm(stored_, bytes() + begin_, channels, done, count);
      begin_ += count * frameBytes;
      done += count;
    }
    given_ += static_cast<Frames>(done);
    if (done < frames) atEnd(given_);
    return done;
  }

 protected:
  BufferedSource(std::string name, Warn warn) : name_(std::move(name)), warn_(std::move(warn)) {}

  /// Gives the number of bytes stored, which is 0 only at the end.
  virtual std::size_t fill(std::span<char> into) = 0;

  virtual void atEnd(Frames frames) {
    if (isDamaged_ || frames < promised_) warnCutShort(frames);
  }

  void setLayout(const PcmLayout& layout) {
    const auto& format = layout.format;
    if (format.channels < 1 || format.channels > limits::audioChannels) {
      fail("{}: it has {} channels, and trimpot takes 1 to {}", name_, format.channels, limits::audioChannels);
    }
    if (format.rate < 1 || format.rate > limits::audioRate) {
      fail("{}: its rate is {} Hz, and trimpot takes 1 to {} Hz", name_, format.rate, limits::audioRate);
    }
    format_ = format;
    stored_ = layout.stored;
    shift_ = layout.shift;
  }

  void takeVorbisOrder() {
    order_ = vorbisOrder(format_.channels);
    reordered_.resize(order_.size());
  }

  std::size_t storedFrameBytes() const { return bytesOf(stored_) * static_cast<std::size_t>(format_.channels); }

  void warnOnce(const Diagnostic& warning) {
    if (const auto warn = std::exchange(warn_, {})) warn(warning);
  }

  void warnCutShort(Frames frames) {
    const auto clock = [&](Frames count) { return formatClock(static_cast<double>(count) / format_.rate); };
    const bool knowsLength = promised_ > frames && promised_ < limits::seconds * format_.rate;
    warnOnce(
        {Code::damagedFile, fmt::format("{} is cut short or damaged: the sound ends at {}{}. What is there is used",
                                        name_, clock(frames), knowsLength ? " of " + clock(promised_) : "")});
  }

  const std::string name_;
  std::optional<Frames> length_;
  Frames promised_ = 0;  // By the header.
  Frames given_ = 0;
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
  int shift_ = 0;
  std::vector<std::size_t> order_;
  std::vector<float*> reordered_;
  std::vector<float> buffer_ = std::vector<float>(bufferBytes / sizeof(float));
  std::size_t begin_ = 0, end_ = 0;
  bool hasEnded_ = false;
};

class PcmFileSource final : public BufferedSource {
 public:
  PcmFileSource(const ByteReader& file, const AudioPart& part, const PcmLayout& layout, const std::string& name,
                Warn warn)
      : BufferedSource(name, std::move(warn)),
        input_(file.from(part.bytes.extents.front().start)),
        rest_(part.bytes.extents.front().size) {
    setLayout(layout);
    promised_ = part.statedFrames;
    const auto frames = static_cast<Frames>(rest_ / storedFrameBytes());
    length_ = frames;
    if (frames < promised_) warnCutShort(frames);
  }

  bool skipsAtOnce() const override { return given_ == 0; }
  void skip(Frames frames) override {
    if (!skipsAtOnce()) return AudioSource::skip(frames);
    given_ = std::clamp<Frames>(frames, 0, *length_);
    rest_ -= input_.skip(given_ * storedFrameBytes());
  }

 private:
  std::size_t fill(std::span<char> into) override {
    const auto count = input_.read(into.first(std::min<std::uint64_t>(into.size(), rest_)));
    rest_ -= count;
    return count;
  }

  ByteReader input_;
  std::uint64_t rest_;
};

class PipedWavSource final : public BufferedSource {
 public:
  PipedWavSource(ByteReader& pipe, const wav::Header& header, const Warn& warn)
      : BufferedSource(pipe.name(), warn), pipe_(pipe), data_(pipe, header, warn) {
    setLayout(header.pcm.value_or(PcmLayout{}));
    promised_ = static_cast<Frames>(header.dataBytes.value_or(0) / storedFrameBytes());
    if (header.dataBytes) length_ = promised_;
  }

 private:
  std::size_t fill(std::span<char> into) override {
    return pipe_.read(into.first(std::min<std::uint64_t>(into.size(), data_.available())));
  }

  ByteReader& pipe_;
  wav::DataChunk data_;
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

class LibrarySource final : public BufferedSource {
 public:
  LibrarySource(ByteReader file, const AudioPart& part, const std::string& name, Warn warn)
      : BufferedSource(name, std::move(warn)), file_(std::move(file)), sound_(file_.descriptor(), part.bytes, info_) {
    if (!sound_.get()) return;
    setLayout({{info_.channels, info_.samplerate, samplesOf(info_.format), part.mask}, SampleFormat::float32});
    if (part.kind == AudioPart::Kind::other) unsurveyed_ = part.bytes.extents.front();
    if (part.isInVorbisOrder) takeVorbisOrder();
    if (info_.frames >= 0 && info_.frames < SF_COUNT_MAX) length_ = info_.frames;
    if (part.statedFrames > 0) length_ = part.statedFrames;
    promised_ = length_.value_or(0);
    isDamaged_ = part.isDamaged || logTellsOfCut();
  }

  const SoundFile& sound() const { return sound_; }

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
        if (declared && declared->number > 0 && declared->number < placeholder) return true;
      }
      log.remove_prefix(std::min(line.size() + 1, log.size()));
    }
    return false;
  }

  std::size_t fill(std::span<char> into) override {
    auto wanted = static_cast<sf_count_t>(into.size() / storedFrameBytes());
    // The MP3 decoder drops all of a read that meets damage, so it gets no more than one of its frames.
    if ((info_.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG) wanted = std::min<sf_count_t>(wanted, 1152);
    // libsndfile would read past the samples, which hides what follows them.
    if (unsurveyed_ && length_) wanted = std::min<sf_count_t>(wanted, *length_ - decoded_);
    const auto frames = sf_readf_float(sound_.get(), reinterpret_cast<float*>(into.data()), wanted);
    if (sound_.systemError() != 0) fail("{}: cannot be read: {}", name_, sound_.problem());
    decoded_ += std::max<sf_count_t>(frames, 0);
    hasErred_ = hasErred_ || sf_error(sound_.get()) != SF_ERR_NO_ERROR;
    return static_cast<std::size_t>(std::max<sf_count_t>(frames, 0)) * storedFrameBytes();
  }

  void atEnd(Frames frames) override {
    const bool isFlac = (info_.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC;
    if (hasErred_ && isFlac && frames == promised_)
      warnOnce(
          {Code::damagedFile,
           fmt::format("{} is damaged, or has bytes after its sound that are not audio. What can be decoded is used",
                       name_)});
    isDamaged_ = isDamaged_ || hasErred_;
    if (promised_ > 0 && frames > promised_) warnOnce(longerThanStated(name_));
    BufferedSource::atEnd(frames);
    if (const auto bytes = unusedBytes()) warnOnce(strayBytesIn(name_, bytes));
  }

  // In a format that is not surveyed: what follows the samples, unless it is padding or a chunk.
  std::uint64_t unusedBytes() const {
    if (!unsurveyed_) return 0;
    auto rest = file_.from(unsurveyed_->start + sound_.position());
    const auto next = rest.peek(64);
    const bool isChunk = startsWithChunkId(next) && !isPlainText(next) && next.find('\0') < 12;
    return rest.position() + 128 > unsurveyed_->end() || isAllZero(next) || isChunk
               ? 0
               : unsurveyed_->end() - rest.position();
  }

  ByteReader file_;
  SF_INFO info_{};
  SoundFile sound_;
  std::optional<Extent> unsurveyed_;
  Frames decoded_ = 0;
  bool hasErred_ = false;
};

void addLibraryTags(SNDFILE* sound, AudioMetadata& metadata) {
  for (const auto& [id, key] : {std::pair{SF_STR_TITLE, "TITLE"},
                                {SF_STR_ARTIST, "ARTIST"},
                                {SF_STR_ALBUM, "ALBUM"},
                                {SF_STR_COMMENT, "COMMENT"},
                                {SF_STR_DATE, "DATE"},
                                {SF_STR_GENRE, "GENRE"},
                                {SF_STR_TRACKNUMBER, "TRACKNUMBER"},
                                {SF_STR_COPYRIGHT, "COPYRIGHT"}}) {
    if (const char* value = sf_get_string(sound, id)) metadata.addTag(key, value);
  }
}

}  // namespace

Decoder decodePart(const ByteReader& file, const AudioPart& part, const std::string& name, const Warn& warn,
                   AudioMetadata* metadata) {
  if (part.pcm) return {std::make_unique<PcmFileSource>(file, part, *part.pcm, name, warn)};
  auto source = std::make_unique<LibrarySource>(file.from(0), part, name, warn);
  if (!source->sound().get()) return {nullptr, source->sound().problem()};
  if (metadata && part.kind == AudioPart::Kind::other) addLibraryTags(source->sound().get(), *metadata);
  return {std::move(source)};
}

std::unique_ptr<AudioSource> decodePipedWav(ByteReader& pipe, const wav::Header& header, const Warn& warn) {
  return std::make_unique<PipedWavSource>(pipe, header, warn);
}

}  // namespace trimpot
