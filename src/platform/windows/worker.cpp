#include "platform/worker.h"

#include "platform/process.h"
#include "platform/watchdog.h"
#include "platform/windows/launch.h"

namespace trimpot {

Descriptor Worker::connect() {
  std::uint64_t secret = 0;
  fillRandomly(std::as_writable_bytes(std::span(&secret, 1)));
  const auto name = win32::toWide(fmt::format(R"(\\.\pipe\trimpot-{}-{:016x})", parent_, secret));
  constexpr DWORD buffer = 1 << 16;
  auto own = win32::own(::CreateNamedPipeW(name.c_str(),
                                           PIPE_ACCESS_DUPLEX | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE,
                                           PIPE_REJECT_REMOTE_CLIENTS, 1, buffer, buffer, 0, nullptr));
  auto other = own ? win32::own(::CreateFileW(name.c_str(), GENERIC_READ | GENERIC_WRITE, 0, nullptr, OPEN_EXISTING,
                                              FILE_FLAG_OVERLAPPED, nullptr))
                   : Descriptor();
  if (!other) fail<Code::system>("cannot start a worker process: {}", win32::errorText());
  channel_ = Channel(std::move(own));
  return other;
}

std::unique_ptr<Worker> Worker::spawn(const std::string& program, SharedMemory& audio, const char* role) {
  std::unique_ptr<Worker> worker(new Worker);
  const auto pipe = worker->connect();
  worker->job_ = win32::makeJob();
  const auto self = win32::own(::OpenProcess(SYNCHRONIZE, FALSE, ::GetCurrentProcessId()));
  const auto input = standardStream(StandardStream::input), output = standardStream(StandardStream::output),
             errors = standardStream(StandardStream::error);
  // Each C library in the worker notes the standard streams as it loads, so they must be the right ones from the start.
  win32::Launch launch(-1, errors.get(), errors.get());
  std::string numbers = std::string(WorkerSide::descriptorsVariable) + '=';
  for (const int own : {pipe.get(), worker->vitalsMemory_.descriptor(), audio.descriptor(), input.get(), output.get(),
                        self.get(), worker->job_.get()}) {
    numbers += std::to_string(launch.pass(own)) + ' ';
  }
  // Where this program has no console, the worker would open one.
  const DWORD flags = CREATE_NEW_PROCESS_GROUP | (::GetConsoleCP() == 0 ? DETACHED_PROCESS : 0);
  auto started = launch.start(program, {role}, flags, numbers);
  if (!started.process) {
    fail<Code::system>(
        "{}: cannot be started as the worker process: {}. Install the trimpot command with the library, or "
        "name it in TRIMPOT_WORKER",
        program, win32::errorText(started.error));
  }
  worker->process_ = started.number;
  worker->handle_ = std::move(started.process);
  worker->running_ = true;
  return worker;
}

bool Worker::hasEnded() const { return ::WaitForSingleObject(win32::handleOf(handle_), 0) != WAIT_TIMEOUT; }

// A process that is already ending keeps its own exit code.
int Worker::stop() {
  if (!std::exchange(running_, false)) return 0;
  DWORD status = 0;
  ::TerminateProcess(win32::handleOf(handle_), DBG_TERMINATE_PROCESS);
  ::WaitForSingleObject(win32::handleOf(handle_), INFINITE);
  ::GetExitCodeProcess(win32::handleOf(handle_), &status);
  ::TerminateJobObject(win32::handleOf(job_), DBG_TERMINATE_PROCESS);
  return static_cast<int>(status);
}

std::string describeEnd(int status) {
  const auto code = static_cast<DWORD>(status);
  constexpr DWORD aborted = 0x40000015, corruptHeap = 0xC0000374, failedFast = 0xC0000409, microsoftCpp = 0xE06D7363;
  constexpr std::pair<DWORD, const char*> causes[] = {{EXCEPTION_ACCESS_VIOLATION, "access violation"},
                                                      {EXCEPTION_STACK_OVERFLOW, "stack overflow"},
                                                      {EXCEPTION_ILLEGAL_INSTRUCTION, "illegal instruction"},
                                                      {EXCEPTION_INT_DIVIDE_BY_ZERO, "division by zero"},
                                                      {EXCEPTION_BREAKPOINT, "breakpoint"},
                                                      {aborted, "aborted"},
                                                      {corruptHeap, "corrupt heap"},
                                                      {failedFast, "aborted"},
                                                      {microsoftCpp, "uncaught C++ exception"}};
  for (const auto& [known, cause] : causes) {
    if (code == known) return fmt::format("crashed ({}, exception 0x{:08X})", cause, code);
  }
  if (code == DBG_TERMINATE_PROCESS || code == STATUS_CONTROL_C_EXIT) return "was killed";
  return code > 0xffff && status != -1 ? fmt::format("crashed (exception 0x{:08X})", code)
                                       : fmt::format("ended the process (exit status {})", status);
}

}  // namespace trimpot
