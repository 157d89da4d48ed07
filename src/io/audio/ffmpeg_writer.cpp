#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "io/audio/ffmpeg.h"
#include "io/audio/fields.h"
#include "io/audio/id3.h"
#include "io/audio/pcm.h"
#include "io/audio/speakers.h"
#include "io/audio/video.h"
#include "io/audio/wav.h"

namespace trimpot::ffmpeg {
namespace {

// Takes the tags and markers that the container has a place for, as a chunk that ffmpeg reads.
std::string takeTags(AudioMetadata& metadata, std::string_view ending) {
  constexpr auto inM4a =
      std::to_array<std::string_view>({"TITLE", "ARTIST", "ALBUM", "ALBUMARTIST", "COMPOSER", "DATE", "COMMENT",
                                       "GENRE", "COPYRIGHT", "TRACKNUMBER", "DISCNUMBER", "DESCRIPTION"});
  if (ending == ".aac") return {};
  AudioMetadata taken{.rate = metadata.rate};
  const bool holdsAny = ending == ".webm" || ending == ".mkv";
  if (holdsAny) {
    timecodeToTag(metadata);
    loopToTags(metadata);
  }
  std::erase_if(metadata.tags, [&](const AudioMetadata::Tag& tag) {
    const bool fits = holdsAny || std::ranges::count(inM4a, tag.key) > 0;
    if (fits) taken.tags.push_back(tag);
    return fits;
  });
  if (holdsAny) taken.markers = std::exchange(metadata.markers, {});
  auto tag = id3::write(taken);
  tag.append(tag.size() % 2, 0);
  return tag.empty() ? "" : "id3 " + littleBytes(tag.size()) + tag;
}

bool holdsPcm(std::string_view ending) { return ending == ".mov" || ending == ".mkv"; }

Arguments muxerFor(std::string_view ending, int rate) {
  if (ending == ".m4a" || ending == ".aac") return {"-f", ending == ".m4a" ? "ipod" : "adts"};
  if (ending == ".webm" || ending == ".mkv") return {"-f", ending == ".webm" ? "webm" : "matroska"};
  // Where each track starts and ends would otherwise be rounded to milliseconds.
  return {"-movie_timescale", std::to_string(rate), "-f", ending == ".mov" ? "mov" : "mp4"};
}

Arguments encoderFor(std::string_view ending, AudioFormat format, const Encoding& encoding) {
  constexpr std::array pcm{"pcm_s16le", "pcm_s16le", "pcm_s24le", "pcm_s32le", "pcm_f32le", "pcm_f64le"};
  if (holdsPcm(ending)) return {"-c:a:0", pcm.at(static_cast<std::size_t>(format.samples))};
  // From 32 to 128 kbit/s a channel, and less at low rates, which the encoders would refuse.
  const double quality = encoding.quality.value_or(0.6);
  const double bits = std::min(32'000 + 96'000 * quality, 5.0 * format.rate) * format.channels;
  const auto bitrate = std::to_string(encoding.bitrate.value_or(std::lround(bits)));
  if (ending != ".webm") return {"-c:a:0", "aac", "-b:a:0", bitrate};
  // Opus would change any other rate.
  if (format.rate == 48000) {
    // Left to choose, ffmpeg puts 5 and 7 channels in the wrong order.
    const char* family = format.channels > 8 ? "255" : format.channels > 2 ? "1" : "0";
    return {"-c:a:0", "libopus", "-mapping_family", family, "-b:a:0", bitrate};
  }
  if (encoding.bitrate) return {"-c:a:0", "libvorbis", "-b:a:0", bitrate};
  return {"-c:a:0", "libvorbis", "-q:a:0", std::to_string(std::lround(10 * quality))};
}

// Collects a WAV file, which ffmpeg encodes at the end. It must be able to seek in its output.
class Writer final : public AudioWriter {
 public:
  Writer(OutputFile& file, std::string_view ending, AudioFormat format, const Encoding& encoding, std::string chunks)
      : file_(file),
        ending_(ending),
        format_(format),
        encoding_(encoding),
        chunks_(std::move(chunks)),
        wav_(scratchFile(file.path())) {
    format_.samples = holdsPcm(ending) ? std::max(format.samples, SampleFormat::int16) : SampleFormat::float32;
    if (format.channels > 2 && !holdsPcm(ending))
      format_.mask = impliedMask(format.channels);  // Any other might be mixed into this.
    headerSize_ = wav::header({format_}, chunks_).size();
  }

  // What the container makes of it is found out before the render, on a moment of silence.
  void copyFrom(const Video& video, const Warn& warn) {
    constexpr std::uint64_t trialFrames = 4096;
    const std::string silence(trialFrames * frameBytesOf(format_), 0);
    store(wav::header({format_, silence.size()}, chunks_) + silence, 0);
    video_ = video;
    if (tryBriefly()) keepWhatFits(video, warn);
    makeUpForDelay();
  }

  AudioFormat format() const override { return format_; }

  void write(std::span<const float* const> channels, std::size_t frames) override {
    const std::size_t size = frames * frameBytesOf(format_);
    floats_.resize(size / sizeof(float) + 1);
    auto* bytes = reinterpret_cast<char*>(floats_.data());
    encodePcm(format_.samples, bytes, channels, 0, frames);
    if (!holdsPcm(ending_)) {
      for (float& sample : floats_) sample = std::isnan(sample) ? 0 : std::clamp(sample, -4.0F, 4.0F);
    }
    store({bytes, size}, headerSize_ + dataBytes_);
    dataBytes_ += size;
  }

