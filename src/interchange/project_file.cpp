#include "interchange/project_file.h"

#include <filesystem>

#include "base/input_limits.h"
#include "base/text.h"
#include "interchange/project_json.h"
#include "io/input_file.h"

namespace trimpot {

bool isProjectName(const std::string& path) { return fold(path).ends_with(".json"); }

Project readProject(const std::string& path) {
  const auto text = decodeText(readWholeFile(path, limits::projectBytes, "a project"), path);
  Project project = parseProjectJson(text, path, std::filesystem::path(path).parent_path());
  project.file = path;
  return project;
}

}  // namespace trimpot
