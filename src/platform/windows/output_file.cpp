// A file is written under a temporary name, marked for removal. So even a kill leaves nothing, and `commit` lifts the
// mark.
#include "platform/output_file.h"

#include <algorithm>
#include <cstring>

#include "base/fail.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "platform/windows/win32.h"

namespace trimpot {
namespace {

bool markForRemoval(const Descriptor& file, bool removes) {
  FILE_DISPOSITION_INFO disposition{removes};
  return ::SetFileInformationByHandle(win32::handleOf(file), FileDispositionInfo, &disposition, sizeof disposition);
}

// A virus scanner or an indexer may have either file open for a moment. Gives the `errno`, or 0.
int moveOver(const std::string& from, const std::string& to) {
  for (DWORD pause = 1;; pause *= 2) {
    if (::MoveFileExW(win32::systemPath(from).c_str(), win32::systemPath(to).c_str(), MOVEFILE_REPLACE_EXISTING))
      return 0;
    const int error = win32::errorNumber();
    if (error != EACCES && error != EBUSY) return error;
    if (pause > 512) return EBUSY;
    ::Sleep(pause);
  }
}

const char* wayOut(int error) {
  switch (error) {
    case ENOENT:
    case ENOTDIR:
      return "its folder does not exist. Create the folder, or choose another path";
    case EISDIR:
      return "it is a folder. Give a file name";
    case EINVAL:
      return "a name on Windows holds none of < > : \" | ? *. Choose another";
    case ENOSPC:
      return "the disk is full. Free some space, or write to another disk";
    case EPIPE:
      return "the program that was reading it has closed the pipe";
    case EACCES:
      return "permission is denied. Choose a place that you may write to";
    case EBUSY:
      return "another program has it open. Close it there, or choose another path";
    default:
      return nullptr;
  }
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) fail("an output file has an empty name. Give it one");
  if (path_ == "/dev/stdout") {
    file_ = standardStream(StandardStream::output);
    return;
  }
  if (const auto older = win32::statusOf(path_)) {
    if (older->isFolder) failWriting(EISDIR);
    auto opened = win32::openPath(path_, GENERIC_WRITE);
    if (!opened) failWriting(win32::errorNumber());
    if (!older->isRegular) {
      file_ = std::move(opened);
      return;
    }
  }
  const auto name = fs::path(path_).filename().string();
  if (name.empty()) failWriting(EISDIR);
  // With a colon, it would be a hidden stream of another file.
  if (name.find_first_of("<>:\"|?*") != std::string::npos) failWriting(EINVAL);

  target_ = resolvedPath(path_);  // Absolute, since a plugin may change the working folder.
  const auto temporary = temporaryName(target_);
  file_ = win32::openPath(temporary, GENERIC_READ | GENERIC_WRITE | DELETE, CREATE_ALWAYS);
  if (!file_) failWriting(win32::errorNumber());
  temporary_ = temporary;
  markForRemoval(file_, true);
}

OutputFile::~OutputFile() {
  file_ = {};
  if (!temporary_.empty()) ::DeleteFileW(win32::systemPath(temporary_).c_str());
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    DWORD written = 0;
    const auto size = static_cast<DWORD>(std::min<std::size_t>(bytes.size(), 1 << 30));
    if (!::WriteFile(win32::handleOf(file_), bytes.data(), size, &written, nullptr)) failWriting(win32::errorNumber());
    bytes.remove_prefix(written);
  }
}

void OutputFile::commit() {
  if (!temporary_.empty()) {
    markForRemoval(file_, false);
    if (const int error = moveOver(temporary_, target_)) failWriting(error);
    temporary_.clear();
  }
  file_ = {};
}

void OutputFile::failWriting(int error) const {
  const char* advice = wayOut(error);
  fail("{}: cannot be written: {}", path_, advice ? advice : std::strerror(error));
}

}  // namespace trimpot
