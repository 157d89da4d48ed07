// Each library's own table of imports is pointed at a hook, so no other process pays for being watchable.
#include "platform/plugin_watch.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdarg>
#include <cstring>
#include <set>
#include <span>
#include <utility>

#include "base/fail.h"
#include "platform/filesystem.h"
#include "platform/linux/elf_symbols.h"

namespace trimpot {

struct CallWatch::Log {
  struct Call {
    std::size_t import = 0;
    std::array<void*, 16> callers{};
    bool operator==(const Call&) const = default;
  };
  std::array<Call, 256> calls;
  std::size_t count = 0;
};

namespace {

struct WatchedImport {
  const char* name;
  BlockingCall::Kind kind;
  int sizeArgument = -1;  // Of one that gives memory with nothing in it.
};

constexpr auto watchedImports = [] {
  using enum BlockingCall::Kind;
  // clang-format off
  return std::to_array<WatchedImport>({
      {"printf", file}, {"__printf_chk", file}, {"fprintf", file}, {"__fprintf_chk", file},
      {"posix_memalign", allocation, 2}, {"free", allocation},
      {"malloc", allocation, 0}, {"_Znwm", allocation, 0}, {"_Znam", allocation, 0}, {"aligned_alloc", allocation, 1},
      {"memalign", allocation, 1}, {"calloc", allocation}, {"realloc", allocation}, {"strdup", allocation},
      {"_ZdlPv", allocation}, {"_ZdlPvm", allocation}, {"_ZdaPv", allocation}, {"mmap", allocation},
      {"mmap64", allocation}, {"munmap", allocation},
      {"pthread_mutex_lock", lock}, {"pthread_rwlock_rdlock", lock}, {"pthread_rwlock_wrlock", lock},
      {"pthread_spin_lock", lock}, {"pthread_cond_wait", lock}, {"pthread_cond_timedwait", lock},
      {"pthread_cond_clockwait", lock}, {"sem_wait", lock}, {"sem_timedwait", lock}, {"mtx_lock", lock},
      {"pthread_create", lock}, {"pthread_join", lock},
      {"sleep", sleep}, {"usleep", sleep}, {"nanosleep", sleep}, {"clock_nanosleep", sleep}, {"thrd_sleep", sleep},
      {"sched_yield", sleep}, {"poll", sleep}, {"select", sleep},
      {"open", file}, {"open64", file}, {"openat", file}, {"close", file}, {"read", file}, {"write", file},
      {"pread", file}, {"pwrite", file}, {"stat", file}, {"stat64", file}, {"statx", file}, {"access", file},
      {"opendir", file}, {"fopen", file}, {"fopen64", file}, {"fclose", file}, {"fread", file}, {"fwrite", file},
      {"fgets", file}, {"fputs", file}, {"fputc", file}, {"putc", file}, {"puts", file}, {"putchar", file},
      {"fflush", file}, {"vprintf", file}, {"vfprintf", file}, {"__vfprintf_chk", file}, {"send", file},
      {"sendto", file}, {"recv", file}, {"system", file}, {"__xstat", file}, {"__xstat64", file}});
  // clang-format on
}();
constexpr std::size_t printingImports = 4, posixMemalignImport = 4, freeImport = 5;

// A hook is called with nothing but the plugin's own arguments.
std::array<void*, watchedImports.size()> realFunctions{};
std::atomic<int> memoryFiller{-1};
thread_local CallWatch::Log* watchingLog = nullptr;

// Notes a call, and none of those that it makes in turn.
class Noting {
 public:
  Noting(std::size_t import, void* caller) : log_(std::exchange(watchingLog, nullptr)) {
    if (!log_ || log_->count == log_->calls.size()) return;
    CallWatch::Log::Call call{import};
    std::array<void*, 2 * call.callers.size()> stack{};
    const auto end = stack.begin() + ::backtrace(stack.data(), stack.size());
    const auto first = std::find(stack.begin(), end, caller);
    std::copy_n(first, std::min(end - first, std::ssize(call.callers)), call.callers.begin());
    if (std::ranges::count(std::span(log_->calls).first(log_->count), call) == 0) log_->calls[log_->count++] = call;
  }
  Noting(const Noting&) = delete;
  ~Noting() { watchingLog = log_; }

