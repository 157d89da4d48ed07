#pragma once

#include <span>
#include <vector>

#include "platform/filesystem.h"

namespace trimpot {

/// Makes the folders that some files are to be written into. When it ends, it removes those that stayed empty.
class OutputFolders {
 public:
  explicit OutputFolders(std::span<const std::string> files);
  OutputFolders(const OutputFolders&) = delete;
  OutputFolders& operator=(const OutputFolders&) = delete;
  ~OutputFolders();

 private:
  void make(const fs::path& folder);

  std::vector<fs::path> made_;
};

}  // namespace trimpot
