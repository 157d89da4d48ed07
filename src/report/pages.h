// Finds a plugin's pages: in the user's layout, else in the plugin, else in its groups and flags.
#pragma once

#include "model/layout.h"
#include "plugin/plugin.h"
#include "report/page_request.h"

namespace trimpot {

struct FoundPages {
  std::string source;  ///< "layout", "FORMAT-xml", "FORMAT-remote-controls" or "generated".
  std::string file;    ///< Of a layout.
  Layout layout;
};

/// Whether it has nothing but gaps.
bool isBlank(const Page& page);

/// The remotes whose XML is asked for, in that order.
std::vector<std::string> remoteNames(const PageRequest& request);
/// Where a VST3 bundle may hold a `REMOTE.xml`. Each ends in a slash.
std::vector<std::string> bundledLayoutFolders(const PluginInfo& plugin);

/// [main] Pages that are generated hold `generatedCells` each, unless the request has a number of its own. Throws
/// `InputError` for a fault in the user's layout; one in the plugin's own is a warning.
FoundPages findPages(Plugin& plugin, const PageRequest& request, const Warn& warn, int generatedCells = 8);

/// What `trimpot pages` prints.
std::string printPages(Plugin& plugin, const FoundPages& found, PageRequest::Form form);

}  // namespace trimpot
