// The catalog, with each module looked into by a worker of its own, so that one cannot harm another.
#pragma once

#include "catalog/catalog.h"
#include "client/client.h"

namespace trimpot {

/// `program` is the `trimpot` command. `quietly`, nothing that a module prints or causes is shown.
ListModule listInWorker(std::string program, Supervision supervision, bool quietly = false);

/// The modules in `folders`, which must exist; without any, the installed ones.
std::vector<Scanned> scanInWorkers(const std::vector<std::string>& folders, const std::string& program,
                                   const Supervision& supervision);

/// Quiet, since most of the modules that it looks into are other plugins'.
inline std::string locatePlugin(const std::string& plugin, const std::string& program, const Supervision& supervision) {
  return locatePlugin(plugin, listInWorker(program, supervision, true));
}

}  // namespace trimpot
