#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <deque>

#include "base/input_limits.h"
#include "base/text.h"
#include "io/audio/audio_file.h"
#include "io/audio/decoders.h"
#include "io/audio/ffmpeg.h"
#include "io/audio/fields.h"
#include "io/audio/id3.h"
#include "io/audio/mpeg.h"
#include "io/audio/wav_metadata.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

[[noreturn]] void failNotAudio(const std::string& name, std::string_view cause) {
  fail("{}: this is not audio that trimpot can read ({}). Give a WAV, FLAC, AIFF, Ogg, Opus or MP3 file", name, cause);
}

void refuseOtherKinds(ByteReader& input) {
  const auto bytes = input.peek(12);
  if (bytes.empty()) failNotAudio(input.name(), "it is empty");
  if (bytes.starts_with("MThd") || (bytes.starts_with("RIFF") && hasAt(bytes, 8, "RMID")))
    fail("{}: this is a MIDI file, not audio. To play it on an instrument, give it as {}", input.name(),
         option("midi"));
}

// Formats that libsndfile reads with no survey.
bool startsOtherFormat(std::string_view bytes) {
  const auto marks = {"RIFF",    "RIFX",     "RF64", "riff", "FORM",   "OggS", "caff", ".snd",    "dns.",
                      "NIST_1A", "Creative", " paf", "fap ", "MATLAB", "PVF1", "2BIT", "\x64\xa3"};
  return std::ranges::any_of(marks, [&](const char* mark) { return bytes.starts_with(mark); });
}

// An endless pipe of something else must not fill the disk.
bool mayBeAudio(ByteReader& pipe) {
  const auto bytes = pipe.peek(8 * mpeg::lookahead);
  if (startsPartOrTag(bytes) || startsOtherFormat(bytes) || bigField(bytes, 0, 2) >= 0xffe0 || ffmpeg::kindOf(bytes))
    return true;
  for (std::size_t at = 0; at < bytes.size() && at < 7 * mpeg::lookahead; ++at) {
    if (mpeg::resumes(bytes.substr(at))) return true;
  }
  return false;
}

// A file's parts, one after another, at the first one's rate.
class JoinedSource final : public AudioSource {
 public:
  JoinedSource(ByteReader input, Warn warn) : input_(std::move(input)), warn_(std::move(warn)) {}

  /// Gives what is wrong with the input, or an empty text.
  std::string open() {
    AudioMetadata metadata;
    if (!input_.isFile() && startPipedWav(metadata)) {
      format_ = current_->format();
      length_ = current_->length();
    } else if (auto problem = surveyRest(metadata); !problem.empty()) {
      return problem;
    }
    wav::interpretChunks(metadata);
    if (const auto mask = interpretTags(metadata, format_)) format_.mask = mask;
    if (std::popcount(format_.mask) != format_.channels) format_.mask = 0;
    if (!metadata.empty()) metadata_ = std::make_shared<const AudioMetadata>(std::move(metadata));
    if (!current_) startNextPart();
    return {};
  }

