// Preloaded into a JACK client: notes when each process callback ran, what it cost and what came out of `out_1`.
#include <dlfcn.h>
#include <jack/jack.h>

#include <cstdio>
#include <ctime>
#include <string>
#include <vector>

namespace {

struct Entry {
  double start, end, cpuSeconds, sample;
};

// A function that replaces a library's has no other way to reach anything.
struct {
  JackProcessCallback process = nullptr;
  jack_port_t* output = nullptr;
  std::vector<Entry> entries;
  std::size_t count = 0;
} state;

double secondsOn(clockid_t clock) {
  timespec now{};
  ::clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

int timed(jack_nframes_t frames, void* argument) {
  const double cpu = secondsOn(CLOCK_THREAD_CPUTIME_ID), start = secondsOn(CLOCK_MONOTONIC);
  const int result = state.process(frames, argument);
  const Entry entry{start, secondsOn(CLOCK_MONOTONIC), secondsOn(CLOCK_THREAD_CPUTIME_ID) - cpu,
                    *static_cast<float*>(jack_port_get_buffer(state.output, frames))};
  if (state.count < state.entries.size()) state.entries[state.count++] = entry;
  return result;
}

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(::dlsym(RTLD_NEXT, name));
}

}  // namespace

[[gnu::visibility("default")]] int jack_set_process_callback(jack_client_t* client, JackProcessCallback callback,
                                                             void* arg) {
  state.process = callback;
  state.output = jack_port_by_name(client, (jack_get_client_name(client) + std::string(":out_1")).c_str());
  state.entries.resize(1 << 17);
  return original<decltype(jack_set_process_callback)>(__func__)(client, timed, arg);
}

[[gnu::visibility("default")]] int jack_client_close(jack_client_t* client) {
  const int result = original<decltype(jack_client_close)>(__func__)(client);
  if (std::FILE* file = std::fopen("callbacks.bin", "wb")) {
    std::fwrite(state.entries.data(), sizeof(Entry), state.count, file);
    std::fclose(file);
  }
  return result;
}
