#include "io/audio/ffmpeg_program.h"

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "platform/file_access.h"

namespace trimpot::ffmpeg {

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

std::string textIn(const Descriptor& file) {
  const auto written = unreadExtent(file.get()).value_or(Extent{}).end();
  std::string text(std::min<std::uint64_t>(written, limits::audioMetadataBytes), 0);
  text.resize(readAt(file.get(), text, 0).bytes);
  return text;
}

std::string complaintIn(const Descriptor& errors) {
  auto text = textIn(errors);
  constexpr std::size_t levelBytes = 8;
  const auto level = std::min(text.find("[error] "), text.find("[fatal] "));
  text.erase(0, level == std::string::npos ? level : level + levelBytes);
  text.erase(std::min({text.find('\n'), text.size(), std::size_t{200}}));
  if (text.starts_with(ChildProgram::inputPath)) text.erase(0, text.find(' ') + 1);
  return printable(validUtf8(text));
}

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

}  // namespace trimpot::ffmpeg
