#include "console.h"

#include <atomic>
#include <cstdio>

#include "base/quantity.h"
#include "base/table.h"
#include "base/text.h"
#include "platform/output_file.h"
#include "platform/process.h"
#include "platform/run_loop.h"

namespace trimpot::cli {
namespace {

// A signal handler has no other way to reach anything.
std::atomic<int> caughtSignal{0};

void printError(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

void catchInterrupts() {
  catchFirstInterrupt([](int signal) { caughtSignal = signal; });
}

void throwIfInterrupted() {
  if (caughtSignal) throw Interrupted{caughtSignal};
}

void printResult(std::string_view text) {
  OutputFile(standardStream(StandardStream::output), "standard output").write(text);
}

Console::Console() : isTerminal_(isTerminal(StandardStream::error)), start_(secondsNow()), nextDraw_(start_ + 0.1) {}

Supervision Console::supervision() {
  return {.warn = [this](const Diagnostic& warning) { warn(warning.in(frontEnd_)); },
          .tick =
              [this](const Vitals& vitals) {
                throwIfInterrupted();
                showRender(vitals);
              },
          .task = [this](const std::string& name, int percent) { showTask(name, percent); }};
}

void Console::onProject(const Project& project, const std::function<void()>& work) {
  if (project.file.empty()) return work();
  frontEnd_ = FrontEnd::file;
  try {
    work();
  } catch (const Error& error) {
    raise(diagnosticOf(error), frontEnd_);
  }
}

void Console::warn(const std::string& text) {
  clearBar();
  printError("warning: " + printable(text) + '\n');
  warnings_.push_back(text);
}

void Console::error(const std::string& text) {
  clearBar();
  printError("error: " + printable(text) + '\n');
}

void Console::remark(const std::string& text) {
  clearBar();
  if (isTerminal_) printError(printable(text) + '\n');
}

void Console::showRender(const Vitals& vitals) {
  const Frames done = vitals.done, expected = vitals.expected;
  if (done == 0 || vitals.rate == 0 || !task_.empty()) return;
  const double seconds = static_cast<double>(done) / vitals.rate;
  const auto text = fmt::format("{}  {:.0f}x real time{}", formatClock(seconds), seconds / (secondsNow() - start_),
                                expected > 0 && done > expected ? "  (tail)" : "");
  showProgress(text, expected > 0 ? static_cast<double>(done) / static_cast<double>(expected) : -1);
}

void Console::showTask(const std::string& name, int percent) {
  if (!isTerminal_ && (name != task_ || percent == 100))
    printError(fmt::format("{} ({}%)\n", printable(name), percent));
  if (name != task_) nextDraw_ = 0;
  task_ = percent < 100 ? name : "";
  showProgress(name, percent / 100.0);
}

void Console::showProgress(const std::string& text, double fraction) {
  if (!isTerminal_ || secondsNow() < nextDraw_) return;
  nextDraw_ = secondsNow() + 0.08;
  std::string line;
  if (fraction >= 0) {
    constexpr int cells = 24;
    fraction = std::min(fraction, 1.0);
    for (int cell = 0; cell < cells; ++cell) line += cell < fraction * cells ? "█" : "░";
    line += fmt::format(" {:3.0f}%  ", fraction * 100);
  }
  printError('\r' + shortened(line + printable(text), terminalColumns() - 1) + "\x1b[K");
  hasBar_ = true;
}

void Console::clearBar() {
  if (std::exchange(hasBar_, false)) printError("\r\x1b[K");
}

}  // namespace trimpot::cli
