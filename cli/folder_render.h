// `render` of a folder or of several files.
#pragma once

#include "batch_run.h"
#include "project/project.h"

namespace trimpot::cli {

struct FolderArguments {
  std::vector<std::string> inputs;
  BatchRun run;
  bool force = false;
};

/// Renders `project` once for each input. `given` is the command line, by which a rerun knows what is done.
int renderFolders(const Project& project, const FolderArguments& arguments, const std::vector<Command::Given>& given);

/// Puts `-i` before each further file that follows one, as a shell's `-i *.wav` leaves them.
void nameEachInput(std::vector<std::string>& words);

}  // namespace trimpot::cli
