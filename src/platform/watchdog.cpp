#include "platform/watchdog.h"

#include <fmt/core.h>

#include "base/quantity.h"
#include "base/text.h"
#include "platform/run_loop.h"

namespace trimpot {
namespace {

std::string timeReached(const Vitals& vitals, const Pulse& pulse, bool isRender) {
  Frames position = pulse.position;
  for (const auto& other : vitals.pulses) {
    if (pulse.position < 0) position = std::max<Frames>(position, other.position);
  }
  if (position < 0 || vitals.rate <= 0) return isRender ? ", before any audio was rendered" : "";
  return fmt::format(", at {} (sample {})", formatClock(static_cast<double>(position) / vitals.rate), position);
}

std::string account(const Vitals& vitals, const Pulse& pulse, const std::string& fate, bool inCall, bool isRender) {
  const auto name = validUtf8(pulse.plugin.text());
  const auto doing = inCall ? "while " + validUtf8(pulse.doing.text()) : "between calls from the host";
  // The first audio thread works for the main thread, so it is in that one's track unless it says otherwise.
  const bool isInMainTrack = &pulse == &vitals.pulses[1] && pulse.track.text().empty();
  const auto track = printable(validUtf8((isInMainTrack ? vitals.pulses.front() : pulse).track.text()));
  return fmt::format("{}{} {} {}{}",
                     track.empty() ? "" : "track \"" + track + "\": ", name.empty() ? "the worker process" : name, fate,
                     doing, timeReached(vitals, pulse, isRender));
}

}  // namespace

const Pulse* Watchdog::findStuck() {
  const double now = secondsNow();
  for (std::size_t i = 0; i < seen_.size(); ++i) {
    const Pulse& pulse = vitals_.pulses[i];
    if (pulse.depth == 0 || pulse.beats != seen_[i].beats || seen_[i].since == 0) {
      seen_[i] = {pulse.beats, now};
    } else if (now - seen_[i].since > timeout_) {
      return &pulse;
    }
  }
  return nullptr;
}

Phrase Watchdog::describeHang(const Pulse& pulse, bool isRender) const {
  return say("{}: no progress for {} s. If it is only slow, give it a longer timeout ({})",
             account(vitals_, pulse, "hung", true, isRender), formatNumber(timeout_), option("timeout"));
}

std::string describeDeath(const Vitals& vitals, int status, bool isRender) {
  const auto fate = describeEnd(status);
  // Not every end names its thread: an exit or an overflowed stack does not.
  std::string accounts;
  for (const auto& pulse : vitals.pulses) {
    const bool isSuspect = vitals.crashedThread == 0 || pulse.thread == vitals.crashedThread;
    if (isSuspect && pulse.depth > 0)
      accounts += (accounts.empty() ? "" : "; or ") + account(vitals, pulse, fate, true, isRender);
  }
  return accounts.empty() ? account(vitals, vitals.pulses.front(), fate, false, isRender) : accounts;
}

}  // namespace trimpot
