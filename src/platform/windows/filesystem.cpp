#include "platform/windows/filesystem.h"

#include "platform/windows/win32.h"

namespace trimpot::fs {
namespace {

bool noteOutcome(bool succeeded, std::error_code& error) {
  error = succeeded ? std::error_code() : std::error_code(win32::errorNumber(), std::generic_category());
  return succeeded;
}

// That nothing is there is an answer, and no error.
std::optional<win32::FileStatus> lookAt(const path& place, std::error_code& error) {
  auto status = win32::statusOf(place);
  noteOutcome(status || win32::errorNumber() == ENOENT, error);
  return status;
}

template <class Call>
auto orThrow(const path& place, const Call& call) {
  std::error_code error;
  auto result = call(error);
  if (error) throw std::system_error(error, place.string());
  return result;
}

}  // namespace

directory_iterator::directory_iterator(const path& folder, std::error_code& error) {
  WIN32_FIND_DATAW found{};
  const HANDLE search = ::FindFirstFileW(win32::systemPath(folder / "*").c_str(), &found);
  if (search == INVALID_HANDLE_VALUE) {
    noteOutcome(::GetLastError() == ERROR_FILE_NOT_FOUND, error);  // An empty drive has not even a dot.
    return;
  }
  do {
    const auto name = win32::toUtf8(found.cFileName);
    if (name != "." && name != "..") left_.push_back({folder / name});
  } while (::FindNextFileW(search, &found));
  noteOutcome(::GetLastError() == ERROR_NO_MORE_FILES, error);
  ::FindClose(search);
}

path absolute(const path& place, std::error_code& error) {
  const auto full = win32::systemPath(place);
  noteOutcome(!full.empty(), error);
  return win32::toUtf8(full);
}

path weakly_canonical(const path& place, std::error_code& error) {
  const auto whole = absolute(place, error);
  if (const auto status = win32::statusOf(whole); status && !status->identity.empty()) {
    // Some RAM disks cannot tell.
    const auto real = win32::finalPath(win32::handleOf(win32::openPath(whole, FILE_READ_ATTRIBUTES)));
    return real.empty() ? whole : path(real);
  }
  return whole.has_relative_path() ? weakly_canonical(whole.parent_path(), error) / whole.filename() : whole;
}

path current_path(std::error_code& error) { return absolute(".", error); }

void current_path(const path& folder, std::error_code& error) {
  noteOutcome(::SetCurrentDirectoryW(win32::systemPath(folder).c_str()), error);
}

bool exists(const path& place, std::error_code& error) { return lookAt(place, error).has_value(); }

bool is_directory(const path& place, std::error_code& error) {
  return lookAt(place, error).value_or(win32::FileStatus()).isFolder;
}

bool is_regular_file(const path& place, std::error_code& error) {
  return lookAt(place, error).value_or(win32::FileStatus()).isRegular;
}

// A junction counts too. Files of OneDrive and the like are reparse points, but stand for no other name.
bool is_symlink(const path& place, std::error_code& error) {
  const auto link = win32::openPath(place, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_OPEN_REPARSE_POINT);
  FILE_ATTRIBUTE_TAG_INFO tag{};
  return noteOutcome(
             link && ::GetFileInformationByHandleEx(win32::handleOf(link), FileAttributeTagInfo, &tag, sizeof tag),
             error) &&
         (tag.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) && IsReparseTagNameSurrogate(tag.ReparseTag);
}

bool equivalent(const path& a, const path& b, std::error_code& error) {
  const auto first = lookAt(a, error), second = lookAt(b, error);
  return first && second && !first->identity.empty() && first->identity == second->identity;
}

std::uintmax_t file_size(const path& file, std::error_code& error) {
  const auto status = win32::statusOf(file);
  return noteOutcome(status && status->isRegular, error) ? status->size : UINTMAX_MAX;
}

bool create_directory(const path& folder, std::error_code& error) {
  if (is_directory(folder, error)) return false;
  return noteOutcome(::CreateDirectoryW(win32::systemPath(folder).c_str(), nullptr), error);
}

bool create_directories(const path& folder, std::error_code& error) {
  if (is_directory(folder, error)) return false;
  if (folder.parent_path().has_relative_path()) create_directories(folder.parent_path(), error);
  return create_directory(folder, error);
}

bool remove(const path& place, std::error_code& error) {
  const auto status = lookAt(place, error);
  const auto name = win32::systemPath(place);
  return status &&
         noteOutcome(status->isFolder ? ::RemoveDirectoryW(name.c_str()) : ::DeleteFileW(name.c_str()), error);
}

path absolute(const path& place) {
  return orThrow(place, [&](std::error_code& error) { return absolute(place, error); });
}

path current_path() { return absolute("."); }

bool is_regular_file(const path& place) {
  return orThrow(place, [&](std::error_code& error) { return is_regular_file(place, error); });
}

bool remove(const path& place) {
  return orThrow(place, [&](std::error_code& error) { return remove(place, error); });
}

}  // namespace trimpot::fs
