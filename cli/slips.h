// Finds what was meant by a command line that cannot be parsed.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "outline.h"

namespace trimpot::cli {

/// Turns `help render`, `render help` and `version` into the options that they stand for.
std::vector<std::string> withHelpAsOption(std::vector<std::string> words, std::span<const Outline> commands);

/// The message for `stray`, the words among `words` that the command at `path` did not take.
std::string explainSlip(std::span<const Outline> commands, const std::string& path, std::span<const std::string> words,
                        std::span<const std::string> stray);

}  // namespace trimpot::cli
