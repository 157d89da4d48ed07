#pragma once

#include <optional>
#include <string>
#include <vector>

#include "platform/descriptor.h"
#include "platform/system.h"

namespace trimpot {

/// The path of a program in one of the absolute folders of `PATH`; empty if there is none.
std::string findProgram(const std::string& name);

struct PipeEnds {
  Descriptor reading, writing;
};
PipeEnds openPipe();

/// Another program, such as ffmpeg, started with no shell. It is killed if this goes first.
class ChildProgram {
 public:
  /// What its standard streams are.
  struct Streams {
    int input, output, errors;
  };
  /// The names by which ffmpeg can open those of them that are files, so as to seek in them.
  static constexpr const char* inputPath = isLinux ? "/dev/fd/0" : "fd:";
  static constexpr const char* outputPath = isLinux ? "/dev/fd/1" : "fd:";

  ChildProgram(const std::string& path, const std::vector<std::string>& arguments, Streams streams);
  ChildProgram(const ChildProgram&) = delete;
  ChildProgram& operator=(const ChildProgram&) = delete;
  ~ChildProgram();

  /// Waits for its end, and tells whether it succeeded.
  bool wait();

 private:
  int process_ = 0;
  Descriptor handle_;  // Of the process, on Windows.
  std::optional<bool> succeeded_;
};

}  // namespace trimpot
