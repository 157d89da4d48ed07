// Text that names options. The command, a file, Python and C++ each spell those in their own way.
#pragma once

#include <fmt/core.h>

#include <array>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

namespace trimpot {

enum class FrontEnd { command, file, python, library };

/// One text, as each front end words it.
struct Phrase {
  static constexpr std::array frontEnds{FrontEnd::command, FrontEnd::file, FrontEnd::python, FrontEnd::library};

  Phrase() = default;
  /// The same everywhere.
  Phrase(std::string text) : texts{std::move(text)} {}
  Phrase(const char* text) : texts{text} {}

  const std::string& in(FrontEnd frontEnd) const {
    const auto& own = texts[static_cast<std::size_t>(frontEnd)];
    return own.empty() ? texts.front() : own;
  }
  bool empty() const { return texts.front().empty(); }
  bool operator==(const Phrase&) const = default;

  std::array<std::string, frontEnds.size()> texts;  ///< An empty one is worded as the command's.
  std::string field;                                ///< The key of the first option that it names.
};

/// A front end that is left out uses the command's words.
struct Wordings {
  std::string command, file, python, library;
};
Phrase phrase(Wordings wordings);

/// The option with this key: "load_wait" is `--load-wait`, `"load_wait"`, `load_wait` and `loadWait`. Give `flag` where
/// the command's name for it is another.
Phrase option(std::string_view key, std::string_view flag = {});

/// Where a user sees the installed plugins, and a plugin's parameters and buses.
Phrase scanListing();
Phrase infoListing();

namespace detail {

template <class Argument>
constexpr bool isPhrase = std::is_same_v<std::remove_cvref_t<Argument>, Phrase>;

template <class Argument>
const auto& wordedFor(FrontEnd frontEnd, const Argument& argument) {
  if constexpr (isPhrase<Argument>) {
    return argument.in(frontEnd);
  } else {
    return argument;
  }
}

}  // namespace detail

template <class... Args>
using Template = fmt::format_string<std::conditional_t<detail::isPhrase<Args>, const std::string&, const Args&>...>;

/// `fmt::format` for arguments that may be phrases.
template <class... Args>
Phrase say(Template<Args...> text, const Args&... args) {
  if constexpr ((detail::isPhrase<Args> || ...)) {
    Phrase said;
    for (const FrontEnd frontEnd : Phrase::frontEnds) {
      said.texts[static_cast<std::size_t>(frontEnd)] =
          fmt::vformat(text, fmt::make_format_args(detail::wordedFor(frontEnd, args)...));
    }
    const auto takeField = [&](const auto& argument) {
      if constexpr (detail::isPhrase<decltype(argument)>) {
        if (said.field.empty()) said.field = argument.field;
      }
    };
    (takeField(args), ...);
    return said;
  } else {
    return fmt::vformat(text, fmt::make_format_args(args...));
  }
}

}  // namespace trimpot
