#include "platform/input_stream.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "base/fail.h"

namespace trimpot {
namespace {

[[noreturn]] void failReading(const std::string& path, int error) {
  if (error == ENOENT || error == ENOTDIR) fail("{}: there is no such file. Check the path", path);
  if (error == EISDIR) fail("{}: this is a folder. Give the name of a file", path);
  if (error == EACCES) fail("{}: permission to read it is denied. Check the file's owner and mode", path);
  fail("{}: cannot be read: {}", path, std::strerror(error));
}

// A named pipe that nobody writes to would otherwise hang the run with no word of why.
void awaitWriter(const Descriptor& pipe, const std::string& path) {
  constexpr int seconds = 10;
  pollfd waiting{.fd = pipe.get(), .events = POLLIN};
  while (::poll(&waiting, 1, seconds * 1000) <= 0) {
    // With nothing to read, a read gives 0 only if no writer is there. `tee` tells the same and takes nothing away.
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) failReading(path, errno);
    const Descriptor out(ends[0]), in(ends[1]);
    if (::tee(pipe.get(), in.get(), 1, SPLICE_F_NONBLOCK) == 0) {
      fail("{}: no program opened this pipe for writing in {} seconds. Start the writer first", path, seconds);
    }
  }
}

}  // namespace

Descriptor openInput(const std::string& path) {
  if (path.empty()) fail("an input file has an empty name. Give it one");
  Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
  struct stat status{};
  if (!file || ::fstat(file.get(), &status) != 0) failReading(path, errno);
  if (S_ISDIR(status.st_mode)) failReading(path, EISDIR);
  if (S_ISFIFO(status.st_mode)) awaitWriter(file, path);
  return file;
}

std::size_t readSome(const Descriptor& input, std::span<char> into, const std::string& name) {
  while (true) {
    const auto count = ::read(input.get(), into.data(), into.size());
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR && errno != EAGAIN) failReading(name, errno);
    pollfd waiting{.fd = input.get(), .events = POLLIN};
    ::poll(&waiting, 1, -1);
  }
}

bool isDevice(const Descriptor& input) {
  struct stat status{};
  ::fstat(input.get(), &status);
  return (S_ISCHR(status.st_mode) && ::isatty(input.get()) == 0) || S_ISBLK(status.st_mode);
}

std::size_t sizeOfFile(const Descriptor& input) {
  struct stat status{};
  return ::fstat(input.get(), &status) == 0 ? static_cast<std::size_t>(status.st_size) : 0;
}

}  // namespace trimpot
