// The lines of a file of jobs, and of a manifest. docs/batch.md describes both.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/input_limits.h"

namespace trimpot {

namespace limits {
constexpr std::size_t jobFileBytes = 512 * megabyte;
constexpr std::size_t jobs = 1'000'000;
constexpr std::size_t jobBytes = 16 * megabyte;

constexpr std::size_t manifestBytes = 4096 * megabyte;
}  // namespace limits

struct Line {
  int number = 0;  ///< From 1.
  std::string text;
};

/// Those of a decoded text that are neither blank nor comments. More than `most` are refused in the name of `source`.
std::vector<Line> linesOf(std::string_view text, const std::string& source, std::size_t most);

/// Throws `InputError` for what is wrong with the whole file. A wrong line is left for its job to fail by.
std::vector<Line> readJobFile(const std::string& path);

}  // namespace trimpot
