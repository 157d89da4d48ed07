#include "platform/paths.h"

#include <dlfcn.h>
#include <sys/stat.h>
#include <sys/utsname.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <set>

#include "base/fail.h"
#include "base/text.h"

namespace trimpot {
namespace {

namespace fs = std::filesystem;

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

std::vector<fs::path> entriesOf(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    entries.push_back(entry->path());
  }
  std::ranges::sort(entries);
  return entries;
}

bool endsIn(const fs::path& path, std::string_view ending) { return fold(path.extension().string()) == ending; }

std::string vst3Binary(const fs::path& bundle) {
  utsname system{};
  ::uname(&system);
  const auto folder = bundle / "Contents" / (std::string(system.machine) + "-linux");
  if (const auto named = folder / bundle.filename().replace_extension(".so"); pathExists(named)) return named;
  for (const auto& entry : entriesOf(folder)) {
    if (endsIn(entry, ".so")) return entry;
  }
  return {};
}

// A .clap may be a folder with the binary inside.
std::string clapBinary(const fs::path& folder, int depth = 0) {
  const auto entries = entriesOf(folder);
  for (const char* ending : {".clap", ".so"}) {
    for (const auto& entry : entries) {
      if (endsIn(entry, ending) && !isFolder(entry)) return entry;
    }
  }
  for (const auto& entry : entries) {
    if (depth == 2 || !isFolder(entry)) continue;
    if (auto binary = clapBinary(entry, depth + 1); !binary.empty()) return binary;
  }
  return {};
}

void collect(const fs::path& path, std::set<std::string>& seen, std::vector<ModulePath>& modules) {
  if (const auto identity = fileIdentity(path); identity.empty() || !seen.insert(identity).second) return;
  if (endsIn(path, ".vst3") || endsIn(path, ".clap")) {
    const auto module = *moduleAt(path);
    const bool holdsModules = module.format == Format::clap && isFolder(path) && endsIn(module.binary, ".clap") &&
                              std::ranges::count_if(entriesOf(path), [](auto& e) { return endsIn(e, ".clap"); }) > 1;
    if (!holdsModules) return modules.push_back(module);
  }
  for (const auto& entry : entriesOf(path)) collect(entry, seen, modules);
}

}  // namespace

std::string ModulePath::stem() const { return fs::path(path).stem(); }

std::string ModulePath::fileName() const { return fs::path(path).filename(); }

std::optional<ModulePath> moduleAt(const std::string& given) {
  std::error_code error;
  auto path = fs::absolute(given, error);
  if (!path.has_filename()) path = path.parent_path();
  if (const auto tidy = path.lexically_normal(); fs::equivalent(path, tidy, error)) path = tidy;
  if (endsIn(path, ".vst3")) return ModulePath{path, isFolder(path) ? vst3Binary(path) : path.string(), Format::vst3};
  if (endsIn(path, ".clap")) return ModulePath{path, isFolder(path) ? clapBinary(path) : path.string(), Format::clap};
  if (isFolder(path)) return {};
  auto bundle = path.parent_path();
  for (int depth = 0; depth < 3; ++depth, bundle = bundle.parent_path()) {
    if (endsIn(bundle, ".vst3")) return ModulePath{bundle, path, Format::vst3};
    if (endsIn(bundle, ".clap")) return ModulePath{path, path, Format::clap};
  }
  return {};
}

std::vector<std::string> pluginFolders() {
  std::vector<std::string> folders;
  for (const char* variable : {"VST3_PATH", "CLAP_PATH"}) {
    const auto list = environment(variable);
    for (std::size_t start = 0, end = 0; start < list.size(); start = end + 1) {
      end = std::min(list.find(':', start), list.size());
      if (end > start) folders.push_back(list.substr(start, end - start));
    }
  }
  for (const std::string format : {"vst3", "clap"}) {
    if (const auto home = environment("HOME"); !home.empty()) folders.push_back(home + "/." + format);
    for (const char* root : {"/usr/local/lib/", "/usr/lib/", "/usr/lib64/"}) folders.push_back(root + format);
  }
  return folders;
}

std::vector<ModulePath> modulesIn(const std::vector<std::string>& folders) {
  std::set<std::string> seen;
  std::vector<ModulePath> modules;
  for (auto folder : folders) {
    while (folder.size() > 1 && folder.ends_with('/')) folder.pop_back();
    collect(folder, seen, modules);
  }
  return modules;
}

std::string fileIdentity(const std::string& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) return {};
  return fmt::format("{}:{}:{}:{}.{}:{}.{}", status.st_dev, status.st_ino, status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

bool pathExists(const std::string& path) {
  std::error_code error;
  return fs::exists(path, error);
}

bool isFolder(const std::string& path) {
  std::error_code error;
  return fs::is_directory(path, error);
}

bool isSameFile(const std::string& a, const std::string& b) {
  std::error_code error;
  if (pathExists(a) || pathExists(b)) return fs::is_regular_file(a, error) && fs::equivalent(a, b, error);
  return fs::weakly_canonical(fs::absolute(a, error), error) == fs::weakly_canonical(fs::absolute(b, error), error);
}

std::string cachePath(const std::string& name) {
  fs::path folder = environment("XDG_CACHE_HOME");
  if (!folder.is_absolute()) folder = fs::path(environment("HOME")) / ".cache";
  if (!folder.is_absolute()) return {};
  std::error_code error;
  fs::create_directories(folder / "trimpot", error);
  return error ? fs::path() : folder / "trimpot" / name;
}

std::string workingFolder() {
  std::error_code error;
  return fs::current_path(error);
}

void setWorkingFolder(const std::string& folder) {
  std::error_code error;
  fs::current_path(folder, error);
}

std::string workerProgram() {
  if (auto named = environment("TRIMPOT_WORKER"); !named.empty()) return named;
  Dl_info library{};
  ::dladdr(reinterpret_cast<void*>(&workerProgram), &library);
  std::error_code error;
  const auto folder = fs::canonical(library.dli_fname ? library.dli_fname : "", error).parent_path();
  for (const char* place : {"bin/trimpot", "../bin/trimpot", "../../bin/trimpot"}) {
    if (pathExists(folder / place)) return (folder / place).lexically_normal();
  }
  return folder.parent_path() / "bin/trimpot";
}

}  // namespace trimpot
