#include "render/job.h"

namespace trimpot {

std::vector<std::string> Job::outputFiles() const {
  std::vector<std::string> files{output, plotFile, metersFile};
  for (const auto& stage : chain) {
    for (const auto& bus : stage.busFiles) files.push_back(bus.value);
  }
  std::erase(files, "");
  return files;
}

}  // namespace trimpot
