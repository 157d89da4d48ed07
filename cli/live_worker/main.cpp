// The program that `trimpot live` runs its plugins in.
#include "live/launch.h"
#include "live/session.h"

int main(int count, char** arguments) {
  using namespace trimpot;
  const bool lists = count == 2 && std::string_view(arguments[1]) == live::devicesRole;
  WorkerSide::runSpawned(lists ? live::serveDevices : live::serveLive);
}
