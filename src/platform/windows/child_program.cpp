#include "platform/child_program.h"

#include "base/fail.h"
#include "platform/plugin_places.h"
#include "platform/windows/launch.h"

namespace trimpot {

std::string findProgram(const std::string& name) {
  for (const auto& folder : foldersInVariable("PATH")) {
    const auto path = fs::path(folder) / (name + ".exe");
    if (std::error_code error; path.is_absolute() && fs::is_regular_file(path, error)) return path;
  }
  return {};
}

PipeEnds openPipe() {
  HANDLE reading = nullptr, writing = nullptr;
  if (!::CreatePipe(&reading, &writing, nullptr, 1 << 16))
    fail<Code::system>("cannot make a pipe: {}", win32::errorText());
  return {win32::own(reading), win32::own(writing)};
}

ChildProgram::ChildProgram(const std::string& path, const std::vector<std::string>& arguments, Streams streams) {
  // It shares its input's position with us, and reads from the start of the file.
  if (const HANDLE input = win32::handleOf(streams.input); win32::isDiskFile(input))
    ::SetFilePointerEx(input, {}, nullptr, FILE_BEGIN);
  auto started = win32::Launch(streams.input, streams.output, streams.errors).start(path, arguments, DETACHED_PROCESS);
  if (!started.process) fail<Code::system>("{}: cannot be started: {}", path, win32::errorText(started.error));
  process_ = started.number;
  handle_ = std::move(started.process);
}

ChildProgram::~ChildProgram() {
  if (!succeeded_) ::TerminateProcess(win32::handleOf(handle_), 1);
  wait();
}

bool ChildProgram::wait() {
  DWORD status = 1;
  ::WaitForSingleObject(win32::handleOf(handle_), INFINITE);
  ::GetExitCodeProcess(win32::handleOf(handle_), &status);
  return *(succeeded_ = status == 0);
}

}  // namespace trimpot
