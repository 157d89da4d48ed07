#include "fuzz/fuzz.h"
#include "interchange/import_summary.h"
#include "interchange/reaper/reader.h"

void trimpot::tryInput(std::string_view bytes) {
  Import imported = reaper::parseProject(bytes, "input.rpp");
  findObstacles(imported, {});
  require(!mustAccept([&] { return summaryJson(imported); }).empty());
}
