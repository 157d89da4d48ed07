// Which files a render of folders reads, and where each result goes.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace trimpot {

struct FolderPlan {
  struct Take {
    std::string input;
    std::vector<std::string> outputs;
    std::string name;  ///< The input's path below its folder, without the ending.
  };

  std::string folder;  ///< That each take's first output is in or below.
  std::vector<Take> takes;
  std::size_t otherFiles = 0;  ///< Those in the folders that are not audio.

  std::string manifest() const;
};

/// Whether these need a batch: several inputs, a folder, or an output that is a folder or holds `{name}`.
bool isFolderRender(std::span<const std::string> inputs, std::span<const std::string> outputs);

/// `inputs` are files and folders. Throws `InputError` if there is no audio, or an output would replace an input or
/// another output.
FolderPlan planFolders(std::span<const std::string> inputs, std::span<const std::string> outputs);

/// `path` with `name` for each `{name}`.
std::string withTakeName(std::string path, const std::string& name);

}  // namespace trimpot
