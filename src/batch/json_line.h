#pragma once

#include <nlohmann/json.hpp>

namespace trimpot {

using Json = nlohmann::ordered_json;

/// One JSON object within the limits of a job, with no key twice. Throws `InputError`, with no place.
Json parseObject(std::string_view text, int depth);

/// On one line. A path or a plugin's text may be any bytes.
std::string lineOf(const Json& json);

}  // namespace trimpot
