#include "platform/input_stream.h"

#include <algorithm>

#include "base/fail.h"
#include "platform/file_access.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "platform/windows/win32.h"

namespace trimpot {
namespace {

[[noreturn]] void failReading(const std::string& path, DWORD error) {
  const int number = win32::errorNumber(error);
  if (number == ENOENT || number == ENOTDIR || number == EINVAL)
    fail("{}: there is no such file. Check the path", path);
  if (number == EACCES) fail("{}: permission to read it is denied. Check the file's security settings", path);
  if (number == EBUSY) fail("{}: another program has it open, and lets no other read it. Close it there", path);
  fail("{}: cannot be read: {}", path, win32::errorText(error));
}

}  // namespace

Descriptor openInput(const std::string& path) {
  if (path.empty()) fail("an input file has an empty name. Give it one");
  if (path == "/dev/stdin") return standardStream(StandardStream::input);
  if (isFolder(path)) fail("{}: this is a folder. Give the name of a file", path);
  auto file = win32::openPath(path, GENERIC_READ);
  if (!file) failReading(path, ::GetLastError());
  return file;
}

std::size_t readSome(const Descriptor& input, std::span<char> into, const std::string& name) {
  const auto wanted = static_cast<DWORD>(std::min<std::size_t>(into.size(), 1 << 30));
  for (DWORD count = 0; ::ReadFile(win32::handleOf(input), into.data(), wanted, &count, nullptr);) {
    // From a pipe that is still open, a read of nothing only means that the writer wrote nothing.
    if (count > 0 || wanted == 0 || !::PeekNamedPipe(win32::handleOf(input), nullptr, 0, nullptr, nullptr, nullptr))
      return count;
  }
  const DWORD error = ::GetLastError();
  if (error != ERROR_HANDLE_EOF && win32::errorNumber(error) != EPIPE) failReading(name, error);
  return 0;
}

bool isDevice(const Descriptor& input) {
  return ::GetFileType(win32::handleOf(input)) == FILE_TYPE_CHAR && !isTerminalDescriptor(input.get());
}

std::size_t sizeOfFile(const Descriptor& input) { return unreadExtent(input.get()).value_or(Extent{}).end(); }

}  // namespace trimpot
