#pragma once

#include "platform/windows/win32.h"

namespace trimpot::win32 {

/// Starts a program that inherits only the handles that it is given, whatever other threads start meanwhile.
class Launch {
 public:
  Launch(int input, int output, int errors);

  /// Gives the number by which the program will know it.
  int pass(int descriptor);

  struct Started {
    Descriptor process;  ///< Empty on failure.
    int number = 0;
    DWORD error = 0;
  };
  /// `variable` is NAME=VALUE, or empty.
  Started start(const std::string& program, const std::vector<std::string>& arguments, DWORD flags,
                const std::string& variable = {});

 private:
  std::vector<Descriptor> passed_;  // The standard streams come first.
};

/// A group of processes that all end when its last handle closes. A crash in one shows no dialog.
Descriptor makeJob();

}  // namespace trimpot::win32
