#pragma once

#include <string>
#include <variant>
#include <vector>

namespace trimpot::surface {

/// An OSC message with at most one argument, which is all that our addresses take.
struct OscMessage {
  /// Any number or truth value is read as a `double`. That is written as a float.
  using Argument = std::variant<std::monostate, double, int, std::string>;

  std::string path;
  Argument argument;
  bool operator==(const OscMessage&) const = default;
};

/// The messages of a datagram, bundles opened and their times ignored. Throws `InputError` if it is not OSC.
std::vector<OscMessage> readOsc(std::string_view packet);
std::string writeOsc(const OscMessage& message);

}  // namespace trimpot::surface
