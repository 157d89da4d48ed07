#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace trimpot::lv2 {

/// URIs are written out in full.
struct Statement {
  std::string subject, predicate, object;
};

/// Goes through a Turtle text without lilv, which would print its errors and read on. Throws `InputError`, with the
/// line.
void readTurtle(const std::string& text, const std::function<void(const Statement&)>& take);

/// Whether the bytes begin as Turtle does.
bool startsLikeTurtle(std::string_view bytes);

/// A line of Turtle after which relative URIs mean what they would in the file at `path`.
std::string baseLineFor(const std::string& path);
/// Of a `file:` URI; otherwise empty.
std::string pathInUri(const std::string& uri);

}  // namespace trimpot::lv2
