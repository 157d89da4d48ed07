#include "platform/forks.h"

#include <cstdlib>

#include "platform/windows/win32.h"

namespace trimpot {

// Windows cannot copy a process, so the caller starts a new one wherever Linux would go back to an original.
Forks::Forks() = default;

bool Forks::wouldBeApart() { return false; }

std::optional<Forks::Return> Forks::fork() { return Return{}; }

void Forks::end(char /*word*/) {
  ::TerminateProcess(::GetCurrentProcess(), 0);
  std::abort();
}

}  // namespace trimpot
