#pragma once

#include <string>

namespace trimpot::daw {

/// Where a file that a project names lies here. A path from another machine is looked for beside the project, by less
/// and less of its end. If nothing is found, it gives the place where the file belongs.
std::string findMedia(std::string written, const std::string& projectFile);

}  // namespace trimpot::daw
