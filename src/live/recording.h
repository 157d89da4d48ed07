#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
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
    bool choosesProgram = false;  ///< It then has no point at time 0, which would undo the starting values.
  };

  int rate = 48000;
  Frames now = 0;
  std::shared_ptr<const std::vector<Played>> played = std::make_shared<std::vector<Played>>();
  std::map<ParamId, Entry> entries;

  bool hasChanged() const;
  /// An automation file in the song's time, as `passes` went through that. Lanes that no hand has changed stand in it
  /// as they were written.
  std::string inSongTime(const Playhead& passes) const;
  /// One in the run's time, with each pass of a lane written out.
  std::string inRunTime(bool hasJumped) const;

 private:
  using MarksOf = std::function<std::optional<std::vector<Mark>>(const RecordedLane&)>;
  std::string toCsv(const MarksOf& marksOf) const;
};

/// A recording that the main thread adds to while another saves it.
class SharedRecording {
 public:
  explicit SharedRecording(Recording recording) : recording_(std::move(recording)) {}

  /// `use` gets the recording, and says whether it has changed it.
  template <class Use>
  void access(Use use) {
    const std::scoped_lock lock(mutex_);
    version_ += use(recording_);
  }
  Recording copy() const {
    const std::scoped_lock lock(mutex_);
    return recording_;
  }
  /// Goes up with each change.
  unsigned version() const { return version_; }

 private:
  mutable std::mutex mutex_;
  Recording recording_;
  std::atomic<unsigned> version_{0};
};

}  // namespace trimpot::live
