// A project or a job as JSON. docs/projects.md and docs/batch.md list the keys.
#pragma once

#include "interchange/json_document.h"
#include "project/project.h"

namespace trimpot {

/// The version of the project file that is written, and the newest that is read.
constexpr int projectVersion = 1;

/// Relative paths start at `folder`. Throws `InputError`, with no file or line.
Project projectOf(const Json& written, const std::string& folder);

/// From a file's text. Errors name `source` and a line, and so do the places of its tracks, clips and plugins.
Project parseProjectJson(std::string_view text, const std::string& source, const std::string& folder);

}  // namespace trimpot
