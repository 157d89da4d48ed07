#include "interchange/project_file.h"

#include <algorithm>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "interchange/dawproject/reader.h"
#include "interchange/project_json.h"
#include "interchange/reaper/reader.h"
#include "io/input_file.h"
#include "platform/filesystem.h"

namespace trimpot {
namespace {

bool isReaperName(const std::string& path) { return fold(path).ends_with(".rpp") || fold(path).ends_with(".rpp-bak"); }

bool isReaperChainName(const std::string& path) { return fold(path).ends_with(".rfxchain"); }

Project readOwnProject(const std::string& path) {
  const auto text = decodeText(readWholeFile(path, limits::projectBytes, "a project"), path);
  Project project = parseProjectJson(text, path, fs::path(path).parent_path());
  project.file = path;
  return project;
}

Import readAnyProject(const std::string& path) {
  if (isReaperName(path)) return reaper::parseProject(readWholeFile(path, limits::projectBytes, "a project"), path);
  if (isReaperChainName(path)) return reaper::parseChain(readWholeFile(path, limits::projectBytes, "a chain"), path);
  if (!isDawProjectName(path)) return importOf(readOwnProject(path));
  ZipReader archive(openInput(path), path);
  return dawproject::parseProject(archive.read("project.xml", limits::projectBytes), path, &archive);
}

}  // namespace

bool isDawProjectName(const std::string& path) {
  return fold(path).ends_with(".dawproject") || isReaperName(path) || isReaperChainName(path);
}

bool isProjectName(const std::string& path) { return fold(path).ends_with(".json") || isDawProjectName(path); }

Import importProject(const std::string& path, const ReadOptions& options) {
  Import imported = readAnyProject(path);
  try {
    findObstacles(imported, options);
  } catch (const InputError& error) {
    raise(diagnosticOf(error), FrontEnd::file);
  }
  if (options.warn) std::ranges::for_each(imported.remarks, options.warn);
  return imported;
}

Project readProject(const std::string& path, const ReadOptions& options) {
  if (!isDawProjectName(path) && !options.skipsUnsupported) return readOwnProject(path);
  Import imported = importProject(path, options);
  reportObstacles(std::move(imported.obstacles), imported.project, options);
  return std::move(imported.project);
}

}  // namespace trimpot
