#include "output_folders.h"

namespace trimpot {

OutputFolders::OutputFolders(std::span<const std::string> files) {
  for (const auto& file : files) make(fs::path(file).parent_path());
}

OutputFolders::~OutputFolders() {
  std::error_code error;
  for (; !made_.empty(); made_.pop_back()) fs::remove(made_.back(), error);
}

void OutputFolders::make(const fs::path& folder) {
  std::error_code error;  // Writing the file explains it.
  if (!folder.has_relative_path() || fs::exists(folder, error)) return;
  make(folder.parent_path());
  if (fs::create_directory(folder, error)) made_.push_back(folder);
}

}  // namespace trimpot
