#include "platform/channel.h"

namespace trimpot {
namespace {

struct Header {
  Channel::Kind kind;
  std::uint64_t size;
};

}  // namespace

bool Channel::send(Kind kind, std::string_view bytes) {
  const Header header{kind, bytes.size()};
  std::string message(reinterpret_cast<const char*>(&header), sizeof header);
  return sendAll(message += bytes);
}

std::optional<Channel::Message> Channel::receive() {
  Header header{};
  if (!receiveAll(reinterpret_cast<char*>(&header), sizeof header)) return {};
  Message message{header.kind, std::string(header.size, '\0')};
  if (!receiveAll(message.bytes.data(), message.bytes.size())) return {};
  return message;
}

std::string packDiagnostic(const Diagnostic& diagnostic) {
  std::string bytes(1, static_cast<char>(diagnostic.code));
  const auto add = [&](const std::string& text) {
    const std::size_t size = text.size();
    bytes.append(reinterpret_cast<const char*>(&size), sizeof size).append(text);
  };
  auto phrases = diagnostic.places;
  phrases.push_back(diagnostic.text);
  for (const Phrase& each : phrases) {
    for (const auto& text : each.texts) add(text);
    add(each.field);
  }
  return bytes;
}

Diagnostic unpackDiagnostic(std::string_view bytes) {
  Diagnostic diagnostic(static_cast<Code>(bytes.front()), {});
  bytes.remove_prefix(1);
  const auto take = [&](std::string& text) {
    std::size_t size = 0;
    bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&size), sizeof size));
    text = bytes.substr(0, size);
    bytes.remove_prefix(text.size());
  };
  while (!bytes.empty()) {
    Phrase& each = diagnostic.places.emplace_back();
    for (auto& text : each.texts) take(text);
    take(each.field);
  }
  diagnostic.text = std::move(diagnostic.places.back());
  diagnostic.places.pop_back();
  return diagnostic;
}

}  // namespace trimpot
