#include "client/catalog.h"

namespace trimpot {

ListModule listInWorker(Launcher launcher, Supervision supervision, bool quietly) {
  if (quietly) supervision = {.timeout = supervision.timeout, .tick = supervision.tick};
  return [launcher = std::move(launcher), supervision = std::move(supervision), quietly](const std::string& path) {
    Client client(launcher, supervision);
    auto plugins = client.list(path, quietly);
    client.close();
    return plugins;
  };
}

}  // namespace trimpot
