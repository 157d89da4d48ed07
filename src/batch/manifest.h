#pragma once

#include <span>

#include "batch/job_file.h"
#include "interchange/json_document.h"
#include "platform/locked_file.h"

namespace trimpot {

/// The file that tells how each job went, a line each. One run has it at a time, and a kill loses no finished line.
class Manifest {
 public:
  static constexpr int version = 1;

  /// Throws `InputError` if it cannot be written, or another run has it.
  explicit Manifest(std::string path);

  /// Throws `InputError` if the file is something else. A line that was cut short is passed over.
  void read(const std::function<void(const Json& record, std::string&& text)>& take) const;
  /// Replaces all, whole or not at all. Empty texts are left out.
  void rewrite(std::span<const std::string> records);
  void append(const std::string& record);

 private:
  std::string path_;
  LockedFile file_;
};

}  // namespace trimpot
