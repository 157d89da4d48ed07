// What probes need of the operating system.
#pragma once

#include <string>
#include <string_view>

namespace trimpot::probes {

/// An invalid access to memory that leaves no core file.
void crash();
/// Never returns, and does not listen to a polite request to end.
void hang();
int processNumber();
/// The name of the file that this code was loaded from.
std::string moduleFileName();

/// For `writeTo`. Several processes may append to one file.
int openForAppending(const char* path);
int standardOutput();
int standardError();
/// Whether this process only tries the plugin, and renders nothing.
bool isSpareWorker();
/// At once and in one piece, past the C library's buffers.
void writeTo(int file, std::string_view text);

/// Something for a host's run loop to watch.
class Signal {
 public:
  Signal();
  Signal(const Signal&) = delete;
  ~Signal();

  void raise() const;
  /// Whether it was raised.
  bool take() const;

  const int descriptor;
};

}  // namespace trimpot::probes
