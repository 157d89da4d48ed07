#pragma once

#include "command.h"
#include "project/project.h"

namespace trimpot::cli {

/// A project as the command line gives it: a chain of `-p`, or a file whose keys the flags override.
class ProjectArguments {
 public:
  /// The positional argument that names a file.
  void addFileOption(Command& command);
  /// For a flag that is one of `projectOptions`.
  Command::Setter into(const char* key);
  std::function<void()> sets(const char* key, bool value = true);
  /// `--timeout` and `--load-wait`.
  void addPatienceOptions(Command& command);

  /// What the other flags write to.
  Project& flags() { return flags_; }
  std::vector<PluginSpec>& chain() { return flags_.master().chain; }

  Project resolve() const;

 private:
  std::string file_;
  Project flags_;
  std::vector<Setting> options_;
};

}  // namespace trimpot::cli
