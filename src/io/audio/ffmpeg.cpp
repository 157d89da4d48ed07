#include "io/audio/ffmpeg.h"

#include <array>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <set>
#include <utility>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/audio/decoders.h"
#include "io/audio/fields.h"
#include "io/audio/id3.h"
#include "io/audio/pcm.h"
#include "io/audio/speakers.h"
#include "io/audio/wav.h"
#include "platform/child_program.h"

namespace trimpot::ffmpeg {
namespace {

using namespace std::string_view_literals;
using Arguments = std::vector<std::string>;

struct Signature {
  std::size_t at;
  std::string_view mark;
  Kind kind;
};
constexpr auto signatures = std::to_array<Signature>({
    {4, "ftyp", {"M4A or MP4", "mov"}},
    {4, "moov", {"QuickTime", "mov"}},
    {4, "mdat", {"QuickTime", "mov"}},
    {4, "wide", {"QuickTime", "mov"}},
    {0, "\x1a\x45\xdf\xa3", {"WebM or Matroska", "matroska"}},
    {0, "\x30\x26\xb2\x75\x8e\x66", {"WMA", "asf"}},
    {8, "AVI LIST", {"AVI", "avi"}},
    {0, "FLV\1", {"Flash video", "flv"}},
    {0, "\0\0\1\xba"sv, {"MPEG video", "mpeg"}},
    {0, "wvpk", {"WavPack", "wv"}},
    {0, "MAC ", {"Monkey's Audio", "ape"}},
    {0, "TTA1", {"True Audio", "tta"}},
    {0, "MPCK", {"Musepack", "mpc8"}},
    {0, "DSD ", {"DSD", "dsf"}},
    {0, "#!AMR", {"AMR", "amr"}},
    {0, "\x7f\xfe\x80\x01", {"DTS", "dts"}},
});

// ADTS has a short mark, so three frames in a row must have it.
bool startsAac(std::string_view bytes) {
  for (int i = 0; i < 3 && (i == 0 || !bytes.empty()); ++i) {
    const auto size = bigField(bytes, 3, 3) >> 5 & 0x1fff;
    if ((bigField(bytes, 0, 2) & 0xfff6) != 0xfff0 || size < 7) return false;
    bytes = slice(bytes, size);
  }
  return true;
}

std::string programFor(const std::string& name, std::string_view need, std::string_view otherWay) {
  auto path = findProgram("ffmpeg");
  if (path.empty())
    fail<Code::unsupported>("{}: {} needs ffmpeg, which is not on the PATH. Install ffmpeg, or {}", name, need,
                            otherWay);
  return path;
}

Arguments commandFor(std::string_view demuxer, std::string_view level, const Arguments& rest) {
  Arguments all{"-nostdin",
                "-hide_banner",
                "-nostats",
                "-y",
                "-v",
                std::string(level),
                "-protocol_whitelist",
                "fd,file,pipe",
                "-f",
                std::string(demuxer),
                "-i",
                ChildProgram::inputPath};
  all.insert(all.end(), rest.begin(), rest.end());
  return all;
}

// What a child wrote to a scratch file.
std::string textIn(const Descriptor& file) {
  const auto written = unreadExtent(file.get()).value_or(Extent{}).end();
  std::string text(std::min<std::uint64_t>(written, limits::audioMetadataBytes), 0);
  text.resize(readAt(file.get(), text, 0).bytes);
  return text;
}

// The first complaint, without the address of the decoder that made it.
std::string complaintIn(const Descriptor& errors) {
  auto text = textIn(errors);
  constexpr std::size_t levelBytes = 8;
  const auto level = std::min(text.find("[error] "), text.find("[fatal] "));
  text.erase(0, level == std::string::npos ? level : level + levelBytes);
  text.erase(std::min({text.find('\n'), text.size(), std::size_t{200}}));
  if (text.starts_with(ChildProgram::inputPath)) text.erase(0, text.find(' ') + 1);
  return printable(validUtf8(text));
}

// The lines of ffmpeg's metadata file, in which a backslash keeps the next character.
std::vector<std::string> linesOf(std::string_view text) {
  std::vector<std::string> lines(1);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\n') {
      lines.emplace_back();
    } else {
      lines.back() += text[text[i] == '\\' && i + 1 < text.size() ? ++i : i];
    }
  }
  return lines;
}

