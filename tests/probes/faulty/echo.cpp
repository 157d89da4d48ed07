// An echo, with one fault at a time that only its sound or its calls show.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <memory>
#include <mutex>
#include <numbers>

#include "probes/faulty/subject.h"
#include "probes/system/system.h"

namespace trimpot::probes {
namespace {

constexpr std::size_t longestLine = 1 << 18;
float sharedLine[longestLine];
double sharedMix = 0.5;

class Echo {
 public:
  Echo(Probe& probe, std::string fault) : p_(probe), fault_(std::move(fault)) {
    p_.add({.id = 1, .name = "Mix", .initial = 0.5});
    p_.add({.id = 2, .name = "Tone", .units = "Hz", .min = 500, .max = 9000, .initial = 2000});
    p_.parameters[0].value = p_.parameters[0].shown = has("starts off its default") ? 0.4 : 0.5;
    p_.worksInPlace = true;
    p_.tail = 1;
    if (has("needs a sidechain")) p_.inputs.push_back({"Sidechain"});
    if (has("leaks")) leaked_ = new char[50'000]();
  }

  bool reach(Stage stage) {
    if (stage == Stage::activate) activate();
    if (stage == Stage::reset && !has("echoes after a reset")) clear();
    if (stage == Stage::block) beginBlock();
    return true;
  }

  void render() {
    const double wanted = is_.sharesMix ? sharedMix : p_.parameters[0].value;
    mix_ += (wanted - mix_) * (is_.unsmoothed ? 1 : 100 / rate_);
    tone_ += (p_.parameters[1].value - tone_) * 100 / rate_;
    const double pull = 2 * std::numbers::pi * tone_ / rate_;
    low_ += static_cast<float>((is_.unstable ? pull / 1.5 : pull / (1 + pull)) * (line_[at_] - low_));
    if (!is_.denormal && std::abs(low_) < 1e-20F) low_ = 0;
    const float previous = is_.looksBack && p_.offset > 0 ? p_.inputs[0].buffers[0][p_.offset - 1] : last_;
    last_ = p_.in(0);
    line_[at_] = (last_ + previous) / 2 + 0.4F * low_;
    at_ = (at_ + 1) % length_;
    for (const int channel : {0, 1}) p_.out(channel) = static_cast<float>(p_.in(channel) + 0.2 * mix_ * low_);
    if (p_.offset == p_.blockFrames - 1) endBlock();
  }

  bool load(const std::string& state) {
    if (has("trusts a state") && state.size() < 10) crash();
    return p_.restore(state);
  }

 private:
  bool has(std::string_view fault) const { return fault_ == fault; }

  void activate() {
    if (rate_ == 0 || !has("keeps its first rate")) rate_ = p_.rate;
    is_ = {has("has no smoothing"), has("is unstable"), has("decays to denormals"), has("looks back in place"),
           has("shares a value")};
    length_ = std::min(static_cast<std::size_t>(0.2 * (has("counts samples") ? 48000 : rate_)), longestLine);
    if (has("outgrows its line") && length_ > 20000) crash();
    p_.tail = static_cast<std::uint32_t>(has("understates its tail") ? 100 : 5 * p_.rate);
    const bool isNew = !own_;
    if (isNew) own_ = std::make_unique_for_overwrite<float[]>(longestLine);
    line_ = has("shares its line") ? sharedLine : own_.get();
    at_ = 0;
    if (has("never clears its line") ? !isNew : isNew || !has("echoes after a reset")) clear();
    mix_ = p_.parameters[0].value;
    tone_ = p_.parameters[1].value;
  }

  void clear() {
    std::fill_n(line_, length_, 0.0F);
    low_ = last_ = 0;
  }

  void beginBlock() {
    if (has("shares a value") && std::exchange(seenMix_, p_.parameters[0].value) != p_.parameters[0].value)
      sharedMix = seenMix_;
    if (has("allocates")) growScratch();
    if (has("locks")) const std::scoped_lock lock(mutex_);
    if (has("sleeps") && p_.now() == 0) std::this_thread::sleep_for(std::chrono::microseconds(1));
    if (has("reads a file") && p_.now() == 0) {
      if (std::FILE* file = std::fopen("no such file", "r")) std::fclose(file);
    }
    if (has("has a short scratch") && p_.blockFrames > 4096) crash();
  }

  [[gnu::noinline]] void growScratch() { scratch_ = std::vector<float>(p_.blockFrames); }

  void endBlock() {
    if (has("writes in fours"))
      std::fill_n(p_.outputs[0].buffers[1] + p_.blockFrames, (4 - p_.blockFrames % 4) % 4, 0.0F);
    if (has("reads ahead")) p_.out(1) += 0 * p_.inputs[0].buffers[1][p_.blockFrames];
    if (has("adds to its output")) p_.out(1) += 0 * p_.outputs[0].buffers[1][p_.offset];
    if (has("divides by the tempo")) p_.out(1) += static_cast<float>(0 / p_.transport.tempo);
    if (has("needs a sidechain") && !p_.inputs[1].buffers[0]) crash();
    p_.isAsleep = has("sleeps early") && p_.in(0) == 0;
  }

  Probe& p_;
  std::string fault_;
  struct {
    bool unsmoothed, unstable, denormal, looksBack, sharesMix;
  } is_{};
  std::unique_ptr<float[]> own_;
  float* line_ = nullptr;
  std::size_t length_ = 0, at_ = 0;
  double rate_ = 0, mix_ = 0, tone_ = 0, seenMix_ = 0.5;
  float low_ = 0, last_ = 0;
  std::vector<float> scratch_;
  std::mutex mutex_;
  char* leaked_ = nullptr;
};

const bool areListed = [] {
  for (const std::string fault : {"is sound",
                                  "starts off its default",
                                  "is unstable",
                                  "outgrows its line",
                                  "counts samples",
                                  "keeps its first rate",
                                  "has a short scratch",
                                  "writes in fours",
                                  "reads ahead",
                                  "adds to its output",
                                  "needs a sidechain",
                                  "looks back in place",
                                  "divides by the tempo",
                                  "trusts a state",
                                  "allocates",
                                  "locks",
                                  "sleeps",
                                  "reads a file",
                                  "never clears its line",
                                  "leaks",
                                  "shares its line",
                                  "shares a value",
                                  "echoes after a reset",
                                  "understates its tail",
                                  "sleeps early",
                                  "decays to denormals",
                                  "has no smoothing"}) {
    const Add listed("Echo " + fault, createSubject, [fault](Probe& p) {
      const auto echo = std::make_shared<Echo>(p, fault);
      p.readsOneValueABlock = fault == "has no smoothing";
      p.reach = [echo](Stage stage) { return echo->reach(stage); };
      p.render = [echo] { echo->render(); };
      p.load = [echo](const std::string& state) { return echo->load(state); };
    });
  }
  return true;
}();

}  // namespace
}  // namespace trimpot::probes
