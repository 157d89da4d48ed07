#include "surface/osc_packet.h"

#include <lo/lo.h>

#include <cstring>
#include <memory>

#include "base/fail.h"
#include "base/text.h"

namespace trimpot::surface {
namespace {

using Message = std::unique_ptr<std::remove_pointer_t<lo_message>, decltype(&lo_message_free)>;

OscMessage messageIn(std::string_view packet) {
  // A blob's stated size is trusted too far by liblo 0.31, and no address takes one.
  const auto types = packet.substr(std::min(packet.find(',', packet.find('\0')), packet.size()));
  const bool isPlain = types.substr(0, types.find('\0')).find_first_not_of(",ifsdhSTFNI") == std::string_view::npos;
  std::string bytes(packet);
  const Message message(isPlain ? lo_message_deserialise(bytes.data(), bytes.size(), nullptr) : nullptr,
                        lo_message_free);
  if (!message || bytes[0] != '/') fail("this is no OSC message with a number or a text");
  OscMessage read{validUtf8(bytes.substr(0, bytes.find('\0')))};
  if (lo_message_get_argc(message.get()) == 0) return read;
  const auto type = static_cast<lo_type>(lo_message_get_types(message.get())[0]);
  const void* data = lo_message_get_argv(message.get())[0];
  if (lo_is_numerical_type(type)) {
    lo_arg number{};  // Arguments are aligned to only four bytes.
    std::memcpy(&number, data, type == LO_DOUBLE || type == LO_INT64 ? sizeof(double) : sizeof(float));
    read.argument = static_cast<double>(lo_hires_val(type, &number));
  } else if (lo_is_string_type(type)) {
    read.argument = validUtf8(static_cast<const char*>(data));
  } else if (type != LO_NIL) {
    read.argument = type == LO_FALSE ? 0.0 : 1.0;
  }
  return read;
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
  const Message message(lo_message_new(), lo_message_free);
  if (const auto* number = std::get_if<double>(&given.argument))
    lo_message_add_float(message.get(), static_cast<float>(*number));
  if (const auto* whole = std::get_if<int>(&given.argument)) lo_message_add_int32(message.get(), *whole);
  if (const auto* text = std::get_if<std::string>(&given.argument)) lo_message_add_string(message.get(), text->c_str());
  std::string bytes(lo_message_length(message.get(), given.path.c_str()), '\0');
  lo_message_serialise(message.get(), given.path.c_str(), bytes.data(), nullptr);
  return bytes;
}

}  // namespace trimpot::surface