void readTags(std::string_view text, AudioMetadata& metadata) {
  double unit = 0, start = 0;
  std::size_t chapters = 0;
  for (const std::string_view line : linesOf(text)) {
    if (line == "[CHAPTER]") ++chapters;
    const auto key = line.substr(0, line.find('=')), value = slice(line, key.size() + 1);
    if (chapters == 0) {
      const auto name = fold(key);
      metadata.addTag(name == "track"          ? "TRACKNUMBER"
                      : name == "disc"         ? "DISCNUMBER"
                      : name == "album_artist" ? "ALBUMARTIST"
                                               : key,
                      value);
    } else if (key == "TIMEBASE") {
      const auto top = value.substr(0, value.find('/'));
      unit = parseNumber(top).value_or(0) / std::max(parseNumber(slice(value, top.size() + 1)).value_or(1), 1.0);
    } else if (key == "START" || key == "title") {
      if (key == "START") start = parseNumber(value).value_or(0) * unit;
      addChapter(metadata, chapters - 1, start, key == "title" ? value : "");
    }
  }
}

// ffmpeg stops after the first of several MP4 files, with no word.
bool isJoinedMp4(ByteReader file) {
  for (bool isFirst = true; file.rest() >= 16; isFirst = false) {
    const auto box = file.peek(16);
    if (!isFirst && hasAt(box, 4, "ftyp")) return true;
    const auto size = bigField(box, 0) == 1 ? bigField(box, 8, 8) : bigField(box, 0);
    if (size < 8) break;
    file.skip(size);
  }
  return false;
}

// A jump of over 20 ms in the time stamps becomes silence. One backwards, as between joined files, drops nothing.
constexpr const char* fillGaps =
    "asetpts='(N/SR+st(0,if(between(T-STARTT-N/SR-ld(0),0.02,3600),T-STARTT-N/SR,ld(0))))/"
    "TB',aresample=async=1:min_hard_comp=0.01";

// The log names the format that goes into the filters each time that they are set up.
bool changesFormat(std::string_view log) {
  std::set<std::string> formats;
  for (const std::string& line : linesOf(log)) {
    if (const auto start = line.find(" samplerate:"); start != std::string::npos) formats.insert(line.substr(start));
  }
  return formats.size() > 1;
}

// From a list of frames: how long after the first picture the sound begins.
double soundDelayIn(std::string_view frames) {
  std::array<double, 2> units{};
  std::array<std::optional<double>, 2> starts;
  for (const std::string& line : linesOf(frames)) {
    std::size_t stream = 0;
    long long first = 0, second = 0;  // NOLINT(google-runtime-int): as sscanf has them.
    // NOLINTBEGIN(cert-err34-c,bugprone-unchecked-string-to-number-conversion): ffmpeg wrote the numbers.
    if (std::sscanf(line.c_str(), "#tb %zu: %lld/%lld", &stream, &first, &second) == 3 && stream < 2 && second > 0)
      units[stream] = static_cast<double>(first) / static_cast<double>(second);
    if (std::sscanf(line.c_str(), "%zu, %lld, %lld", &stream, &first, &second) == 3 && stream < 2 && !starts[stream] &&
        second != INT64_MIN)
      starts[stream] = static_cast<double>(second) * units[stream];
    // NOLINTEND(cert-err34-c,bugprone-unchecked-string-to-number-conversion)
  }
  return std::clamp(starts[1].value_or(0) - std::max(starts[0].value_or(0), 0.0), 0.0, limits::seconds);
}

