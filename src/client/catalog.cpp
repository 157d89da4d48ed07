#include "client/catalog.h"

#include "platform/paths.h"

namespace trimpot {

ListModule listInWorker(std::string program, Supervision supervision, bool quietly) {
  if (quietly) supervision = {.timeout = supervision.timeout, .tick = supervision.tick};
  return [program = std::move(program), supervision = std::move(supervision), quietly](const std::string& path) {
    Engine engine(program);
    Client client(engine, supervision);
    auto plugins = client.list(path, quietly);
    client.close();
    return plugins;
  };
}

std::vector<Scanned> scanInWorkers(const std::vector<std::string>& folders, const std::string& program,
                                   const Supervision& supervision) {
  for (const auto& folder : folders) {
    if (!pathExists(folder)) fail("{}: there is no such folder. Give one that holds plugins", folder);
  }
  return scanFolders(folders, false, listInWorker(program, supervision), [](const ModulePath&, double) {});
}

}  // namespace trimpot
