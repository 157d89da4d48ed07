#pragma once

#include "project/project.h"

namespace trimpot {

/// Whether a word names a project and not a plugin, by its ending.
bool isProjectName(const std::string& path);

/// Throws `InputError` with the place in the file. Its relative paths start at its own folder.
Project readProject(const std::string& path);

}  // namespace trimpot
