// This process, and the machine that it runs on.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "platform/descriptor.h"

namespace trimpot {

/// How many cores this process may run on.
int usableCores();

/// Whether this is the thread that the process started with, or was forked from.
bool isFirstThread();

/// Raises the limit on open files as far as it goes, since each track may hold some.
void allowManyOpenFiles();

int processNumber();

/// Those of `main`, in UTF-8 and without the program's name.
std::vector<std::string> programArguments(int count, char** arguments);
/// Empty if it is not set.
std::string environmentVariable(const std::string& name);

enum class StandardStream { input, output, error };
/// A descriptor of its own for the stream.
Descriptor standardStream(StandardStream stream);
bool isTerminal(StandardStream stream);
/// The width of the terminal at standard error; 80 if there is none.
std::size_t terminalColumns();
/// Makes them fit for bytes and for UTF-8, and keeps a file that is opened from taking the place of a closed one.
void prepareStandardStreams();

/// Drops all that this process prints from now on.
void silenceStandardStreams();
/// Drops what is printed to standard error while it lasts.
class [[nodiscard]] QuietStandardError {
 public:
  QuietStandardError();
  QuietStandardError(const QuietStandardError&) = delete;
  QuietStandardError& operator=(const QuietStandardError&) = delete;
  ~QuietStandardError();

 private:
  Descriptor original_;
};
/// Makes a write to a pipe that nobody reads an error, in place of the end of the process.
void surviveBrokenPipes();

/// Has Ctrl-C and the like signals call `handler`, which may do no more than set a flag. A second signal of a kind ends
/// the process outright, and under nohup a hangup stays ignored.
void catchFirstInterrupt(void (*handler)(int signal));
/// The same for every such signal, however often it comes.
void catchEveryInterrupt(void (*handler)(int signal));
/// Ends the process as that signal would have, so that a shell's loop ends too. If it survives, gives the exit status.
int endBySignal(int signal);

/// Bytes that are fit for a secret. Throws `Error` if the system has none.
void fillRandomly(std::span<std::byte> bytes);

}  // namespace trimpot
