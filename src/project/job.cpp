#include "project/job.h"

namespace trimpot {

std::vector<std::string> Job::inputFiles() const {
  std::vector<std::string> files{input.path, sidechain.path, midiFile};
  for (const auto& stage : chain) {
    files.push_back(stage.presetFile);
    files.insert(files.end(), stage.automationFiles.begin(), stage.automationFiles.end());
  }
  std::erase(files, "");
  return files;
}

std::vector<std::string> Job::outputFiles() const {
  std::vector<std::string> files{output, plotFile, metersFile};
  for (const auto& stage : chain) {
    for (const auto& bus : stage.busFiles) files.push_back(bus.value);
  }
  std::erase(files, "");
  return files;
}

}  // namespace trimpot
