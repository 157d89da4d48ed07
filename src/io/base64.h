#pragma once

#include <string>
#include <string_view>

namespace trimpot {

constexpr std::string_view base64Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

std::string toBase64(std::string_view bytes);
/// Skips whatever is not a digit.
std::string fromBase64(std::string_view text);

}  // namespace trimpot
