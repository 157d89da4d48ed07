#include "io/input_file.h"

#include <utf8.h>

#include <algorithm>
#include <array>
#include <optional>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"

namespace trimpot {
namespace {

using namespace std::string_view_literals;

struct TextEncoding {
  std::size_t width = 1;
  bool bigEndian = false;
};

// Without a mark, the zero bytes of ASCII characters give a wide encoding away.
TextEncoding encodingOf(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return {4, true};
  if (bytes.starts_with("\xff\xfe")) return {2, false};
  if (bytes.starts_with("\xfe\xff")) return {2, true};
  const auto sample = bytes.substr(0, 4096);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < sample.size(); ++i) zeros.at(i % 4) += sample[i] == 0 ? 1 : 0;
  const auto often = [&](std::size_t count) { return count * 8 > sample.size(); };
  if (often(zeros[1]) && often(zeros[2])) return {4, often(zeros[0])};
  if (often(zeros[1] + zeros[3])) return {2, false};
  if (often(zeros[0] + zeros[2])) return {2, true};
  return {};
}

std::optional<std::string> fromWide(std::string_view bytes, TextEncoding encoding) {
  if (bytes.size() % encoding.width != 0) return {};
  std::size_t at = 0;
  const auto next = [&] {
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < encoding.width; ++i) {
      unit = unit << 8 | static_cast<unsigned char>(bytes[at + (encoding.bigEndian ? i : encoding.width - 1 - i)]);
    }
    at += encoding.width;
    return unit;
  };
  std::string text;
  while (at < bytes.size()) {
    auto character = next();
    if (character >> 10 == 0x36 && at < bytes.size()) {
      const auto low = next();
      if (low >> 10 != 0x37) return {};
      character = 0x10000 + ((character & 0x3ff) << 10 | (low & 0x3ff));
    }
    if (character > 0x10ffff || character >> 11 == 0x1b) return {};
    utf8::unchecked::append(character, std::back_inserter(text));
  }
  return text;
}

// Each byte that is not UTF-8 is read as Windows-1252, so a file that two programs wrote to comes out right too.
std::string fromNarrow(std::string_view bytes) {
  constexpr std::u16string_view from0x80 = u"€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
  static_assert(from0x80.size() == 32);
  std::string text;
  for (auto at = bytes.begin();; ++at) {
    const auto invalid = utf8::find_invalid(at, bytes.end());
    text.append(std::exchange(at, invalid), invalid);
    if (at == bytes.end()) return text;
    const auto byte = static_cast<unsigned char>(*at);
    utf8::unchecked::append(byte < 0xa0 ? from0x80.at(byte - 0x80) : byte, std::back_inserter(text));
  }
}

// CR CR LF is what Python's csv module writes on Windows to a file opened as text.
void unifyLineEnds(std::string& text) {
  auto kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (auto at = kept; at < text.size(); ++at) {
    const auto rest = std::string_view(text).substr(at);
    if (rest.starts_with("\r\n") || rest.starts_with("\r\r\n")) continue;
    text[kept++] = rest.front() == '\r' ? '\n' : rest.front();
  }
  text.resize(kept);
}

}  // namespace

bool readMore(const Descriptor& input, std::string& bytes, std::size_t count, const std::string& name) {
  std::array<char, 1 << 16> piece;
  while (count > 0) {
    const auto got = readSome(input, {piece.data(), std::min(count, piece.size())}, name);
    if (got == 0) return false;
    bytes.append(piece.data(), got);
    count -= got;
  }
  return true;
}

std::string readWholeFile(const std::string& path, std::size_t mostBytes, std::string_view kind) {
  const auto file = openInput(path);
  if (isDevice(file)) fail("{}: this is a device, not {}. Give the name of a file", path, kind);
  const std::size_t size = sizeOfFile(file);
  std::string bytes;
  if (size <= mostBytes) {
    bytes.reserve(size);
    char beyond = 0;
    if (!readMore(file, bytes, mostBytes, path) || readSome(file, {&beyond, 1}, path) == 0) return bytes;
  }
  fail("{}: {} may be up to {} MB, and this is larger. Check that it is the right file", path, kind,
       mostBytes / limits::megabyte);
}

std::string decodeText(std::string_view bytes, const std::string& source) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
    fail("{}: this is a workbook or an archive, not text. Save the sheet as CSV, or unpack the file", source);
  }
  std::optional<std::string> text;
  if (const auto encoding = encodingOf(bytes); encoding.width > 1) {
    text = fromWide(bytes, encoding);
  } else {
    text = fromNarrow(bytes);
  }
  if (!text || text->find('\0') != std::string::npos) {
    fail("{}: this is not text, or it is damaged. Check that it is the right file, and save it as UTF-8", source);
  }
  if (text->starts_with("\ufeff")) text->erase(0, 3);
  if (text->ends_with('\x1a')) text->pop_back();  // What DOS tools end a file with.
  unifyLineEnds(*text);
  return std::move(*text);
}

std::string quote(std::string_view text) {
  std::size_t end = std::min<std::size_t>(text.size(), 60);
  while (end > 0 && end < text.size() && (text[end] & 0xc0) == 0x80) --end;
  return fmt::format("\"{}{}\"", printable(text.substr(0, end)), end < text.size() ? "…" : "");
}

}  // namespace trimpot
