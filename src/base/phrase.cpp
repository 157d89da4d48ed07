#include "base/phrase.h"

#include <utility>

namespace trimpot {

Phrase phrase(Wordings wordings) {
  Phrase made;
  made.texts = {std::move(wordings.command), std::move(wordings.file), std::move(wordings.python),
                std::move(wordings.library)};
  return made;
}

Phrase option(std::string_view key, std::string_view flag) {
  std::string dashed = "--", camel;
  for (bool startsWord = false; const char letter : key) {
    dashed += letter == '_' ? '-' : letter;
    if (letter != '_') camel += startsWord ? static_cast<char>(letter - 'a' + 'A') : letter;
    startsWord = letter == '_';
  }
  Phrase named = phrase({flag.empty() ? dashed : std::string(flag), fmt::format("\"{}\"", key),
                         key == "from" ? "from_" : std::string(key), camel});
  named.field = key;
  return named;
}

Phrase scanListing() { return phrase({.command = "`trimpot scan`", .python = "`trimpot.scan()`"}); }

Phrase infoListing() {
  return phrase({.command = "`trimpot info`", .python = "`print(plugin)`", .library = "`parameters()`"});
}

}  // namespace trimpot
