// Probes that tell their host when they have nothing more to give.
#include "probes/clap/base.h"

namespace trimpot::probes {
namespace {

constexpr std::uint32_t longTail = 25 * 48000;

// Passes its input on, and adds "Value". Half a second after the last sound at its input, it clicks.
struct Sleeper : ClapProbe {
  static constexpr std::int64_t none = -1;
  std::int64_t untilClick = none;

  Sleeper() {
    tail = longTail;
    add({.id = 1, .name = "Value"});
    render = [this] {
      untilClick = in(0) != 0 ? static_cast<std::int64_t>(rate / 2) : std::max(untilClick - 1, none);
      out(0) = out(1) = static_cast<float>(in(0) + parameters[0].value + (untilClick == 0 ? 0.25 : 0));
    };
  }

  clap_process_status process(const clap_process_t* block) override {
    const auto status = ClapProbe::process(block);
    return untilClick == none && parameters[0].value == 0 ? CLAP_PROCESS_SLEEP : status;
  }
};

// Says so after every block, and rings for half a second all the same.
struct Sleepwalker : ClapProbe {
  std::int64_t left = 0;

  Sleepwalker() {
    tail = longTail;
    render = [this] {
      out(0) = out(1) = left > 0 ? 0.25 : 0;
      left = in(0) != 0 ? static_cast<std::int64_t>(rate / 2) : left - 1;
    };
  }

  clap_process_status process(const clap_process_t* block) override {
    ClapProbe::process(block);
    return CLAP_PROCESS_SLEEP;
  }
};

const Add sleeper("Sleeper", create<Sleeper>);
const Add sleepwalker("Sleepwalker", create<Sleepwalker>);

}  // namespace
}  // namespace trimpot::probes
