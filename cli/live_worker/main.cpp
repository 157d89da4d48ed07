// The program that `trimpot live` runs its plugins in, and that `check` opens editors in.
#include "check/service.h"
#include "live/editor_window.h"
#include "live/launch.h"
#include "live/session.h"

namespace {

using namespace trimpot;

void serveCheck(WorkerSide& side) {
  const auto screen = prepareScreen();
  check::serveTasks(side, [](Plugin& plugin) {
    return [window = std::make_shared<live::EditorWindow>(plugin, std::nullopt)] { window->serve(); };
  });
}

}  // namespace

int main(int count, char** arguments) {
  const std::string_view role = count == 2 ? arguments[1] : "";
  WorkerSide::runSpawned(role == live::devicesRole   ? live::serveDevices
                         : role == check::workerRole ? serveCheck
                                                     : live::serveLive);
}
