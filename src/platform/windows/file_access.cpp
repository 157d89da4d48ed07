#include "platform/file_access.h"

#include <algorithm>

#include "base/fail.h"
#include "platform/windows/win32.h"

namespace trimpot {
namespace {

constexpr std::size_t largestTransfer = 1 << 30;

OVERLAPPED placeAt(std::uint64_t offset) {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return place;
}

// Windows moves a file's position even for a transfer at a given place.
class KeptPosition {
 public:
  explicit KeptPosition(HANDLE file) : file_(file) { ::SetFilePointerEx(file, {}, &position_, FILE_CURRENT); }
  KeptPosition(const KeptPosition&) = delete;
  KeptPosition& operator=(const KeptPosition&) = delete;
  ~KeptPosition() { ::SetFilePointerEx(file_, position_, nullptr, FILE_BEGIN); }

 private:
  HANDLE file_;
  LARGE_INTEGER position_{};
};

}  // namespace

std::optional<Extent> unreadExtent(int descriptor) {
  const HANDLE file = win32::handleOf(descriptor);
  LARGE_INTEGER size{}, start{};
  if (!win32::isDiskFile(file) || !::GetFileSizeEx(file, &size) || !::SetFilePointerEx(file, {}, &start, FILE_CURRENT))
    return {};
  return Extent{static_cast<std::uint64_t>(start.QuadPart),
                static_cast<std::uint64_t>(std::max<LONGLONG>(size.QuadPart - start.QuadPart, 0))};
}

// A handle that may only append cannot truncate. Under Wine, one from a shell's >> shows itself only when written to.
std::optional<std::uint64_t> mendablePlace(int descriptor) {
  const auto extent = unreadExtent(descriptor);
  if (!extent || extent->size > 0 || truncateAt(descriptor, extent->start) != 0) return {};
  for (int i = 0; i < 2; ++i) writeAt(descriptor, " ", extent->start);
  const bool appends = unreadExtent(descriptor).value_or(Extent{}).size > 1;
  truncateAt(descriptor, extent->start);
  return appends ? std::nullopt : std::optional(extent->start);
}

Descriptor duplicateOf(int descriptor) {
  auto copy = Descriptor::copyOf(descriptor);
  if (!copy) fail<Code::system>("cannot open another file: {}", win32::errorText());
  return copy;
}

bool isTerminalDescriptor(int descriptor) {
  DWORD mode = 0;
  return ::GetConsoleMode(win32::handleOf(descriptor), &mode);
}

Transfer readAt(int descriptor, std::span<char> into, std::uint64_t offset) {
  const KeptPosition kept(win32::handleOf(descriptor));
  std::size_t done = 0;
  while (done < into.size()) {
    auto place = placeAt(offset + done);
    DWORD count = 0;
    const auto wanted = static_cast<DWORD>(std::min(into.size() - done, largestTransfer));
    if (!::ReadFile(win32::handleOf(descriptor), into.data() + done, wanted, &count, &place))
      return {done, ::GetLastError() == ERROR_HANDLE_EOF ? 0 : win32::errorNumber()};
    if (count == 0) break;
    done += count;
  }
  return {done};
}

int writeAt(int descriptor, std::string_view bytes, std::uint64_t offset) {
  const KeptPosition kept(win32::handleOf(descriptor));
  while (!bytes.empty()) {
    auto place = placeAt(offset);
    DWORD written = 0;
    const auto size = static_cast<DWORD>(std::min(bytes.size(), largestTransfer));
    if (!::WriteFile(win32::handleOf(descriptor), bytes.data(), size, &written, &place)) return win32::errorNumber();
    bytes.remove_prefix(written);
    offset += written;
  }
  return 0;
}

int truncateAt(int descriptor, std::uint64_t size) {
  FILE_END_OF_FILE_INFO end{};
  end.EndOfFile.QuadPart = static_cast<LONGLONG>(size);
  return ::SetFileInformationByHandle(win32::handleOf(descriptor), FileEndOfFileInfo, &end, sizeof end)
             ? 0
             : win32::errorNumber();
}

std::string pathOfOpenFile(int descriptor) { return win32::finalPath(win32::handleOf(descriptor)); }

Descriptor scratchFile(const std::string& name) {
  auto file = win32::temporaryFile();
  if (!file) {
    fail("{}: this needs a temporary file, and the temporary folder takes none: {}. Set TMP, or use WAV", name,
         win32::errorText());
  }
  return file;
}

}  // namespace trimpot
