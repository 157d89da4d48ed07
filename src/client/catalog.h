// The catalog, with each module looked into by a worker of its own, so that one cannot harm another.
#pragma once

#include "catalog/catalog.h"
#include "client/client.h"

namespace trimpot {

/// `quietly`, nothing that a module prints or causes is shown.
ListModule listInWorker(Launcher launcher, Supervision supervision, bool quietly = false);

/// Quiet, since most of the modules that it looks into are other plugins'.
inline std::string locatePlugin(const std::string& plugin, const Launcher& launcher, const Supervision& supervision) {
  return locatePlugin(plugin, listInWorker(launcher, supervision, true));
}

}  // namespace trimpot