 private:
  CallWatch::Log* log_;
};

// Each of them takes only pointers and whole numbers, which travel in the same registers whatever their type.
template <std::size_t import>
void* passOn(void* a, void* b, void* c, void* d, void* e, void* f) {
  if (import == freeImport && !a) return nullptr;
  const Noting noting(import, __builtin_return_address(0));
  void* const result = reinterpret_cast<decltype(&passOn<import>)>(realFunctions[import])(a, b, c, d, e, f);
  if constexpr (constexpr int argument = watchedImports[import].sizeArgument; argument >= 0) {
    constexpr std::size_t mostFilled = 64 << 20;
    const auto size = reinterpret_cast<std::size_t>(std::array{a, b, c}[argument]);
    const bool hasFailed = static_cast<int>(reinterpret_cast<std::intptr_t>(result)) != 0;
    void* const block = import != posixMemalignImport ? result : hasFailed ? nullptr : *static_cast<void**>(a);
    if (const int byte = memoryFiller; block && byte >= 0) std::memset(block, byte, std::min(size, mostFilled));
  }
  return result;
}

template <std::size_t import, class... Flag>
int passPrintf(Flag..., const char* format, ...) {
  const Noting noting(import, __builtin_return_address(0));
  va_list arguments;
  va_start(arguments, format);
  const int printed = std::vprintf(format, arguments);
  va_end(arguments);
  return printed;
}

template <std::size_t import, class... Flag>
int passFprintf(std::FILE* file, Flag..., const char* format, ...) {
  const Noting noting(import, __builtin_return_address(0));
  va_list arguments;
  va_start(arguments, format);
  const int printed = std::vfprintf(file, format, arguments);
  va_end(arguments);
  return printed;
}

template <std::size_t... others>
std::array<void*, watchedImports.size()> hooksOf(std::index_sequence<others...>) {
  const auto address = [](auto* function) { return reinterpret_cast<void*>(function); };
  return {address(static_cast<int (*)(const char*, ...)>(passPrintf<0>)),
          address(static_cast<int (*)(int, const char*, ...)>(passPrintf<1, int>)),
          address(static_cast<int (*)(std::FILE*, const char*, ...)>(passFprintf<2>)),
          address(static_cast<int (*)(std::FILE*, int, const char*, ...)>(passFprintf<3, int>)),
          address(passOn<printingImports + others>)...};
}

bool startsWithAny(std::string_view text, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return text.starts_with(start); });
}

std::string fileNameOf(const std::string& library) { return fs::path(library).filename(); }

void installHooks() {
  const auto hooks = hooksOf(std::make_index_sequence<watchedImports.size() - printingImports>());
  for (std::size_t i = 0; i < hooks.size(); ++i) realFunctions[i] = ::dlsym(RTLD_DEFAULT, watchedImports[i].name);
  forEachImport([&](const ImportSlot& import) {
    const auto found = std::ranges::find(watchedImports, std::string_view(import.name), &WatchedImport::name);
    if (found == watchedImports.end() || !realFunctions[found - watchedImports.begin()]) return;
    // The hooks stand on these.
    if (startsWithAny(fileNameOf(import.library),
                      {"libc.so", "libpthread.so", "libdl.so", "ld-", "libgcc_s", "libasan", "libubsan", "libtsan"}))
      return;
    redirect(import, hooks[found - watchedImports.begin()]);
  });
}

