#pragma once

#include <string>

#include "platform/output_file.h"

namespace trimpot {

/// A file that one process has at a time. On a file system without locks, every process has it.
class LockedFile {
 public:
  /// Makes the file if there is none. Throws `InputError` if it cannot be written.
  explicit LockedFile(const OutputFile& place);
  LockedFile(const LockedFile&) = delete;
  LockedFile& operator=(const LockedFile&) = delete;
  ~LockedFile();

  /// False if another process has it.
  bool isHeld() const { return isHeld_; }
  /// Commits `next` in its place, with no moment at which another process could take it.
  void replaceWith(OutputFile& next);
  /// Adds to what `replaceWith` left.
  void append(std::string_view bytes);

 private:
  std::string path_;
  Descriptor file_;
  bool isHeld_ = false;
};

}  // namespace trimpot
