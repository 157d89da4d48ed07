#pragma once

#include <filesystem>
#include <span>
#include <vector>

namespace trimpot {

/// Makes the folders that some files are to be written into. When it ends, it removes those that stayed empty.
class OutputFolders {
 public:
  explicit OutputFolders(std::span<const std::string> files);
  OutputFolders(const OutputFolders&) = delete;
  OutputFolders& operator=(const OutputFolders&) = delete;
  ~OutputFolders();

 private:
  void make(const std::filesystem::path& folder);

  std::vector<std::filesystem::path> made_;
};

}  // namespace trimpot
