#pragma once

#include <optional>

#include "console.h"
#include "platform/output_file.h"

namespace trimpot::cli {

/// Where `--junit` goes. It is opened before the work, so that a bad path wastes none.
class JunitOutput {
 public:
  JunitOutput(const std::string& path, bool printsJson) : isPrinted_(path == "-" || path == "/dev/stdout") {
    if (isPrinted_ && printsJson) fail("--json and --junit - both need standard output. Give --junit a file");
    if (!path.empty() && !isPrinted_) file_.emplace(path);
  }

  /// True if that has taken standard output.
  bool write(const std::string& xml) {
    if (isPrinted_) printResult(xml);
    if (!file_) return isPrinted_;
    file_->write(xml);
    file_->commit();
    return false;
  }

 private:
  bool isPrinted_;
  std::optional<OutputFile> file_;
};

}  // namespace trimpot::cli
