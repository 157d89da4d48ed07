// A project's "scenes", "controls" and "passes" as JSON. docs/mixing.md lists the keys.
#pragma once

#include "interchange/json_fields.h"
#include "project/project.h"

namespace trimpot {

/// `here` names the line that the cursor is at.
void readStage(json::Fields& fields, json::Cursor& cursor, const std::function<std::string()>& here, Project& project);
/// An object with those of the three keys that the project has.
Json writtenStage(const Project& project);

}  // namespace trimpot
