// The options that `render` and `verify` share.
#pragma once

#include "project_arguments.h"

namespace trimpot::cli {

/// Takes a file's path, or a name for a standard stream.
Command::Setter intoPath(std::string& path);

/// The project or the plugins, and what they are played. `inputs` gets each `-i`.
void addSourceOptions(Command& command, ProjectArguments& project, std::vector<std::string>& inputs);
/// All that is written but `-o`, and how.
void addOutputOptions(Command& command, ProjectArguments& project);
void addDeliveryOptions(Command& command, ProjectArguments& project);
void addTimeOptions(Command& command, ProjectArguments& project);

}  // namespace trimpot::cli
