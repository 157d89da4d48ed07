#include "kit/saved_state.h"

#include <bit>

#include "kit/format.h"

namespace trimpot::kit {
namespace {

constexpr std::string_view magic = "TPKS";
constexpr std::uint32_t layoutVersion = 1;
constexpr std::size_t headerSize = 24;

void put(std::string& bytes, std::uint64_t number, int width) {
  for (int i = 0; i < width; ++i) bytes += static_cast<char>(number >> (8 * i));
}

void putText(std::string& bytes, std::string_view text) {
  put(bytes, text.size(), 8);
  bytes += text;
}

struct Reader {
  std::string_view rest;
  bool failed = false;

  std::string_view take(std::uint64_t count) {
    failed |= count > rest.size();
    const auto taken = rest.substr(0, count);
    rest.remove_prefix(taken.size());
    return taken;
  }
  std::uint64_t number(int width) {
    std::uint64_t number = 0;
    int shift = -8;
    for (const char byte : take(width)) number |= std::uint64_t{static_cast<unsigned char>(byte)} << (shift += 8);
    return number;
  }
  double real() {
    const auto real = std::bit_cast<double>(number(8));
    failed |= !std::isfinite(real);
    return real;
  }
  std::string text() { return std::string(take(number(8))); }
};

// Grows with what really arrives, so that a damaged length cannot ask for all memory.
std::optional<std::string> readExactly(const ReadBytes& read, std::uint64_t count) {
  std::string bytes;
  char piece[4096];
  while (bytes.size() < count) {
    const auto wanted = std::min<std::uint64_t>(count - bytes.size(), sizeof piece);
    const auto got = read(piece, wanted);
    if (got <= 0 || static_cast<std::uint64_t>(got) > wanted) return {};
    bytes.append(piece, got);
  }
  return bytes;
}

}  // namespace

bool writeState(const SavedState& state, const WriteBytes& write) {
  std::string body;
  putText(body, state.pluginId);
  put(body, state.version, 4);
  put(body, state.values.size(), 4);
  for (const auto& [id, value] : state.values) {
    put(body, id, 4);
    put(body, std::bit_cast<std::uint64_t>(value.plain), 8);
    put(body, std::bit_cast<std::uint64_t>(value.position), 8);
  }
  put(body, state.learned.size(), 4);
  for (const auto& [controller, id] : state.learned) {
    put(body, controller, 4);
    put(body, id, 4);
  }
  putText(body, state.data);

  std::string bytes(magic);
  put(bytes, layoutVersion, 4);
  put(bytes, stableHash(body), 8);
  putText(bytes, body);
  for (std::size_t done = 0; done < bytes.size();) {
    const auto written = write(bytes.data() + done, std::min<std::size_t>(bytes.size() - done, 1 << 20));
    if (written <= 0) return false;
    done += written;
  }
  return true;
}

std::optional<SavedState> readState(const ReadBytes& read) {
  const auto header = readExactly(read, headerSize);
  if (!header) return {};
  Reader reader{*header};
  if (reader.take(magic.size()) != magic || reader.number(4) != layoutVersion) return {};
  const auto checksum = reader.number(8);
  const auto body = readExactly(read, reader.number(8));
  if (!body || stableHash(*body) != checksum) return {};

  reader = {*body};
  SavedState state;
  state.pluginId = reader.text();
  state.version = reader.number(4);
  for (auto left = reader.number(4); left > 0 && !reader.failed; --left) {
    const auto id = reader.number(4);
    state.values[id] = {reader.real(), reader.real()};
  }
  for (auto left = reader.number(4); left > 0 && !reader.failed; --left) {
    const auto controller = reader.number(4);
    state.learned[controller] = reader.number(4);
  }
  state.data = reader.text();
  if (reader.failed) return {};
  return state;
}

}  // namespace trimpot::kit
