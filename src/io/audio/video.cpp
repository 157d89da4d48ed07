#include "io/audio/video.h"

#include <algorithm>
#include <array>
#include <cstdio>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/audio/ffmpeg.h"
#include "io/audio/mpeg.h"
#include "io/input_file.h"
#include "platform/paths.h"

namespace trimpot::ffmpeg {
namespace {

// From "Stream #0:2[0x3](eng): Subtitle: mov_text (tx3g / 0x67337874), 0 kb/s".
void addStream(Video& video, std::string_view line) {
  const auto has = [&](std::string_view words) { return line.find(words) != std::string_view::npos; };
  line.remove_prefix(line.find(':') + 1);
  const auto index = parseNumber(line.substr(0, line.find_first_not_of("0123456789")));
  // ffmpeg makes the tracks of timecode and of chapters anew, from the metadata.
  if (!index || !has(": ") || (has(": Data: ") && (has("(tmcd ") || has("(text ")))) return;
  const bool isSound =
      has(": Audio: ") && std::ranges::count(video.streams, Video::Kind::sound, &Video::Stream::kind) == 0;
  const bool isPicture = has(": Video: ") && !has("(attached pic)");
  const auto described = line.substr(line.find(": ") + 2);
  video.streams.push_back({static_cast<int>(*index),
                           isSound     ? Video::Kind::sound
                           : isPicture ? Video::Kind::picture
                                       : Video::Kind::other,
                           printable(validUtf8(trim(described.substr(0, described.find_first_of(",(")))))});
}

// From "Duration: 00:01:02.04, start: 0.000000, bitrate: 9 kb/s".
double leastSecondsIn(const std::string& line, std::string_view demuxer) {
  constexpr double rounding = 0.005;
  const auto numberAfter = [&](std::string_view label, std::size_t offset) {
    const auto at = line.find(label);
    if (at == std::string::npos || at + label.size() + offset > line.size()) return 0.0;
    const auto rest = line.substr(at + label.size() + offset);
    return parseNumber(rest.substr(0, rest.find_first_of(":,"))).value_or(0);
  };
  const double seconds =
      3600 * numberAfter("Duration: ", 0) + 60 * numberAfter("Duration: ", 3) + numberAfter("Duration: ", 6);
  // Of the others, the duration is where they end.
  const bool countsFromStart = demuxer == "mpegts" || demuxer == "mpeg";
  return seconds - rounding - (countsFromStart ? 0 : std::max(numberAfter("start: ", 0), 0.0));
}

}  // namespace

double Starts::soundDelay() const { return std::clamp(sound - std::max(picture, 0.0), 0.0, limits::seconds); }

Starts startsOf(const std::string& program, const ByteReader& file, std::string_view demuxer) {
  const auto frames = scratchFile(file.name()), log = scratchFile(file.name());
  ChildProgram(
      program,
      commandFor(demuxer, "error",
                 {"-map", "0:V:0", "-c:v", "copy", "-map", "0:a:0", "-frames:a", "1", "-f", "framecrc", "pipe:1"}),
      {file.descriptor(), frames.get(), log.get()})
      .wait();
  std::array<double, 2> units{};
  std::array<std::optional<double>, 2> starts;
  for (const std::string& line : linesOf(textIn(frames))) {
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
  return {starts[0].value_or(0), starts[1].value_or(0)};
}

bool Video::goesInto(std::string_view name) const {
  if (!fold(name).ends_with(".webm")) return isVideoName(name);
  return std::ranges::all_of(streams, [](const Stream& each) {
    return each.kind != Kind::picture || each.description == "Video: vp8" || each.description == "Video: vp9" ||
           each.description == "Video: av1";
  });
}

Arguments Video::arguments() const {
  Arguments all{"-itsoffset",  fmt::format("{:.6f}", -start), "-protocol_whitelist", "file", "-f", demuxer, "-i",
                "file:" + path};
  // A transport stream starts with the first of its streams that is used, so the old sound is, to no output.
  all.insert(all.end(), {"-map", "1:a:0", "-c", "copy", "-frames:a", "1", "-f", "null", "-"});
  all.insert(all.end(), {"-map_metadata", "1", "-map_chapters", "1", "-c", "copy"});
  for (int place = 0; const Stream& stream : streams) {
    all.insert(all.end(), {"-map", stream.kind == Kind::sound ? "0:0" : fmt::format("1:{}", stream.index),
                           fmt::format("-map_metadata:s:{}", place++), fmt::format("1:s:{}", stream.index)});
  }
  return all;
}

std::optional<Video> videoIn(const std::string& path) {
  if (path == "-" || !pathExists(path) || isFolder(path) || fileKey(path).empty()) return {};
  ByteReader file(openInput(path), path);
  const auto kind = kindOf(file.peek(mpeg::lookahead));
  if (!kind) return {};
  const auto program = programFor(path, fmt::format("reading {}", kind->name), "convert the file to WAV");
  const auto log = scratchFile(path);
  ChildProgram(program, commandFor(kind->demuxer, "info", {}), {file.descriptor(), log.get(), log.get()}).wait();

  Video video{resolvedPath(path), std::string(kind->demuxer)};
  for (const std::string& line : linesOf(textIn(log))) {
    if (trim(line).starts_with("Stream #0:")) addStream(video, line);
    if (line.starts_with("  Duration: ")) video.seconds = leastSecondsIn(line, kind->demuxer);
  }
  for (const auto needed : {Video::Kind::picture, Video::Kind::sound}) {
    if (std::ranges::count(video.streams, needed, &Video::Stream::kind) == 0) return {};
  }
  const Starts starts = startsOf(program, file, kind->demuxer);
  video.start = starts.sound - starts.soundDelay();
  video.pictureDelay = starts.picture - video.start;
  video.seconds = std::clamp(video.seconds - video.start, 0.0, limits::seconds);
  return video;
}

}  // namespace trimpot::ffmpeg
