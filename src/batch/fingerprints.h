// What a manifest keeps of a finished job, to tell later whether its files and its plugins are still those.
#pragma once

#include <map>

#include "interchange/json_document.h"

namespace trimpot {

struct Project;

/// From a file's identity to its checksum, so that a plugin's binary is read once for many jobs.
using KnownChecksums = std::map<std::string, std::string>;

/// Adds to the record of a job that has just been done.
void addFingerprints(Json& record, const Project& job, KnownChecksums& known);

/// True for a record that has none, as those of earlier releases do not.
bool matchesFingerprints(const Json& record, const Project& job, KnownChecksums& known);

}  // namespace trimpot
