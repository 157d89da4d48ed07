#pragma once

#include "command.h"
#include "console.h"
#include "project/project.h"

namespace trimpot::cli {

constexpr const char* skipHelp = "Go on without what cannot be played or written, and warn of each";

/// A project as the command line gives it: a chain of `-p`, or a file whose keys the flags override.
class ProjectArguments {
 public:
  /// The positional argument that names a file, and `--skip-unsupported`.
  void addFileOption(Command& command);
  void addStemsOption(Command& command);
  /// For a flag that is one of `projectOptions`.
  Command::Setter into(const char* key);
  std::function<void()> sets(const char* key, bool value = true);
  /// `--timeout` and `--load-wait`.
  void addPatienceOptions(Command& command);

  /// What the other flags write to.
  Project& flags() { return flags_; }
  std::vector<PluginSpec>& chain() { return flags_.master().chain; }

  bool skipsUnsupported() const { return skipsUnsupported_; }
  Project resolve(Console& console) const;

 private:
  Project read(Console& console) const;

  std::string file_, stems_;
  bool skipsUnsupported_ = false;
  Project flags_;
  std::vector<Setting> options_;
};

}  // namespace trimpot::cli
