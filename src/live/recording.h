#pragma once

#include <map>
#include <memory>
#include <optional>

#include "live/recorded_lane.h"
#include "model/automation.h"

namespace trimpot::live {

/// One plugin's recording, as a value that another thread can turn into a file.
struct Recording {
  /// A lane of the files that are playing.
  struct Played {
    WrittenLane lane;
    std::optional<ParamId> partOf;  ///< The parameter whose track includes it, once there is one.
  };
  struct Entry {
    std::string name;  ///< What finds the parameter in an automation file.
    RecordedLane track;
    int takes = 0;
  };

  int rate = 48000;
  Frames now = 0;
  std::shared_ptr<const std::vector<Played>> played = std::make_shared<std::vector<Played>>();
  std::map<ParamId, Entry> entries;

  bool hasChanged() const;
  /// An automation file. Lanes that no hand has changed stand in it as they were written.
  std::string toCsv() const;
};

}  // namespace trimpot::live
