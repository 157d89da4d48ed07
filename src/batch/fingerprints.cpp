#include "batch/fingerprints.h"

#include <zlib.h>

#include "io/input_file.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"
#include "plugin/format.h"
#include "project/project.h"

namespace trimpot {
namespace {

// Empty for what cannot be read.
std::string checksumOf(const std::string& path) {
  if (std::error_code error; !fs::is_regular_file(path, error)) return {};
  try {
    const Descriptor file = openInput(path);
    std::vector<char> piece(std::size_t{1} << 17);
    uLong sum = 0;
    while (const auto count = readSome(file, piece, path))
      sum = crc32(sum, reinterpret_cast<const Bytef*>(piece.data()), static_cast<uInt>(count));
    return fmt::format("{:08x}", sum);
  } catch (const InputError&) {
    return {};
  }
}

// Of a module's binary, and in a bundle of the libraries and descriptions beside that. Empty if it is not here.
std::string buildOf(const std::string& path, KnownChecksums& known) {
  const auto module = moduleAt(path);
  if (!module || !pathExists(module->binary)) return {};
  std::vector<fs::path> files{module->binary};
  if (isFolder(module->path)) {
    files = entriesOf(fs::path(module->binary).parent_path());
    std::erase_if(files, [&](const fs::path& file) { return !module->format->isPartOfBuild(file, *module); });
  }
  std::string all;
  for (const fs::path& file : files) {
    const auto [entry, isNew] = known.try_emplace(fileIdentity(file));
    if (isNew) entry->second = checksumOf(file);
    all += entry->second;
  }
  return fmt::format("{:08x}", crc32(0, reinterpret_cast<const Bytef*>(all.data()), static_cast<uInt>(all.size())));
}

std::string textAt(const Json& object, const char* key) {
  const auto found = object.find(key);
  return found != object.end() && found->is_string() ? found->get<std::string>() : "";
}

}  // namespace

void addFingerprints(Json& record, const Project& job, KnownChecksums& known) {
  for (const auto& path : job.outputFiles())
    record["files"].push_back({{"crc32", checksumOf(path)}, {"stamp", fileIdentity(path)}});
  for (Json& plugin : record["plugins"]) plugin["build"] = buildOf(textAt(plugin, "path"), known);
}

bool matchesFingerprints(const Json& record, const Project& job, KnownChecksums& known) {
  const auto files = record.find("files");
  if (files == record.end()) return true;
  const auto paths = job.outputFiles();
  if (!files->is_array() || files->size() != paths.size()) return false;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    const Json& file = (*files)[i];
    if (textAt(file, "stamp") != fileIdentity(paths[i]) && textAt(file, "crc32") != checksumOf(paths[i])) return false;
  }
  // A machine that only hands out the jobs need not have their plugins.
  return std::ranges::all_of(record.value("plugins", Json::array()), [&](const Json& plugin) {
    const auto build = buildOf(textAt(plugin, "path"), known);
    return build.empty() || build == textAt(plugin, "build");
  });
}

}  // namespace trimpot
