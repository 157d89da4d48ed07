#include "fuzz/fuzz.h"
#include "kit/format.h"
#include "kit/saved_state.h"

namespace trimpot {
namespace {

std::optional<kit::SavedState> stateIn(std::string_view bytes) {
  return kit::readState([&](char* into, std::size_t most) {
    const auto count = bytes.copy(into, most);
    bytes.remove_prefix(count);
    return static_cast<std::int64_t>(count);
  });
}

std::string bytesOf(const kit::SavedState& state) {
  std::string bytes;
  kit::writeState(state, [&](const char* from, std::size_t count) {
    bytes.append(from, count);
    return static_cast<std::int64_t>(count);
  });
  return bytes;
}

// With a true checksum before it, or no input would get past that.
std::string withHeader(std::string_view body) {
  std::string bytes = bytesOf({}).substr(0, 8);
  for (const std::uint64_t number : {kit::stableHash(body), std::uint64_t{body.size()}}) {
    for (int shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(number >> shift);
  }
  return bytes.append(body);
}

}  // namespace

void tryInput(std::string_view bytes) {
  for (const auto& state : {stateIn(bytes), stateIn(withHeader(bytes))}) {
    if (!state) continue;
    const auto again = stateIn(bytesOf(*state));
    require(again && bytesOf(*again) == bytesOf(*state));
  }
}

}  // namespace trimpot
