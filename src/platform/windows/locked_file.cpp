// Windows replaces no file that is open. So the lock is a file beside it, which no other process can open meanwhile.
#include "platform/locked_file.h"

#include "platform/windows/win32.h"

namespace trimpot {

LockedFile::LockedFile(const OutputFile& place) : path_(win32::toUtf8(win32::systemPath(place.path()))) {
  file_ = win32::own(::CreateFileW(win32::systemPath(path_ + ".lock").c_str(), GENERIC_WRITE, 0, nullptr, OPEN_ALWAYS,
                                   FILE_FLAG_DELETE_ON_CLOSE, nullptr));
  isHeld_ = static_cast<bool>(file_);
  if (!isHeld_ && ::GetLastError() == ERROR_SHARING_VIOLATION) return;
  if (!isHeld_ || !win32::openPath(path_, GENERIC_WRITE, OPEN_ALWAYS)) place.failWriting(win32::errorNumber());
}

LockedFile::~LockedFile() = default;

void LockedFile::replaceWith(OutputFile& next) { next.commit(); }

void LockedFile::append(std::string_view bytes) {
  auto file = win32::openPath(path_, FILE_APPEND_DATA);
  const int error = file ? 0 : win32::errorNumber();
  OutputFile end(std::move(file), path_);
  if (error != 0) end.failWriting(error);
  end.write(bytes);
}

}  // namespace trimpot
