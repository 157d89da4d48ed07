#pragma once

#include "live/recording.h"
#include "live/saving_thread.h"
#include "platform/output_file.h"

namespace trimpot::live {

/// Keeps an automation file up to date with one plugin's recording. Each version replaces the last one whole.
class RecordingFile {
 public:
  /// Throws `InputError` if the path cannot be written. `warn` is called from the file's thread too.
  RecordingFile(const std::string& path, const SharedRecording& recording, const Playhead& passes, Warn warn);
  /// Saves what `finish` has not.
  ~RecordingFile();

  /// Saves it for the last time. If it cannot, throws `InputError`, which says where the recording went instead.
  void finish();

 private:
  void save(const Recording& recording, bool isLast);

  std::string path_;
  const SharedRecording& recording_;
  const Playhead& passes_;
  Warn warn_;
  std::optional<OutputFile> stream_;  // A pipe or a device takes only the last version.
  std::string rescued_;
  unsigned saved_ = 0;
  std::optional<SavingThread> thread_;
};

}  // namespace trimpot::live
