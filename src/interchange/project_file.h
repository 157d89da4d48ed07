#pragma once

#include "interchange/import.h"

namespace trimpot {

/// Whether a word names a project and not a plugin, by its ending; and whether that project is a DAW's.
bool isProjectName(const std::string& path);
bool isDawProjectName(const std::string& path);

/// Throws `InputError` with the place in the file. Its relative paths start at its own folder.
Project readProject(const std::string& path, const ReadOptions& options = {});

/// The same with its obstacles found, but not yet reported.
Import importProject(const std::string& path, const ReadOptions& options);

}  // namespace trimpot