class Source final : public AudioSource {
 public:
  Source(ByteReader file, Kind kind, Warn warn)
      : file_(std::move(file)),
        kind_(kind),
        warn_(std::move(warn)),
        program_(programFor(file_.name(), fmt::format("reading {}", kind.name), "convert the file to WAV")),
        errors_(scratchFile(file_.name())) {
    AudioMetadata metadata;
    const auto samples = probe(metadata);
    if (kind.demuxer == "mov" && isJoinedMp4(file_) && warn_)
      warn_(
          {Code::damagedFile,
           fmt::format("{} is several files joined, which this format does not allow. Some of its sound may go unused",
                       file_.name())});
    auto ends = openPipe();
    child_ = std::make_unique<ChildProgram>(
        program_,
        commandFor(
            kind.demuxer, "level+verbose",
            {"-map", "0:a:0", "-map_metadata", "-1", "-af", fillGaps, "-c:a", "pcm_f32le", "-f", "wav", "pipe:1"}),
        ChildProgram::Streams{file_.descriptor(), ends.writing.get(), errors_.get()});
    ends.writing = Descriptor();
    pipe_ = std::make_unique<ByteReader>(std::move(ends.reading), file_.name());
    const auto header = wav::peekHeader(*pipe_);
    if (!header || !header->pcm) failDecoding();
    pipe_->skip(header->size);
    samples_ = decodePipedWav(*pipe_, *header, warn_);
    format_ = samples_->format();
    format_.samples = samples;
    if (metadata.leftOut.contains("the video")) silence_ = std::llround(soundDelay() * format_.rate);
    interpretTags(metadata, format_);
    if (!metadata.empty()) metadata_ = std::make_shared<const AudioMetadata>(std::move(metadata));
  }

  AudioFormat format() const override { return format_; }
  std::optional<Frames> length() const override { return {}; }
  std::shared_ptr<const AudioMetadata> metadata() const override { return metadata_; }

  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    const std::size_t silent = std::min(frames, silence_);
    silence_ -= silent;
    std::vector<float*> rest;
    for (float* channel : channels) rest.push_back(std::fill_n(channel, silent, 0.0F));
    const auto count = silent + samples_->read(rest, frames - silent);
    if (count == frames || !child_) return count;
    pipe_->skip(UINT64_MAX);
    if (!child_->wait()) failDecoding();
    child_.reset();
    if (const auto complaint = complaintIn(errors_); !complaint.empty() && warn_)
      warn_({Code::damagedFile,
             fmt::format("{} is cut short or damaged (ffmpeg: {}). What is there is used", file_.name(), complaint)});
    if (warn_ && changesFormat(textIn(errors_))) {
      warn_({Code::downmixed,
             say("{} changes its channels or its rate on the way. All is converted to the first: {} at {} Hz",
                 file_.name(), format_.channels, format_.rate)});
    }
    return count;
  }

 private:
  double soundDelay() const {
    const auto frames = scratchFile(file_.name()), log = scratchFile(file_.name());
    ChildProgram(
        program_,
        commandFor(kind_.demuxer, "error",
                   {"-map", "0:V:0", "-c:v", "copy", "-map", "0:a:0", "-frames:a", "1", "-f", "framecrc", "pipe:1"}),
        {file_.descriptor(), frames.get(), log.get()})
        .wait();
    return soundDelayIn(textIn(frames));
  }

  // Finds the tags and the streams. Gives the sample format, which is an integer one only for a lossless codec.
  SampleFormat probe(AudioMetadata& metadata) const {
    const auto tags = scratchFile(file_.name()), log = scratchFile(file_.name());
    ChildProgram(program_, commandFor(kind_.demuxer, "info", {"-f", "ffmetadata", "pipe:1"}),
                 {file_.descriptor(), tags.get(), log.get()})
        .wait();
    readTags(textIn(tags), metadata);
    auto samples = SampleFormat::float32;
    int sounds = 0, others = 0;
    for (const std::string_view line : linesOf(textIn(log))) {
      const auto has = [&](std::string_view words) { return line.find(words) != std::string_view::npos; };
      if (!trim(line).starts_with("Stream #0:")) continue;
      if (has(": Video: ")) metadata.leftOut.insert(has("(attached pic)") ? "pictures" : "the video");
      if (!has(": Audio: ")) {
        ++others;
      } else if (++sounds == 1) {
        samples = has(", s16") ? SampleFormat::int16 : has("(24 bit)") ? SampleFormat::int24 : samples;
      }
    }
    if (sounds == 0 && others > 0) fail("{}: it has no sound track. Give a file that has one", file_.name());
    if (sounds > 1 && warn_)
      warn_({Code::streamUnused, fmt::format("{} has {} sound tracks. Only the first is used", file_.name(), sounds)});
    return samples;
  }

  [[noreturn]] void failDecoding() const {
    fail("{}: ffmpeg cannot read it as {} ({}). Check that the file is whole", file_.name(), kind_.name,
         complaintIn(errors_));
  }

  ByteReader file_;
  Kind kind_;
  Warn warn_;
  std::string program_;
  Descriptor errors_;
  std::unique_ptr<ChildProgram> child_;
  std::unique_ptr<ByteReader> pipe_;
  std::unique_ptr<AudioSource> samples_;
  AudioFormat format_;
  std::size_t silence_ = 0;  // Frames that are still to come before the sound.
  std::shared_ptr<const AudioMetadata> metadata_;
};

