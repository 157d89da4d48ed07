#include "timeline/background_work.h"

#include "base/quantity.h"

namespace trimpot {
namespace {

bool onlyJumps(const Curve& curve) {
  const auto ramps = [](const Curve::Vertex& a, const Curve::Vertex& b) {
    return a.value != b.value && b.time - a.time > 1;
  };
  return std::ranges::adjacent_find(curve.vertices(), ramps) == curve.vertices().end();
}

}  // namespace

BackgroundWork::BackgroundWork(PluginInstance& instance, const EventScheduler& scheduler, bool playsMidi) {
  if (!instance.timing().offline) return;
  const PluginThreads& threads = instance.plugin().context().pluginThreads;
  watchesMidi_ = playsMidi && threads.areVisible();
  if (watchesMidi_) {
    lookedAt_ = secondsNow();
    secondsUsed_ = threads.secondsUsed();
  }
  if (scheduler.lanes().empty() || !threads.exist()) return;
  for (const Lane& lane : scheduler.lanes()) {
    if (lane.kind == Event::Kind::value && onlyJumps(lane.curve)) jumping_.push_back(lane.target);
  }
  std::ranges::sort(jumping_);
}

bool BackgroundWork::follow(const Block& block) {
  // A plugin may fade out before it starts to load. And a look costs as much as many samples, so dense jumps share one.
  constexpr Frames longestFade = 4096, betweenLooks = 2048;
  if (!watchesMidi_ && jumping_.empty()) return false;
  const Frames end = block.transport.position + block.frames;
  for (const Event& event : block.events) {
    const bool isProgram = (event.midi[0] & 0xf0) == MidiMessage::program;
    if (watchesMidi_ && (isProgram || event.kind == Event::Kind::sysex)) {
      program_ = isProgram ? block.transport.position + event.offset : program_;
      watchUntil_ = end + longestFade;
    }
    const bool isValue = event.kind == Event::Kind::value || event.kind == Event::Kind::point;
    hasJumped_ = hasJumped_ || (isValue && std::ranges::binary_search(jumping_, event.target));
  }
  if (end > watchUntil_) program_ = never;
  if (end > watchUntil_ && !(hasJumped_ && end >= nextLook_)) return false;
  if (std::exchange(hasJumped_, false)) nextLook_ = end + betweenLooks;
  return isDue_ = true;
}

void BackgroundWork::await(PluginInstance& instance, bool holdsNotes) {
  // Threads that only poll use far less than this.
  constexpr double leastWork = 1e-3, pollingShare = 0.05;
  if (!std::exchange(isDue_, false)) return;
  instance.awaitThreads();
  if (!watchesMidi_) return;
  Plugin& plugin = instance.plugin();
  const double used = plugin.context().pluginThreads.secondsUsed(), now = secondsNow();
  const bool hasWorked =
      used - std::exchange(secondsUsed_, used) > leastWork + pollingShare * (now - std::exchange(lookedAt_, now));
  if (!hasWorked || program_ == never || !holdsNotes || std::exchange(hasWarned_, true)) return;
  plugin.context().warn(
      {Code::stillWorking,
       say("{} loads the MIDI's program change at {} in the background, so the notes that are held then may be silent "
           "or "
           "have the old sound. Start them later, or give {} program and choose the sound with {} or {}",
           plugin.info().name, formatClock(static_cast<double>(program_) / instance.timing().rate),
           option("midi_ignore"), option("program"), option("preset"))});
}

}  // namespace trimpot
