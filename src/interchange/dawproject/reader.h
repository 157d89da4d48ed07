#pragma once

#include "interchange/import.h"
#include "interchange/zip_archive.h"

namespace trimpot::dawproject {

/// From the `project.xml` of the archive at `file`. Without `archive`, every member counts as missing. Throws
/// `InputError` with the line.
Import parseProject(std::string_view xml, const std::string& file, ZipReader* archive);

}  // namespace trimpot::dawproject
