#pragma once

#include <string>
#include <vector>

#include "client/client.h"
#include "platform/paths.h"

namespace trimpot::cli {

/// Thrown while waiting for a worker, once Ctrl-C or a like signal has come.
struct Interrupted {
  int signal;
};

/// From now on, those signals end the command by `Interrupted`, so that it can clean up.
void catchInterrupts();
void throwIfInterrupted();

/// Writes a result to standard output.
void printResult(std::string_view text);

/// Standard error: warnings, and on a terminal a progress bar below them.
class Console {
 public:
  Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { clearBar(); }

  /// Reports a worker here. The console must outlive it.
  Supervision supervision();
  /// A worker that is reported here.
  Client client() { return {engine_, supervision()}; }

  /// Runs `work` on a project. What goes wrong with one from a file is told by the file's keys, not by flags.
  void onProject(const Project& project, const std::function<void()>& work);

  void warn(const std::string& text);
  /// For a failure that does not end the command.
  void error(const std::string& text);
  /// A line that is shown only on a terminal.
  void remark(const std::string& text);
  /// A negative fraction shows the text alone. Nothing is shown for work that is over in a moment.
  void showProgress(const std::string& text, double fraction);
  void clearBar();

  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void showRender(const Vitals& vitals);
  void showTask(const std::string& name, int percent);

  Engine engine_{ownProgram()};
  FrontEnd frontEnd_ = FrontEnd::command;
  bool isTerminal_;
  bool hasBar_ = false;
  double start_, nextDraw_;
  std::string task_;
  std::vector<std::string> warnings_;
};

}  // namespace trimpot::cli
