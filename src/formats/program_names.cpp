#include "formats/program_names.h"

#include <set>

namespace trimpot {

void numberRepeatedNames(std::vector<Program>& programs) {
  std::set<std::string> taken;
  for (Program& program : programs) {
    const auto name = program.name;
    for (int count = 2; !taken.insert(program.name).second; ++count)
      program.name = name + " (" + std::to_string(count) + ')';
  }
}

}  // namespace trimpot
