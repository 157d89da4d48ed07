#include "io/audio/ffmpeg.h"

#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/audio/decoders.h"
#include "io/audio/ffmpeg_program.h"
#include "io/audio/fields.h"
#include "io/audio/video.h"
#include "io/audio/wav.h"
#include "platform/child_program.h"

namespace trimpot::ffmpeg {
namespace {

using namespace std::string_view_literals;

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
    if (metadata.leftOut.contains("the video"))
      silence_ = std::llround(startsOf(program_, file_, kind.demuxer).soundDelay() * format_.rate);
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

}  // namespace trimpot::ffmpeg
