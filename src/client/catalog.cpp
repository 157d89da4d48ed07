#include "client/catalog.h"

namespace trimpot {

ListModule listInWorker(Launcher launcher, Supervision supervision) {
  return [launcher = std::move(launcher), supervision = std::move(supervision)](const std::string& path) {
    Client client(launcher, supervision);
    auto plugins = client.list(path);
    client.close();
    return plugins;
  };
}

}  // namespace trimpot
