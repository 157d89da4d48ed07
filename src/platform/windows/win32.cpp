#include "platform/windows/win32.h"

#include <fmt/core.h>

#include <cerrno>

#include "platform/filesystem.h"
#include "platform/process.h"

namespace trimpot::win32 {

std::wstring toWide(std::string_view text) {
  std::wstring wide(text.size(), 0);
  const int size = static_cast<int>(text.size());
  wide.resize(::MultiByteToWideChar(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), wide.data(), size));
  return wide;
}

std::string toUtf8(std::wstring_view text) {
  std::string bytes(3 * text.size(), 0);
  const int size = static_cast<int>(text.size());
  bytes.resize(::WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), bytes.data(), 3 * size,
                                     nullptr, nullptr));
  return bytes;
}

int errorNumber(DWORD error) {
  switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
      return ENOENT;
    case ERROR_DIRECTORY:
      return ENOTDIR;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
      return EACCES;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
      return EBUSY;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
      return ENOSPC;
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA:
    case ERROR_PIPE_NOT_CONNECTED:
      return EPIPE;
    case ERROR_ALREADY_EXISTS:
    case ERROR_FILE_EXISTS:
      return EEXIST;
    case ERROR_INVALID_NAME:
    case ERROR_BAD_PATHNAME:
      return EINVAL;
    case ERROR_FILENAME_EXCED_RANGE:
      return ENAMETOOLONG;
    case ERROR_FILE_TOO_LARGE:
      return EFBIG;
    case ERROR_TOO_MANY_OPEN_FILES:
      return EMFILE;
    case ERROR_INVALID_HANDLE:
      return EBADF;
    default:
      return EIO;
  }
}

std::string errorText(DWORD error) {
  std::wstring words(512, 0);
  words.resize(::FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, nullptr, error, 0,
                                words.data(), static_cast<DWORD>(words.size()), nullptr));
  words.erase(words.find_last_not_of(L". \r\n") + 1);
  return words.empty() ? fmt::format("error {}", error) : toUtf8(words);
}

std::wstring systemPath(const std::string& path) {
  const auto given = toWide(path == "/dev/null" ? "NUL" : path);
  auto full =
      textFrom([&](wchar_t* into, DWORD size) { return ::GetFullPathNameW(given.c_str(), size, into, nullptr); });
  constexpr std::size_t longestFolder = MAX_PATH - 13;
  if (full.size() < longestFolder || full.starts_with(LR"(\\?\)") || full.starts_with(LR"(\\.\)")) return full;
  return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

Descriptor openPath(const std::string& path, DWORD access, DWORD creation, DWORD flags) {
  if (creation == OPEN_EXISTING) flags |= FILE_FLAG_BACKUP_SEMANTICS;  // Or it would not open a folder.
  return own(::CreateFileW(systemPath(path).c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                           nullptr, creation, flags, nullptr));
}

std::string finalPath(HANDLE file) {
  return fs::path(
      toUtf8(textFrom([&](wchar_t* into, DWORD size) { return ::GetFinalPathNameByHandleW(file, into, size, 0); })));
}

bool isDiskFile(HANDLE file) { return ::GetFileType(file) == FILE_TYPE_DISK; }

std::string moduleFile(HMODULE module) {
  return fs::path(
      toUtf8(textFrom([&](wchar_t* into, DWORD size) { return ::GetModuleFileNameW(module, into, size); })));
}

std::optional<FileStatus> statusOf(const std::string& path) {
  // Opening a named pipe would use up its connection.
  if (systemPath(path).starts_with(LR"(\\.\)")) return FileStatus{};
  const auto file = openPath(path, FILE_READ_ATTRIBUTES);
  if (!file) return {};
  BY_HANDLE_FILE_INFORMATION about{};
  FILE_BASIC_INFO times{};
  if (!isDiskFile(handleOf(file)) || !::GetFileInformationByHandle(handleOf(file), &about)) return FileStatus{};
  ::GetFileInformationByHandleEx(handleOf(file), FileBasicInfo, &times, sizeof times);
  const bool isFolder = (about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
  const auto index = std::uint64_t{about.nFileIndexHigh} << 32 | about.nFileIndexLow;
  constexpr std::int64_t ticksTo1970 = 116'444'736'000'000'000;
  // Some network file systems number no file.
  return FileStatus{
      .isFolder = isFolder,
      .isRegular = !isFolder,
      .identity = index == 0 ? finalPath(handleOf(file)) : fmt::format("{}:{}", about.dwVolumeSerialNumber, index),
      .size = std::uint64_t{about.nFileSizeHigh} << 32 | about.nFileSizeLow,
      .written = times.LastWriteTime.QuadPart - ticksTo1970,
      .changed = times.ChangeTime.QuadPart - ticksTo1970};
}

Descriptor temporaryFile() {
  std::uint64_t name = 0;
  fillRandomly(std::as_writable_bytes(std::span(&name, 1)));
  const auto folder = toUtf8(textFrom([](wchar_t* into, DWORD size) { return ::GetTempPathW(size, into); }));
  return openPath(fmt::format("{}trimpot-{:016x}", folder, name), GENERIC_READ | GENERIC_WRITE, CREATE_NEW,
                  FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE);
}

}  // namespace trimpot::win32
