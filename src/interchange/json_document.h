#pragma once

#include <nlohmann/json.hpp>
#include <unordered_map>

namespace trimpot {

using Json = nlohmann::ordered_json;

/// The line of each object of a document, and of each key, by the value that stands there.
using JsonLines = std::unordered_map<const Json*, int>;

/// One JSON object on one line, with no key twice. Throws `InputError`, with no place.
Json parseObject(std::string_view text, int depth);

/// A file that holds one JSON object, with no key twice. It may have comments.
struct JsonDocument {
  /// Throws `InputError` at a line of `source`.
  JsonDocument(std::string_view text, const std::string& source);
  JsonDocument(const JsonDocument&) = delete;
  JsonDocument& operator=(const JsonDocument&) = delete;

  Json root;
  JsonLines lines;
};

/// On one line. A path or a plugin's text may be any bytes.
std::string lineOf(const Json& json);

}  // namespace trimpot