// Empty if the call was the host's own, through the standard library.
std::string callerOf(const CallWatch::Log::Call& call) {
  std::vector<std::string> names;
  std::string nearest;
  for (const void* address : call.callers) {
    const CodePlace place = placeOfCode(static_cast<const char*>(address) - (address ? 1 : 0));
    if (place.library.empty() && address == call.callers.front()) return "the last thing that it does in a block";
    if (place.library.empty() || names.size() == 2) break;
    if (fileNameOf(place.library).starts_with("libstdc++")) continue;
    const auto name = place.symbol.empty() ? fmt::format("{}+{:#x}", fileNameOf(place.library), place.offset)
                                           : demangled(place.symbol);
    if (nearest.empty()) nearest = name;
    // The containers of C++ and Rust say little of whose call it was.
    if (!startsWithAny(place.symbol, {"_ZSt", "_ZNSt", "_ZNKSt", "_ZN9__gnu_cxx", "_ZN5alloc", "_ZN4core", "_ZN3std"}))
      names.push_back(name);
  }
  return names.empty() ? nearest : names.size() == 1 ? names[0] : names[0] + ", called by " + names[1];
}

long long entriesIn(const char* folder) {
  std::error_code error;
  return std::distance(fs::directory_iterator(folder, error), fs::directory_iterator());
}

}  // namespace

CallWatch::CallWatch() : log_(std::make_unique<Log>()) {
  void* first = nullptr;
  ::backtrace(&first, 1);  // Its first call loads a library.
  installHooks();
}

CallWatch::~CallWatch() = default;

void CallWatch::during(const std::function<void()>& work) {
  watchingLog = log_.get();
  work();
  watchingLog = nullptr;
}

std::vector<BlockingCall> CallWatch::calls() const {
  std::vector<BlockingCall> found;
  std::set<std::pair<std::size_t, std::string>> seen;
  for (const auto& call : std::span(log_->calls).first(log_->count)) {
    const auto caller = callerOf(call);
    if (caller.empty() || !seen.emplace(call.import, caller).second) continue;
    found.push_back({watchedImports[call.import].kind, demangled(watchedImports[call.import].name), caller});
  }
  return found;
}

void fillNewMemoryWith(unsigned char byte) {
  if (memoryFiller.exchange(byte) < 0) installHooks();
}

std::vector<std::string> undefinedImportsOf(const std::string& library) {
  std::set<std::string> names;
  std::error_code error;
  std::string last;
  bool isWanted = false;
  forEachImport([&](const ImportSlot& import) {
    if (last != import.library) isWanted = fs::equivalent(last = import.library, library, error);
    if (isWanted && import.isRequired) names.insert(import.name);
  });
  void* const handle = ::dlopen(library.c_str(), RTLD_LAZY | RTLD_NOLOAD);
  std::vector<std::string> undefined;
  for (const auto& name : names) {
    // One that the C library has retired is still there for old binaries, under its first version.
    const bool isDefined =
        ::dlsym(handle, name.c_str()) || ::dlsym(RTLD_DEFAULT, name.c_str()) ||
        std::ranges::any_of(std::array{"GLIBC_2.2.5", "GLIBC_2.15", "GLIBC_2.17"},
                            [&](const char* version) { return ::dlvsym(handle, name.c_str(), version) != nullptr; });
    if (!isDefined) undefined.push_back(demangled(name));
  }
  return undefined;
}

Holdings holdingsNow() {
#if __GLIBC_PREREQ(2, 33)
  const auto heap = ::mallinfo2();
  const std::size_t bytes = heap.uordblks + heap.hblkhd;
#else
  const auto heap = ::mallinfo();  // Each count wraps at 4 GB.
  const std::size_t bytes = std::size_t{static_cast<unsigned>(heap.uordblks)} + static_cast<unsigned>(heap.hblkhd);
#endif
  return {static_cast<long long>(bytes), entriesIn("/proc/self/fd"), entriesIn("/proc/self/task")};
}

}  // namespace trimpot
