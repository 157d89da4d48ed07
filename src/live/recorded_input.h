#pragma once

#include "graph/ring.h"
#include "live/project_files.h"

namespace trimpot::live {

/// The audio that comes in at a run's ports, on its way into a file. Silence takes no room until sound follows it.
class RecordedInput {
 public:
  /// Before the run plays. The audio thread writes `ring`.
  RecordedInput(Ring& ring, std::string path, int rate)
      : reader_(ring.addReader()), path_(std::move(path)), rate_(rate) {}

  const std::string& path() const { return path_; }
  int width() const { return reader_.ring().width(); }
  bool hasSound() const { return hasSound_; }

  /// Writes what has come in. Throws `InputError` if it cannot, or if some was lost because it came too late.
  void catchUp();
  /// Makes the file, even if there is no sound for it.
  void open();

 private:
  Ring::Reader& reader_;
  std::string path_;
  int rate_;
  std::optional<GrowingAudio> file_;
  Frames silence_ = 0;
  bool hasSound_ = false;
};

}  // namespace trimpot::live
