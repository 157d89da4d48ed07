// The command's help in other forms. Both are made from its declarations, so neither can fall behind.
#pragma once

#include <string>
#include <vector>

namespace trimpot::cli {

/// One command or subcommand.
struct Outline {
  struct Option {
    std::vector<std::string> names;  ///< With their dashes; a positional argument has none.
    std::string value, help;
  };
  std::string path;  ///< "trimpot preset save"
  std::string summary, footer;
  std::vector<Option> options;
  std::vector<std::string> subcommands;
};

/// The root comes first in `commands`.
std::string manualPage(const std::vector<Outline>& commands);
std::string bashCompletion(const std::vector<Outline>& commands);

}  // namespace trimpot::cli