  void finish() override {
    store(wav::header({format_, dataBytes_}, chunks_), 0);
    truncateAt(wav_.get(), headerSize_ + dataBytes_);
    // A picture may be too large for the temporary folder.
    const bool isDirect = video_ && !file_.isStream();
    auto encoded = isDirect ? duplicateOf(file_.descriptor()) : scratchFile(file_.path());
    if (const auto complaint = encode(encoded, {})) failEncoding(*complaint);
    if (!isDirect) ByteReader(std::move(encoded), file_.path()).from(0).copyTo(file_);
  }

 private:
  void keepWhatFits(const Video& video, const Warn& warn) {
    std::erase_if(video_->streams, [](const auto& each) { return each.kind == Video::Kind::other; });
    if (const auto complaint = tryBriefly()) {
      video_.reset();
      if (const auto own = tryBriefly()) failEncoding(*own);
      fail(
          "{}: a {} file cannot hold the picture of {} as it is (ffmpeg: {}). Keep the input's ending, or write a .mkv",
          file_.path(), ending_, video.path, *complaint);
    }
    for (const Video::Stream& stream : video.streams) {
      if (stream.kind != Video::Kind::other) continue;
      auto& kept = video_->streams;
      const auto added = kept.insert(std::ranges::upper_bound(kept, stream.index, {}, &Video::Stream::index), stream);
      if (!tryBriefly()) continue;
      kept.erase(added);
      warn({Code::streamUnused,
            say("{} is written without stream {} of the input ({}), which ffmpeg cannot copy into a {} file",
                file_.path(), stream.index, stream.description, ending_)});
    }
  }

  // ffmpeg may move the picture against the sound, as some versions do in WebM by the coder's delay.
  void makeUpForDelay() {
    constexpr double rounding = 0.0006;  // Matroska counts in milliseconds.
    auto trial = scratchFile(file_.path());
    if (const auto complaint = encode(trial, {"-t", fmt::format("{:.3f}", std::max(video_->pictureDelay, 0.0) + 0.1)}))
      failEncoding(*complaint);
    const Starts starts = startsOf(program(), ByteReader(std::move(trial), file_.path()),
                                   ending_ == ".webm" || ending_ == ".mkv" ? "matroska" : "mov");
    const double moved = starts.picture - starts.sound - video_->pictureDelay;
    if (std::abs(moved) > rounding) video_->start += moved;
  }

  std::string program() const { return programFor(file_.path(), "writing it", "write a .wav"); }

  // These two give ffmpeg's complaint if it fails.
  std::optional<std::string> encode(const Descriptor& into, const Arguments& more) const {
    Arguments arguments = video_ ? video_->arguments() : Arguments();
    for (const Arguments& part : {encoderFor(ending_, format_, encoding_), muxerFor(ending_, format_.rate), more})
      arguments.insert(arguments.end(), part.begin(), part.end());
    arguments.insert(arguments.end(), {"-ar:a:0", std::to_string(format_.rate), "-fflags", "+bitexact", "-flags:a:0",
                                       "+bitexact", ChildProgram::outputPath});
    const auto errors = scratchFile(file_.path());
    ChildProgram child(program(), commandFor("wav", "level+error", arguments), {wav_.get(), into.get(), errors.get()});
    // Some versions end well though the disk was full.
    const bool isWhole = child.wait() && textIn(errors).find("Error writing trailer") == std::string::npos;
    return isWhole ? std::nullopt : std::optional(complaintIn(errors));
  }
  std::optional<std::string> tryBriefly() const { return encode(scratchFile(file_.path()), {"-t", "0.1"}); }

  [[noreturn]] void failEncoding(const std::string& complaint) const {
    fail("{}: ffmpeg cannot write {} channel{} at {} Hz as {} ({}). Write a {}", file_.path(), format_.channels,
         format_.channels == 1 ? "" : "s", format_.rate, ending_, complaint, video_ ? ".mkv" : ".wav");
  }

  void store(std::string_view bytes, std::uint64_t at) const {
    if (const int error = writeAt(wav_.get(), bytes, at))
      fail("{}: its temporary copy cannot be written: {}. Set TMPDIR, or write a .wav", file_.path(),
           std::strerror(error));
  }

  OutputFile& file_;
  std::string_view ending_;
  AudioFormat format_;
  Encoding encoding_;
  std::string chunks_;
  std::optional<Video> video_;
  Descriptor wav_;
  std::vector<float> floats_;
  std::uint64_t headerSize_ = 0, dataBytes_ = 0;
};

}  // namespace

void checkCanWrite(const std::string& path, std::string_view ending) {
  programFor(path, fmt::format("writing {}", ending), "write a .wav, .flac, .ogg, .opus or .mp3");
}

std::unique_ptr<AudioWriter> create(OutputFile& file, std::string_view ending, AudioFormat format,
                                    const Encoding& encoding, AudioMetadata& metadata, const Video* video,
                                    const Warn& warn) {
  if (video) metadata = {.rate = metadata.rate, .loops = metadata.loops};  // ffmpeg copies the rest.
  auto writer = std::make_unique<Writer>(file, ending, format, encoding, video ? "" : takeTags(metadata, ending));
  if (video) writer->copyFrom(*video, warn);
  return writer;
}

}  // namespace trimpot::ffmpeg