  AudioFormat format() const override { return format_; }
  std::optional<Frames> length() const override { return length_; }
  std::shared_ptr<const AudioMetadata> metadata() const override { return metadata_; }
  bool skipsAtOnce() const override { return current_ && started_ == 1 && parts_.empty() && current_->skipsAtOnce(); }
  void skip(Frames frames) override { skipsAtOnce() ? current_->skip(frames) : AudioSource::skip(frames); }

  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    std::size_t done = 0;
    while (current_) {
      places_.resize(static_cast<std::size_t>(current_->format().channels));
      for (std::size_t c = 0; c < places_.size(); ++c) places_[c] = channels[c] + done;
      const auto count = current_->read(places_, frames - done);
      for (std::size_t c = places_.size(); c < channels.size(); ++c) {
        for (std::size_t i = done; i < done + count; ++i) channels[c][i] = places_.size() == 1 ? channels[0][i] : 0;
      }
      done += count;
      if (done == frames) break;
      startNextPart();
    }
    return done;
  }

 private:
  void warn(const Diagnostic& warning) const {
    if (warn_) warn_(warning);
  }

  std::string nameOfPart(std::size_t number) const {
    return number == 1 ? input_.name() : fmt::format("{} (part {})", input_.name(), number);
  }

  bool startPipedWav(AudioMetadata& metadata) {
    const auto header = wav::peekHeader(input_);
    if (!header || !header->pcm) return false;
    wav::takeHeader(input_, *header, metadata);
    current_ = decodePipedWav(input_, *header, warn_);
    ++started_;
    return true;
  }

  std::string surveyRest(AudioMetadata& metadata) {
    if (!input_.isFile()) input_ = input_.spooled();
    Survey survey{warn_, started_};
    const auto start = input_.peek(32);
    const bool isFirst = started_ == 0;
    if (!isFirst || startsPartOrTag(start) || !startsOtherFormat(start)) surveyFile(input_, survey);
    if (isFirst && survey.parts.empty()) {
      surveyOtherFile(input_, survey);
      survey.strayBytes = 0;
    }
    for (AudioPart& part : survey.parts) {
      const auto name = nameOfPart(started_ + parts_.size() + 1);
      const auto [source, problem] =
          decodePart(input_, part, name, {}, parts_.empty() ? &survey.metadata : &survey.laterMetadata);
      if (source) {
        if (isFirst) include(*source);
        parts_.push_back(std::move(part));
      } else if (isFirst && parts_.empty()) {
        return problem;
      } else {
        warn({Code::damagedFile, fmt::format("{} cannot be decoded ({}), and is left out", name, problem)});
      }
    }
    if (survey.strayBytes > 0) warn(strayBytesIn(input_.name(), survey.strayBytes));
    metadata = std::move(survey.metadata);
    wav::interpretChunks(survey.laterMetadata);
    survey.laterMetadata.wavChunks.clear();
    if (!survey.laterMetadata.empty()) metadata.leftOut.insert("that of the files joined to the first");
    return {};
  }

  // The whole is as wide and as fine as its widest and finest part.
  void include(const AudioSource& part) {
    const auto [channels, rate, samples, mask] = part.format();
    if (parts_.empty()) {
      format_ = part.format();
      length_ = 0;
    }
    if (channels > format_.channels) std::tie(format_.channels, format_.mask) = std::pair(channels, mask);
    format_.samples = std::max(format_.samples, samples);
    const auto frames = part.length();
    length_ = frames && length_ && *length_ < INT64_MAX / 2 && *frames < INT64_MAX / 2
                  ? std::optional(*length_ + framesAtRate(*frames, rate, format_.rate))
                  : std::nullopt;
  }

  // What follows the samples in a pipe arrives after the output's header has been written.
  void continuePipe() {
    AudioMetadata late;
    wav::takeLastChunks(input_, late);
    while (id3::take(input_, late)) continue;
    wav::interpretChunks(late);
    std::erase_if(late.wavChunks, wav::isInterpreted);
    if (!late.empty() && started_ == 1) {
      warn({Code::metadataLost,
            fmt::format("{} has metadata after its sound, which a pipe delivers too late to be kept. Give a file",
                        input_.name())});
    }
    if (!input_.hasEnded() && !startPipedWav(late)) surveyRest(late);
  }

  void startNextPart() {
    current_.reset();
    if (!input_.isFile()) continuePipe();
    if (!current_ && !parts_.empty()) {
      auto [source, problem] = decodePart(input_, parts_.front(), nameOfPart(++started_), warn_);
      if (!source) failNotAudio(input_.name(), problem);
      current_ = std::move(source);
      parts_.pop_front();
    }
    if (!current_) return;
    const auto own = current_->format();
    if (own.channels > format_.channels) {
      fail("{}: it has {} channels, after {} before it. Give a file, not a pipe", nameOfPart(started_), own.channels,
           format_.channels);
    }
    if (own.channels == format_.channels && own.rate == format_.rate) return;
    if (!std::exchange(hasConverted_, true)) {
      warn({Code::downmixed,
            fmt::format("{} is several files joined, which differ in rate or channels. All are converted to {} Hz and "
                        "{} channel{}",
                        input_.name(), format_.rate, format_.channels, format_.channels == 1 ? "" : "s")});
    }
    current_ = resampled(std::move(current_), format_.rate);
  }

  ByteReader input_;
  Warn warn_;
  AudioFormat format_;
  std::optional<Frames> length_;
  std::shared_ptr<const AudioMetadata> metadata_;
  std::deque<AudioPart> parts_;  // Those still to come.
  std::size_t started_ = 0;
  std::unique_ptr<AudioSource> current_;
  std::vector<float*> places_;
  bool hasConverted_ = false;
};

}  // namespace

bool isAudioName(std::string_view path) {
  constexpr auto others = std::to_array<std::string_view>({".wave", ".bwf", ".rf64", ".w64", ".aifc", ".caf", ".au",
                                                           ".snd",  ".sph", ".voc",  ".oga", ".mp2",  ".m4b", ".3gp",
                                                           ".mka",  ".wma", ".wv",   ".ape", ".tta",  ".ac3", ".amr"});
  return isWritableAudioName(path) || isVideoName(path) ||
         std::ranges::any_of(others, [name = fold(path)](auto ending) { return name.ends_with(ending); });
}

std::unique_ptr<AudioSource> openAudio(const std::string& path, Warn warn) {
  return openAudio(openInput(path), path, std::move(warn));
}

std::unique_ptr<AudioSource> openAudioBytes(std::string_view bytes, const std::string& name, Warn warn) {
  auto copy = scratchFile(name);
  if (const int error = writeAt(copy.get(), bytes, 0)) fail("{}: cannot be copied: {}", name, std::strerror(error));
  return openAudio(std::move(copy), name, std::move(warn));
}

std::unique_ptr<AudioSource> openAudio(Descriptor stream, const std::string& name, Warn warn) {
  if (isTerminalDescriptor(stream.get())) fail("{}: this is a terminal. Pipe audio in, or give a file", name);
  ByteReader input(std::move(stream), name);
  refuseOtherKinds(input);
  if (!input.isFile()) {
    if (const auto header = wav::peekHeader(input); !header || !header->pcm) {
      if (!mayBeAudio(input)) failNotAudio(name, "it starts with no known header");
      input = input.spooled();
    }
  }
  std::optional<ffmpeg::Kind> kind;
  if (input.isFile()) {
    auto afterTags = input;
    while (id3::starts(afterTags.peek(10))) afterTags.skip(id3::sizeOfTag(afterTags));
    kind = ffmpeg::kindOf(afterTags.peek(mpeg::lookahead));
  }
  if (kind) return ffmpeg::open(std::move(input), *kind, std::move(warn));
  auto source = std::make_unique<JoinedSource>(std::move(input), std::move(warn));
  if (const auto problem = source->open(); !problem.empty()) failNotAudio(name, problem);
  return source;
}

}  // namespace trimpot
