#include "formats/program_names.h"

#include "base/text.h"
#include "plugin/distinct_names.h"

namespace trimpot {

std::string inFolder(std::string_view folder, std::string_view name) {
  folder = trim(folder);
  return folder.empty() ? std::string(name) : std::string(folder) + '/' + std::string(name);
}

void numberRepeatedNames(std::vector<Program>& programs) {
  DistinctNames names, ownNames;
  for (Program& program : programs) {
    program.name = names.add(program.name);
    program.ownName = ownNames.add(program.ownName);
  }
}

}  // namespace trimpot
