// The built examples on a busy audio thread, while the main thread does all that it may.
#include <dlfcn.h>

#include <mutex>
#include <random>
#include <thread>

#include "unit/kit/clap_host.h"

namespace trimpot::kit::tests {
namespace {

std::atomic<int> offences{0};

void noteOffence() {
  if (inProcess) ++offences;
}

}  // namespace
}  // namespace trimpot::kit::tests

using trimpot::kit::tests::noteOffence;

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
// A sanitizer has the allocator, and calls these from it.
extern "C" [[gnu::visibility("default")]] void __sanitizer_malloc_hook(const void*, std::size_t) { noteOffence(); }
extern "C" [[gnu::visibility("default")]] void __sanitizer_free_hook(const void*) { noteOffence(); }
constexpr bool seesLocks = false;
#else
#define WATCH(Result, name, parameters, arguments, real)                      \
  extern "C" [[gnu::visibility("default")]] Result name parameters noexcept { \
    noteOffence();                                                            \
    return real arguments;                                                    \
  }
#define NEXT(name) reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))
extern "C" void *__libc_malloc(std::size_t), *__libc_calloc(std::size_t, std::size_t),
    *__libc_realloc(void*, std::size_t), __libc_free(void*);
// NOLINTBEGIN(bugprone-macro-parentheses)
WATCH(void*, malloc, (std::size_t size), (size), __libc_malloc)
WATCH(void*, calloc, (std::size_t count, std::size_t size), (count, size), __libc_calloc)
WATCH(void*, realloc, (void* old, std::size_t size), (old, size), __libc_realloc)
WATCH(void, free, (void* old), (old), __libc_free)
WATCH(void*, aligned_alloc, (std::size_t alignment, std::size_t size), (alignment, size), NEXT(aligned_alloc))
WATCH(int, pthread_mutex_lock, (pthread_mutex_t * mutex), (mutex), NEXT(pthread_mutex_lock))
WATCH(int, pthread_rwlock_rdlock, (pthread_rwlock_t * lock), (lock), NEXT(pthread_rwlock_rdlock))
WATCH(int, pthread_rwlock_wrlock, (pthread_rwlock_t * lock), (lock), NEXT(pthread_rwlock_wrlock))
// NOLINTEND(bugprone-macro-parentheses)
constexpr bool seesLocks = true;
#endif

namespace trimpot::kit::tests {
namespace {

struct Realtime : InBothFormats {
  void SetUp() override { offences = 0; }

  void playAtRandom(const std::vector<std::uint32_t>& ids, std::mt19937& random) {
    auto* clap = dynamic_cast<ClapHost*>(host.get());
    const int frames = 1 + random() % 64;
    for (int frame = random() % 8; frame < frames; frame += 1 + random() % 8) {
      const auto id = ids[random() % ids.size()];
      const auto key = static_cast<std::int16_t>(40 + random() % 30);
      host->jump(frame, id, std::uniform_real_distribution()(random));
      host->note(frame, random() % 3 > 0, key, key);
      if (clap) clap->modulate(frame, id, 0.1, random() % 2 ? Voice{.key = key} : Voice{.note = key});
      if (clap) clap->midi(frame, 0x80 + random() % 0x70, random() % 128, random() % 128);
    }
    for (const float sample : host->process(frames)) ASSERT_TRUE(std::isfinite(sample));
  }

  /// Runs `mainWork` over and over while another thread processes.
  void race(const std::function<void()>& mainWork) {
    std::atomic<int> rounds{0};
    std::atomic<bool> done{false};
    const std::jthread audio([&, ids = host->ids()] {
      std::mt19937 random(1);
      // A relaxed count orders nothing, so it cannot hide a race.
      for (int block = 0; block < 500 || rounds.load(std::memory_order_relaxed) < 50; ++block)
        playAtRandom(ids, random);
      done = true;
    });
    for (; !done; rounds.fetch_add(1, std::memory_order_relaxed)) {
      mainWork();
      host->idle();
    }
  }
};
IN_BOTH_FORMATS(Realtime);

TEST_P(Realtime, TheWatchSeesAllocationsAndLocks) {
  struct Careless : Effect {
    std::mutex mutex;
    std::string text;
    void process(Block& block) override {
      if (block.size() == 1) return text.resize(1000);
      const std::lock_guard lock(mutex);
    }
  };
  load<Careless>();
  host->process(1);
  EXPECT_EQ(offences, 1);
  host->process(2);
  EXPECT_EQ(offences, seesLocks ? 2 : 1);
}

TEST_P(Realtime, TheExamplesNeverAllocateOrLock) {
  for (const auto* name : {"TrimpotFilter", "TrimpotSynth", "TrimpotArpeggiator"}) {
    host = hostOfExample(GetParam(), name);
    host->input = {0.5, -0.25, 0.75};
    host->activate();
    race([&] { EXPECT_TRUE(host->load(host->save())); });
    EXPECT_EQ(offences, 0) << name;
  }
}

TEST_P(Realtime, DenseAutomationNeverAllocatesOrLocks) {
  struct Plain : Through {
    Number first{{.id = 1, .name = "First"}}, second{{.id = 2, .name = "Second"}};
  };
  load<Plain>();
  host->process(1);
  for (int frame = 0; frame < 64; ++frame) host->jump(frame, 1 + frame % 2, frame / 64.0);
  host->process(64);
  EXPECT_EQ(offences, 0);
}

TEST_P(Realtime, EditsAndNewsNeverMakeProcessAllocateOrLock) {
  struct Edited : Through {
    Number gain{{.id = 1, .name = "Gain", .smoothing = 0.001, .controller = 7, .onChange = [] {}}};
    Bypass bypass{{.id = 2}};
    std::size_t latency() const override { return 10; }
  };
  auto& plugin = load<Edited>();
  double value = 0;
  race([&] {
    plugin.host().together([&] { plugin.host().set(plugin.gain, value = 1 - value); });
    plugin.host().learn(plugin.gain);
    plugin.gain.rename("Level");
    plugin.host().namesChanged();
  });
  EXPECT_EQ(offences, 0);
  host->process(1);
  const auto said = host->said();
  EXPECT_GE(std::ranges::count(said, "begin 1"), 50);
  EXPECT_EQ(std::ranges::count(said, "begin 1"), std::ranges::count(said, "end 1"));
}

}  // namespace
}  // namespace trimpot::kit::tests
