// The syntax of REAPER's project files.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace trimpot::reaper {

/// One line, with the lines inside it if it opens a chunk. It refers to the text that it was parsed from.
struct Line {
  std::string_view key, rest;
  int number = 0;  ///< 0 for a line that the file does not have, whose fields are all absent.
  bool isChunk = false;
  std::vector<Line> lines;

  static const Line& absent();
  explicit operator bool() const { return number > 0; }
  /// The first line inside with this key.
  const Line& operator[](std::string_view wanted) const;
  /// Fields count from 0, after the key. One that is absent is empty.
  std::string_view text(std::size_t field) const;
  /// Throws `InputError` if the field is there and is no number.
  double value(std::size_t field, double otherwise = 0) const;
  int whole(std::size_t field, int otherwise = 0) const;
  /// The base64 lines inside. Each is padded on its own.
  std::string bytes() const;
};

/// A line that holds all of a file's. Throws `InputError` at a line of `source`.
Line parseLines(std::string_view text, const std::string& source);

/// From its first line on: ReaPack puts lines of its own before that.
std::string_view withoutHeader(std::string_view text);

}  // namespace trimpot::reaper
