// Probes whose takes differ unless each starts clean, and that a careless copy of their process would spoil.
#include <cstdio>
#include <memory>
#include <utility>

#include "probes/common/probe.h"

#if !defined(_WIN32)
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>
#endif

namespace trimpot::probes {
namespace {

// Each puts out its parameter on the left. On the right is what `count` gives at its first sample, over 16: a
// sixteenth in a take that has started clean.
void declareCount(Probe& p, std::function<int()> count) {
  p.add({.id = 1, .name = "Value"});
  p.render = [&p, count = std::move(count), first = 0]() mutable {
    if (first == 0 && p.transport.playing) first = count();
    p.out(0) = static_cast<float>(p.parameters[0].value);
    p.out(1) = static_cast<float>(first) / 16;
  };
}

void makeSlowly(Probe& p) {
  p.reach = [](Stage stage) {
    if (stage == Stage::load) std::this_thread::sleep_for(std::chrono::milliseconds(40));
    return true;
  };
}

const Add countsTakes("Counts Takes", [](Probe& p) {
  declareCount(p, [] {
    static int takes = 0;
    return ++takes;
  });
});

const Add countsStarts("Counts Starts", [](Probe& p) {
  const auto first = std::make_shared<int>();
  p.reach = [first](Stage stage) {
    static int instances = 0;
    if (stage == Stage::activate && *first == 0) *first = ++instances;
    return true;
  };
  declareCount(p, [first] { return *first; });
});

const Add keepsFirstRate("Keeps First Rate", [](Probe& p) {
  static double first = 0;
  p.reach = [&p](Stage stage) {
    if (stage == Stage::activate && first == 0) first = p.rate;
    return true;
  };
  declareCount(p, [&p] { return first == p.rate ? 1 : -1; });
});

const Add readsUnwritten("Reads Unwritten", [](Probe& p) {
  constexpr std::size_t size = 600;
  const std::shared_ptr<volatile char[]> memory(new volatile char[size]);
  declareCount(p, [memory] {
    const auto count = static_cast<char>(memory[size / 2] + 1);
    memory[size / 2] = count;
    return count;
  });
});

const Add slowToMake("Slow To Make", [](Probe& p) {
  makeSlowly(p);
  declareCount(p, [takes = 0]() mutable { return ++takes; });
});

// Only its thread can count, so in a copy it would wait for ever.
class CountingThread {
 public:
  ~CountingThread() { tell(ending); }
  int count() {
    tell(asked);
    state_.wait(asked);
    return takes_;
  }

 private:
  enum State { resting, asked, ending };
  void tell(State state) {
    state_ = state;
    state_.notify_all();
  }
  void serve() {
    for (state_.wait(resting); state_ != ending; state_.wait(resting)) {
      ++takes_;
      tell(resting);
    }
  }

  std::atomic<State> state_{resting};
  int takes_ = 0;
  std::jthread thread_{[this] { serve(); }};
};

const Add slowWithThread("Slow With Thread", [](Probe& p) {
  makeSlowly(p);
  declareCount(p, [counter = std::make_shared<CountingThread>()] { return counter->count(); });
});

#if !defined(_WIN32)
const Add slowWithFile("Slow With File", [](Probe& p) {
  makeSlowly(p);
  const std::shared_ptr<std::FILE> file(std::tmpfile(), [](std::FILE* open) { std::fclose(open); });
  declareCount(p, [file] { return static_cast<int>(::lseek(::fileno(file.get()), 1, SEEK_CUR)); });
});

const Add slowWithMapping("Slow With Mapping", [](Probe& p) {
  makeSlowly(p);
  const std::shared_ptr<void> page(::mmap(nullptr, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0),
                                   [](void* start) { ::munmap(start, 1); });
  declareCount(p, [page] { return ++*static_cast<char*>(page.get()); });
});

// As JUCE does, it has posted itself a message before anyone plays it.
struct OwnSockets {
  OwnSockets() {
    ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data());
    ::send(ends[0], "\1\2\3", 3, 0);
  }
  OwnSockets(const OwnSockets&) = delete;
  ~OwnSockets() {
    for (const int end : ends) ::close(end);
  }
  std::array<int, 2> ends{};
};

const Add slowWithSockets("Slow With Sockets", [](Probe& p) {
  makeSlowly(p);
  declareCount(p, [sockets = std::make_shared<OwnSockets>()] {
    char next = 0;
    return ::recv(sockets->ends[1], &next, 1, 0) == 1 ? next : -1;
  });
});
#endif

}  // namespace
}  // namespace trimpot::probes
