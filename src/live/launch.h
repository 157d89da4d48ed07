#pragma once

#include "live/job.h"
#include "platform/worker.h"

namespace trimpot::live {

/// A live run, seen from the command. Its worker is a program of its own, so that no other command has to load JACK,
/// X11 or the web server.
class Launch {
 public:
  /// Returns once the run has been stopped and has saved its files.
  void run(LiveJob job, Supervision supervision);
  /// For a supervision's tick. False if the run has not begun, and so has nothing to save.
  bool stop();

 private:
  SharedMemory shared_;
  Handshake& handshake_ = shared_.view<Handshake>(0, 1).front();
};

}  // namespace trimpot::live
