#include "live/launch.h"

#include <filesystem>

#include "client/client.h"
#include "platform/paths.h"

namespace trimpot::live {

void Launch::run(LiveJob live, Supervision supervision) {
  checkLiveJob(live);
  supervision.timeout = live.project.timing.timeout;
  locatePlugins(live.project,
                [&](const std::string& name) { return Client(selfLauncher(), supervision).locate(name); });

  std::error_code error;
  const std::string program = std::filesystem::read_symlink("/proc/self/exe", error).replace_filename("trimpot-live");
  if (!pathExists(program))
    fail<Code::system>("{}: is missing, and `trimpot live` runs in it. Build trimpot with `make`, which includes it",
                       program);
  const auto worker = Worker::spawn(program, shared_);
  worker->call(encodeLiveJob(live), supervision);
  worker->close(supervision);
}

bool Launch::stop() {
  handshake_.shouldStop = true;
  return handshake_.isLive;
}

}  // namespace trimpot::live
