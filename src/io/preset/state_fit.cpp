#include "io/preset/state_fit.h"

#include <cctype>

#include "io/audio/fields.h"
#include "io/preset/state_document.h"
#include "io/preset/vst2_layout.h"

namespace trimpot {
namespace {

/// A plugin's own bytes, and what stands before them.
struct WrappedState {
  std::string_view hostHeader;  ///< Of a plugin that replaces its VST2.
  std::string_view fileHeader;  ///< That of a VST2 preset or bank.
  bool hasLength = false;
  std::string_view content;

  explicit WrappedState(std::string_view bytes) {
    if (bytes.starts_with("VstW")) hostHeader = bytes.substr(0, 8 + bigField(bytes, 4));
    content = bytes.substr(hostHeader.size());
    if (const auto at = vst2::chunkOffset(content); at > 0 && at <= content.size()) {
      fileHeader = content.substr(0, at);
      content = content.substr(at, bigField(content, at - 4));
    }
    dropJuceTrailer();
    hasLength = content.size() > 8 && littleField(content, 0) == content.size() - 4;
    if (hasLength) content.remove_prefix(4);
  }

  std::string around(std::string bytes) const {
    if (hasLength) bytes.insert(0, littleBytes(bytes.size()));
    std::string header(fileHeader);
    if (!header.empty()) {
      setField(header, 4, bigBytes(header.size() - 8 + bytes.size()));
      setField(header, header.size() - 4, bigBytes(bytes.size()));
    }
    return std::string(hostHeader) + header + bytes;
  }

 private:
  // Eight zeros, the wrapper's own data, the length of that, and a mark.
  void dropJuceTrailer() {
    constexpr std::string_view mark = "JUCEPrivateData";
    constexpr std::size_t fixedBytes = 8 + 8 + mark.size();
    if (!content.ends_with(mark) || content.size() < fixedBytes) return;
    const auto size = littleField(content, content.size() - mark.size() - 8, 8);
    if (size <= content.size() - fixedBytes) content.remove_suffix(fixedBytes + size);
  }
};

// Most binary states have a word at or near their start, such as Surge's "sub3". Gives its place and four letters.
std::pair<std::size_t, std::string_view> magicWordOf(std::string_view bytes) {
  const auto isLetter = [](unsigned char c) {
    return c < 0x80 && (std::isalnum(c) || c == '_' || c == '#' || c == '=');
  };
  for (std::size_t at = 0; at <= 4 && at + 4 <= bytes.size(); ++at) {
    if (std::ranges::all_of(bytes.substr(at, 4), isLetter)) return {at, bytes.substr(at, 4)};
  }
  return {};
}

Likeness likenessOfBytes(std::string_view given, std::string_view saved) {
  const auto [givenAt, givenWord] = magicWordOf(given);
  const auto [savedAt, savedWord] = magicWordOf(saved);
  if (givenWord.empty() && savedWord.empty()) return Likeness::unknown;
  // The bytes before a word may be a length that happens to be a letter.
  const bool isShared = (!givenWord.empty() && hasAt(saved, givenAt, givenWord)) ||
                        (!savedWord.empty() && hasAt(given, savedAt, savedWord));
  return isShared && !lacksInnerXml(given, saved) ? Likeness::same : Likeness::different;
}

}  // namespace

FittedState fitState(std::string_view given, std::string_view saved) {
  const WrappedState from(given), to(saved);
  auto fitted = fitDocument(from.content, to.content);
  if (!fitted) {
    // What looks like a length may be a part of the state, so it stays unless the plugin's own replaces it.
    const auto length = from.hasLength && !to.hasLength && magicWordOf(from.content).second.empty()
                            ? littleBytes(from.content.size())
                            : "";
    fitted = {length + std::string(from.content), likenessOfBytes(from.content, to.content)};
  }
  return {to.around(std::move(fitted->bytes)), fitted->likeness};
}

}  // namespace trimpot
