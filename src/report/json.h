// Results as the command prints them with --json. docs/command.md lists the keys.
#pragma once

#include "project/description.h"
#include "project/report.h"

namespace trimpot {

std::string toJson(const std::vector<Scanned>& modules);
std::string toJson(const Description& description);
std::string toJson(const Report& report, const std::string& output, const std::vector<std::string>& warnings);

/// Of a project that was only prepared.
std::string routingJson(const Report& report);

}  // namespace trimpot
