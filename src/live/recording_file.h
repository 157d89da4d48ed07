#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "base/fail.h"
#include "live/recording.h"
#include "platform/output_file.h"

namespace trimpot::live {

/// Keeps a file up to date with a recording, from a thread of its own, so that neither a slow disk delays a move nor a
/// hung plugin the file. Each version replaces the last one whole.
class RecordingFile {
 public:
  /// Throws `InputError` if the path cannot be written. `warn` is called from the file's thread too.
  RecordingFile(const std::string& path, Recording recording, Warn warn);
  /// Saves what `finish` has not.
  ~RecordingFile();

  /// `use` gets the recording, and says whether it has changed it.
  template <class Use>
  void access(Use use) {
    const std::scoped_lock lock(mutex_);
    isStale_ = use(recording_) || isStale_;
  }

  /// Saves it for the last time. If it cannot, throws `InputError`, which says where the recording went instead.
  void finish();

 private:
  void keepSaving();
  bool stopSaving();
  void save(const std::string& text);

  std::string path_;
  Warn warn_;
  std::optional<OutputFile> stream_;  // A pipe or a device takes only the last version.
  std::string rescued_;
  std::mutex mutex_;
  std::condition_variable ending_;
  Recording recording_;
  bool isStale_ = false, isEnding_ = false;
  std::thread thread_;
};

}  // namespace trimpot::live
