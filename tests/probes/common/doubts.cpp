// A gain with a switch for each habit that `verify` looks for, so that they can be combined.
#include <chrono>
#include <cmath>
#include <memory>
#include <numbers>
#include <random>
#include <utility>

#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

// Behind a pointer, where a host that watches globals cannot see it change.
const auto anyHasPlayed = std::make_unique<std::atomic<bool>>(false);

class Doubtful {
 public:
  explicit Doubtful(Probe& probe) : probe_(probe) {
    probe.add({.id = gain, .name = "Gain", .initial = 1});
    for (const char* name : {"Random", "Tremolo", "Glides", "Loads", "Lags", "Minds cuts", "Shares", "Remembers"})
      probe.add({.id = static_cast<std::uint32_t>(probe.parameters.size()), .name = name, .choices = {"Off", "On"}});
  }

  void activate() {
    isUsed_ = hasPlayed_;
    isOffGrid_ = false;
    phase_ = 0;
  }

  void render() {
    if (probe_.offset == 0) startBlock();
    constexpr double glideSeconds = 0.2, tremoloHertz = 1.3;
    const double wanted = has(lags) ? lagging_ : probe_.parameters[gain].value;
    gain_ += (wanted - gain_) * (has(glides) ? 1 / (glideSeconds * probe_.rate) : 1);
    phase_ += 2 * std::numbers::pi * tremoloHertz / probe_.rate;

    double factor = gain_;
    if (has(isRandom) && chance_() % 2 == 0) factor = -factor;
    if (has(tremolo)) factor *= 1 + std::sin(phase_) / 4;
    if (has(loads) && !isLoaded_) factor = 0;
    if (has(mindsCuts) && isOffGrid_) factor *= 0.95;  // Too little for a render to notice by itself.
    if (has(shares) && followsAnother_) factor /= 2;
    if (has(remembers) && isUsed_) factor /= 2;
    for (const int channel : {0, 1}) probe_.out(channel) = static_cast<float>(probe_.in(channel)*factor);
  }

 private:
  enum Id : std::uint32_t { gain, isRandom, tremolo, glides, loads, lags, mindsCuts, shares, remembers };
  using Clock = std::chrono::steady_clock;

  bool has(Id habit) const { return probe_.parameters[habit].value > 0.5; }

  void startBlock() {
    using namespace std::chrono_literals;
    const auto now = Clock::now();
    const Transport& transport = probe_.transport;
    // It loads only in a host that idles between blocks, so that a slow machine cannot pass for one that waits.
    idleBlocks_ = !transport.playing && now - std::exchange(lastBlock_, now) > 3ms ? idleBlocks_ + 1 : idleBlocks_ / 2;
    isLoaded_ = isLoaded_ || idleBlocks_ >= 8;

    // A change after time 0 is taken up by the clock, as from a timer.
    const double asked = probe_.parameters[gain].value;
    if (!transport.playing || now - sameAt_ > 200ms) lagging_ = asked;
    if (asked == lagging_) sameAt_ = now;

    if (!transport.playing) return;
    isOffGrid_ = isOffGrid_ || transport.position % 64 != 0;
    if (!std::exchange(hasPlayed_, true)) followsAnother_ = anyHasPlayed->exchange(true);
  }

  Probe& probe_;
  std::mt19937 chance_{std::random_device()()};
  double gain_ = 1, lagging_ = 1, phase_ = 0;
  Clock::time_point lastBlock_, sameAt_;
  int idleBlocks_ = 0;
  bool isLoaded_ = false, isOffGrid_ = false, hasPlayed_ = false, isUsed_ = false, followsAnother_ = false;
};

const Add doubtful("Doubtful", [](Probe& p) {
  const auto self = std::make_shared<Doubtful>(p);
  p.render = [self] { self->render(); };
  p.reach = [self](Stage stage) {
    if (stage == Stage::activate) self->activate();
    return true;
  };
});

}  // namespace
}  // namespace trimpot::probes
