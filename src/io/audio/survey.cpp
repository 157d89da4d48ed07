#include "io/audio/survey.h"

#include "base/fail.h"
#include "base/input_limits.h"
#include "io/audio/aiff.h"
#include "io/audio/fields.h"
#include "io/audio/flac.h"
#include "io/audio/id3.h"
#include "io/audio/mpeg.h"
#include "io/audio/ogg.h"
#include "io/audio/wav_reader.h"

namespace trimpot {
namespace {

// Passes bytes until a part or a tag starts, `most` at most. Gives how many of them are not 0.
std::uint64_t skipStray(ByteReader& input, bool mayBeMpeg, std::uint64_t most) {
  std::uint64_t stray = 0;
  for (std::uint64_t passed = 0; passed < most && !input.hasEnded();) {
    const auto bytes = input.peek(2 * mpeg::lookahead);
    const auto last = bytes.size() < 2 * mpeg::lookahead ? bytes.size() : mpeg::lookahead;
    std::size_t at = 0;
    for (; at < last; ++at) {
      if (bytes[at] == 0) continue;
      const auto rest = bytes.substr(at);
      const bool isLastTag = rest.size() == 128 && rest.starts_with("TAG");
      if (passed + at > 0 && (isLastTag || startsPartOrTag(rest) || (mayBeMpeg && mpeg::resumes(rest)))) break;
      ++stray;
    }
    passed += input.skip(at);
    if (at < last) break;
  }
  return stray;
}

bool surveyPart(ByteReader& input, Survey& survey, bool mayBeMpeg) {
  const auto bytes = input.peek(mpeg::lookahead);
  if (wav::starts(bytes)) return wav::survey(input, survey);
  if (aiff::starts(bytes)) return aiff::survey(input, survey);
  if (flac::starts(bytes)) return flac::survey(input, survey);
  if (ogg::starts(bytes)) return ogg::survey(input, survey);
  return (mayBeMpeg || mpeg::resumes(bytes)) && mpeg::survey(input, survey);
}

}  // namespace

AudioPart& Survey::addPart(AudioPart::Kind kind, const std::string& name) {
  if (parts.size() + partsBefore >= limits::joinedAudioFiles)
    fail("{}: it is more than {} files joined, or badly damaged. Convert it to one WAV file", name,
         limits::joinedAudioFiles);
  return parts.emplace_back(AudioPart{kind});
}

bool startsPartOrTag(std::string_view bytes) {
  if (bytes.empty() || std::string_view("RBFfOIA").find(bytes[0]) == std::string_view::npos) return false;
  return wav::starts(bytes) || aiff::starts(bytes) || flac::starts(bytes) || ogg::starts(bytes) || id3::starts(bytes) ||
         bytes.starts_with("APETAGEX");
}

void surveyFile(ByteReader input, Survey& survey) {
  const auto start = input.position();
  for (bool isAfterTag = false; !input.hasEnded();) {
    const bool isFirst = survey.parts.empty() && survey.partsBefore == 0;
    // An ID3v2 tag leads its file; the other tags follow theirs.
    const auto tagSize = id3::sizeOfTag(input);
    const bool leadsLaterPart = !isFirst && id3::starts(input.peek(10)) && tagSize + 128 < input.rest();
    if (id3::take(input, leadsLaterPart ? survey.laterMetadata : survey.metadataOfPart())) {
      isAfterTag = true;
      continue;
    }
    const bool mayBeMpeg =
        isFirst || isAfterTag || (!survey.parts.empty() && survey.parts.back().kind == AudioPart::Kind::mpeg);
    if (surveyPart(input, survey, mayBeMpeg)) {
      isAfterTag = false;
      continue;
    }
    if (isFirst && (startsPartOrTag(input.peek(32)) || (!isAfterTag && input.position() - start >= limits::megabyte)))
      return;
    survey.strayBytes += skipStray(input, mayBeMpeg, limits::megabyte);
  }
}

void surveyOtherFile(ByteReader input, Survey& survey) {
  const std::string mark(input.peek(8));
  const bool canRecur =
      mark.size() == 8 && (mark.starts_with("riff") || mark.starts_with("caff") || mark.starts_with(".snd"));
  while (!input.hasEnded()) {
    const auto start = input.position();
    input.skip(canRecur ? 1 : input.rest());
    input.skipTo(mark);
    survey.addPart(AudioPart::Kind::other, input.name()).bytes.extents = {{start, input.position() - start}};
  }
}

Diagnostic strayBytesIn(const std::string& name, std::uint64_t count) {
  return {Code::damagedFile, fmt::format("{} has {} byte{} that trimpot cannot read as sound or tags. The rest is used",
                                         name, count, count == 1 ? "" : "s")};
}

Diagnostic longerThanStated(const std::string& name) {
  return {Code::damagedFile, fmt::format("{} has more sound than its header says. All of it is used", name)};
}

}  // namespace trimpot