// Takes the tags and markers that the container has a place for, as a chunk that ffmpeg reads.
std::string takeTags(AudioMetadata& metadata, std::string_view ending) {
  constexpr auto inM4a =
      std::to_array<std::string_view>({"TITLE", "ARTIST", "ALBUM", "ALBUMARTIST", "COMPOSER", "DATE", "COMMENT",
                                       "GENRE", "COPYRIGHT", "TRACKNUMBER", "DISCNUMBER", "DESCRIPTION"});
  if (ending == ".aac") return {};
  AudioMetadata taken{.rate = metadata.rate};
  if (ending == ".webm") {
    timecodeToTag(metadata);
    loopToTags(metadata);
  }
  std::erase_if(metadata.tags, [&](const AudioMetadata::Tag& tag) {
    const bool fits = ending == ".webm" || std::ranges::count(inM4a, tag.key) > 0;
    if (fits) taken.tags.push_back(tag);
    return fits;
  });
  if (ending == ".webm") taken.markers = std::exchange(metadata.markers, {});
  auto tag = id3::write(taken);
  tag.append(tag.size() % 2, 0);
  return tag.empty() ? "" : "id3 " + littleBytes(tag.size()) + tag;
}

Arguments encoderFor(std::string_view ending, AudioFormat format, std::optional<double> quality) {
  // From 32 to 128 kbit/s a channel, and less at low rates, which the encoders would refuse.
  const double bits = std::min(32'000 + 96'000 * quality.value_or(0.6), 5.0 * format.rate) * format.channels;
  const auto bitrate = std::to_string(std::lround(bits));
  if (ending != ".webm") return {"-c:a", "aac", "-b:a", bitrate, "-f", ending == ".m4a" ? "ipod" : "adts"};
  // Opus would change any other rate.
  if (format.rate == 48000) {
    // Left to choose, ffmpeg puts 5 and 7 channels in the wrong order.
    const char* family = format.channels > 8 ? "255" : format.channels > 2 ? "1" : "0";
    return {"-c:a", "libopus", "-mapping_family", family, "-b:a", bitrate, "-f", "webm"};
  }
  return {"-c:a", "libvorbis", "-q:a", std::to_string(std::lround(10 * quality.value_or(0.6))), "-f", "webm"};
}

// Collects a WAV file, which ffmpeg encodes at the end. It must be able to seek in its output.
class Writer final : public AudioWriter {
 public:
  Writer(OutputFile& file, std::string_view ending, AudioFormat format, std::optional<double> quality,
         std::string chunks)
      : file_(file),
        ending_(ending),
        format_(format),
        quality_(quality),
        chunks_(std::move(chunks)),
        wav_(scratchFile(file.path())) {
    format_.samples = SampleFormat::float32;
    if (format.channels > 2) format_.mask = impliedMask(format.channels);  // Any other might be mixed into this.
    headerSize_ = wav::header({format_}, chunks_).size();
  }

  AudioFormat format() const override { return format_; }

