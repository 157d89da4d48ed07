#include "interchange/media_files.h"

#include <algorithm>
#include <cctype>
#include <cstring>

#include "base/text.h"
#include "io/audio/audio_file.h"
#include "io/input_file.h"
#include "platform/file_access.h"
#include "platform/filesystem.h"
#include "platform/paths.h"

namespace trimpot {
namespace {

// Windows takes these for devices, with any ending.
bool isDeviceName(const std::string& stem) {
  const auto name = fold(trim(stem));
  const bool isPort = name.starts_with("com") || name.starts_with("lpt");
  const auto number = isPort ? name.substr(3) : "";
  return name == "con" || name == "prn" || name == "aux" || name == "nul" || name == "conin$" || name == "conout$" ||
         (number.size() == 1 && number[0] >= '0' && number[0] <= '9') || number == "¹" || number == "²" ||
         number == "³";
}

}  // namespace

std::pair<ZipReader*, std::string> MediaFiles::memberAt(const std::string& path) {
  for (auto slash = path.find('/'); slash != std::string::npos; slash = path.find('/', slash + 1)) {
    const auto archive = path.substr(0, slash);
    if (!fold(archive).ends_with(".dawproject") || isFolder(archive) || !pathExists(archive)) continue;
    auto found = archives_.find(archive);
    if (found == archives_.end()) found = archives_.try_emplace(archive, openInput(archive), archive).first;
    return {&found->second, path.substr(slash + 1)};
  }
  return {};
}

bool MediaFiles::exists(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  const auto [archive, member] = memberAt(path);
  return archive ? archive->contains(member) : pathExists(path);
}

std::unique_ptr<AudioSource> MediaFiles::open(const std::string& path, const Warn& warn) {
  std::unique_lock lock(mutex_);
  const auto [archive, member] = memberAt(path);
  if (!archive) {
    lock.unlock();
    return openAudio(path, warn);
  }
  if (!unpacked_.contains(path)) {
    Descriptor file = scratchFile(path);
    std::uint64_t size = 0;
    archive->unpack(member, [&](std::string_view bytes) {
      if (const int error = writeAt(file.get(), bytes, std::exchange(size, size + bytes.size())))
        fail<Code::unwritable>("{}: cannot be unpacked: {}. Set TMPDIR to a folder with room", path,
                               std::strerror(error));
    });
    unpacked_.emplace(path, std::move(file));
  }
  return openAudio(openInput(pathOfOpenFile(unpacked_.at(path).get())), path, warn);
}

void MediaFiles::copy(const std::string& path, const ByteSink& sink) {
  const std::scoped_lock lock(mutex_);
  if (const auto [archive, member] = memberAt(path); archive) return archive->unpack(member, sink);
  const Descriptor file = openInput(path);
  std::vector<char> piece(std::size_t{1} << 18);
  while (const auto count = readSome(file, piece, path)) sink({piece.data(), count});
}

std::string FileNames::add(std::string_view stem, std::string_view ending) {
  constexpr std::size_t longest = 100;
  std::string safe = printable(validUtf8(stem));
  std::size_t size = std::min(safe.size(), longest);
  while (size < safe.size() && (safe[size] & 0xc0) == 0x80) --size;  // Not within a character.
  safe = trim(std::string_view(safe).substr(0, size));
  std::ranges::replace_if(safe, [](char c) { return std::strchr("/\\:*?\"<>|=", c) != nullptr; }, '_');
  if (safe.empty() || safe.front() == '.' || safe.front() == '-') safe.insert(0, "_");
  if (const auto dot = std::min(safe.find('.'), safe.size()); isDeviceName(safe.substr(0, dot))) safe.insert(dot, "_");
  if (ending.empty() && safe.back() == '.') safe += '_';
  std::string name = safe + std::string(ending);
  for (int& uses = uses_[fold(name)]; uses++ > 0;) {
    name = fmt::format("{} {}{}", safe, uses, ending);
    if (uses_.try_emplace(fold(name), 1).second) break;
  }
  return name;
}

std::string FileNames::addLike(const std::string& path) {
  const fs::path name = path.substr(path.find_last_of("/\\") + 1);
  const std::string ending = name.extension();
  const bool isPlain = ending.size() > 1 && ending.size() < 8 &&
                       std::all_of(ending.begin() + 1, ending.end(), [](unsigned char c) { return std::isalnum(c); });
  return isPlain ? add(name.stem().string(), ending) : add(name.string(), "");
}

}  // namespace trimpot
