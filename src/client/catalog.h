// The catalog, with each module looked into by a worker of its own, so that one cannot harm another.
#pragma once

#include "catalog/catalog.h"
#include "client/client.h"

namespace trimpot {

ListModule listInWorker(Launcher launcher, Supervision supervision);

inline std::string locatePlugin(const std::string& plugin, const Launcher& launcher, const Supervision& supervision) {
  return locatePlugin(plugin, listInWorker(launcher, supervision));
}

}  // namespace trimpot