  void write(std::span<const float* const> channels, std::size_t frames) override {
    floats_.resize(frames * channels.size());
    auto* bytes = reinterpret_cast<char*>(floats_.data());
    encodePcm(format_.samples, bytes, channels, 0, frames);
    for (float& sample : floats_) sample = std::isnan(sample) ? 0 : std::clamp(sample, -4.0F, 4.0F);
    store({bytes, floats_.size() * sizeof(float)}, headerSize_ + dataBytes_);
    dataBytes_ += floats_.size() * sizeof(float);
  }

  void finish() override {
    store(wav::header({format_, dataBytes_}, chunks_), 0);
    auto encoded = scratchFile(file_.path());
    const auto errors = scratchFile(file_.path());
    auto arguments = encoderFor(ending_, format_, quality_);
    arguments.insert(arguments.end(), {"-ar", std::to_string(format_.rate), "-fflags", "+bitexact", "-flags:a",
                                       "+bitexact", ChildProgram::outputPath});
    ChildProgram child(programFor(file_.path(), "writing it", "write a .wav"),
                       commandFor("wav", "level+error", arguments), {wav_.get(), encoded.get(), errors.get()});
    if (!child.wait()) {
      fail("{}: ffmpeg cannot write {} channel{} at {} Hz as {} ({}). Write a .wav", file_.path(), format_.channels,
           format_.channels == 1 ? "" : "s", format_.rate, ending_, complaintIn(errors));
    }
    ByteReader(std::move(encoded), file_.path()).from(0).copyTo(file_);
  }

 private:
  void store(std::string_view bytes, std::uint64_t at) const {
    if (const int error = writeAt(wav_.get(), bytes, at))
      fail("{}: its temporary copy cannot be written: {}. Set TMPDIR, or write a .wav", file_.path(),
           std::strerror(error));
  }

  OutputFile& file_;
  std::string_view ending_;
  AudioFormat format_;
  std::optional<double> quality_;
  std::string chunks_;
  Descriptor wav_;
  std::vector<float> floats_;
  std::uint64_t headerSize_ = 0, dataBytes_ = 0;
};

}  // namespace

std::optional<Kind> kindOf(std::string_view bytes) {
  for (const auto& [at, mark, kind] : signatures) {
    if (hasAt(bytes, at, mark) && !wav::starts(bytes)) return kind;
  }
  if (bytes.starts_with("OggS")) {
    const auto packet = slice(bytes, 27 + byteField(bytes, 26));
    for (const auto* codec : {"\177FLAC", "Speex", "\200theora", "fishead"}) {
      if (packet.starts_with(codec)) return Kind{"this kind of Ogg", "ogg"};
    }
  }
  if (bytes.starts_with("caff") && hasAt(bytes, 28, "aac")) return Kind{"AAC", "caf"};
  if (startsAac(bytes)) return Kind{"AAC", "aac"};
  if (bytes.starts_with("\x0b\x77") && byteField(bytes, 5) >> 3 <= 16)
    return Kind{"AC-3", byteField(bytes, 5) >> 3 > 10 ? "eac3" : "ac3"};
  if (std::ranges::all_of(std::array{0, 1, 2, 3}, [&](int packet) { return byteField(bytes, 188 * packet) == 0x47; }) &&
      !isPlainText(bytes))
    return Kind{"an MPEG transport stream", "mpegts"};
  return {};
}

std::unique_ptr<AudioSource> open(ByteReader file, Kind kind, Warn warn) {
  // ffmpeg opens the file anew, and so reads it from its first byte.
  return std::make_unique<Source>(file.position() == 0 ? std::move(file) : file.spooled(), kind, std::move(warn));
}

void checkCanWrite(const std::string& path, std::string_view ending) {
  programFor(path, fmt::format("writing {}", ending), "write a .wav, .flac, .ogg, .opus or .mp3");
}

std::unique_ptr<AudioWriter> create(OutputFile& file, std::string_view ending, AudioFormat format,
                                    std::optional<double> quality, AudioMetadata& metadata) {
  return std::make_unique<Writer>(file, ending, format, quality, takeTags(metadata, ending));
}

}  // namespace trimpot::ffmpeg
