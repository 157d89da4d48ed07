#include "console.h"
#include "live/launch.h"
#include "platform/paths.h"
#include "subcommands.h"

namespace trimpot::cli {

void addDevices(Command& root) {
  const auto asJson = std::make_shared<bool>(false);
  root.add("devices", "List the audio devices and the MIDI inputs")
      .flag("--json", "Print JSON", sets(*asJson))
      .examples("  trimpot devices")
      .onRun([=] {
        Console console;
        printResult(live::listDevices(ownProgram(), *asJson, console.supervision()));
        return 0;
      });
}

}  // namespace trimpot::cli
