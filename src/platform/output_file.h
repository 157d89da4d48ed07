#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "platform/descriptor.h"

namespace trimpot {

/// A file that appears whole or not at all. Until `commit` it has no name, so not even a kill leaves part of it.
/// A path that names a device or a pipe is written directly.
class OutputFile {
 public:
  /// Throws `InputError` if the path cannot be written.
  explicit OutputFile(std::string path);
  /// Writes to a stream that is already open, such as standard output.
  OutputFile(Descriptor stream, std::string name);
  OutputFile(OutputFile&&) noexcept;
  ~OutputFile();

  const std::string& path() const { return path_; }
  int descriptor() const { return file_.get(); }
  /// True if bytes leave as they are written, so that a header cannot be mended afterwards.
  bool isStream() const { return target_.empty(); }

  void write(std::string_view bytes);
  void commit();

  /// Throws the `InputError` for a write that failed with this `errno`.
  [[noreturn]] void failWriting(int error) const;

  /// Removes the `.part` files that killed processes left of these, which are as `resolvedPath` gives them.
  static void removeLeftovers(const std::vector<std::string>& paths);

 private:
  static std::string temporaryName(const std::string& target);

  std::string path_;
  std::string target_;     // The path with links followed.
  std::string temporary_;  // Set while the file has a temporary name.
  Descriptor file_;
};

}  // namespace trimpot
