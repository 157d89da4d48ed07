#include "surface/osc_packet.h"

#include <bit>
#include <cstdint>

#include "base/fail.h"
#include "base/text.h"

namespace trimpot::surface {
namespace {

[[noreturn]] void refuseMessage() { fail("this is no OSC message with a number or a text"); }

// A text ends in one to four zeros, at a multiple of four bytes.
std::string_view takeOscText(std::string_view& rest) {
  const auto text = rest.substr(0, rest.find('\0'));
  const auto size = text.size() / 4 * 4 + 4;
  if (size > rest.size() || rest.substr(0, size).find_first_not_of('\0', text.size()) != std::string_view::npos)
    refuseMessage();
  rest.remove_prefix(size);
  return text;
}

void addOscText(std::string& bytes, std::string_view text) {
  text = text.substr(0, text.find('\0'));
  bytes.append(text).append(4 - text.size() % 4, '\0');
}

template <class Bits>
Bits takeOscBits(std::string_view& rest) {
  if (rest.size() < sizeof(Bits)) refuseMessage();
  Bits bits = 0;
  for (const unsigned char byte : rest.substr(0, sizeof bits)) bits = bits << 8 | byte;
  rest.remove_prefix(sizeof bits);
  return bits;
}

decltype(OscMessage::argument) takeOscArgument(char type, std::string_view& rest) {
  switch (type) {
    case 'i':
      return static_cast<double>(static_cast<std::int32_t>(takeOscBits<std::uint32_t>(rest)));
    case 'h':
      return static_cast<double>(static_cast<std::int64_t>(takeOscBits<std::uint64_t>(rest)));
    case 'f':
      return double{std::bit_cast<float>(takeOscBits<std::uint32_t>(rest))};
    case 'd':
      return std::bit_cast<double>(takeOscBits<std::uint64_t>(rest));
    case 's':
    case 'S':
      return validUtf8(takeOscText(rest));
    case 'T':
    case 'I':
      return 1.0;
    case 'F':
      return 0.0;
    case 'N':
      return {};
    default:
      refuseMessage();
  }
}

OscMessage messageIn(std::string_view packet) {
  OscMessage message{validUtf8(takeOscText(packet))};
  const auto types = takeOscText(packet);
  if (!message.path.starts_with('/') || !types.starts_with(',')) refuseMessage();
  if (types.size() > 1) message.argument = takeOscArgument(types[1], packet);
  for (std::size_t i = 2; i < types.size(); ++i) takeOscArgument(types[i], packet);
  if (!packet.empty()) refuseMessage();
  return message;
}

void addMessages(std::string_view packet, int depth, std::vector<OscMessage>& messages) {
  constexpr int deepest = 8;
  constexpr std::size_t bundleHead = 16, sizeBytes = 4;
  if (!packet.starts_with("#bundle")) return messages.push_back(messageIn(packet));
  if (depth == deepest) fail("bundles may be nested {} deep", deepest);
  for (auto rest = packet.substr(std::min(bundleHead, packet.size())); !rest.empty();) {
    std::size_t size = 0;
    for (const unsigned char byte : rest.substr(0, sizeBytes)) size = size << 8 | byte;
    if (size + sizeBytes > rest.size()) fail("this bundle is cut short");
    addMessages(rest.substr(sizeBytes, size), depth + 1, messages);
    rest.remove_prefix(sizeBytes + size);
  }
}

}  // namespace

std::vector<OscMessage> readOsc(std::string_view packet) {
  std::vector<OscMessage> messages;
  addMessages(packet, 0, messages);
  return messages;
}

std::string writeOsc(const OscMessage& given) {
  std::string bytes;
  addOscText(bytes, given.path);
  const auto addWord = [&](std::string_view types, std::uint32_t bits) {
    addOscText(bytes, types);
    for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(bits >> shift);
  };
  if (const auto* number = std::get_if<double>(&given.argument)) {
    addWord(",f", std::bit_cast<std::uint32_t>(static_cast<float>(*number)));
  } else if (const auto* whole = std::get_if<int>(&given.argument)) {
    addWord(",i", static_cast<std::uint32_t>(*whole));
  } else if (const auto* text = std::get_if<std::string>(&given.argument)) {
    addOscText(bytes, ",s");
    addOscText(bytes, *text);
  } else {
    addOscText(bytes, ",");
  }
  return bytes;
}

}  // namespace trimpot::surface
