#include "live/player.h"

#include <cmath>

#include "base/map_channels.h"

namespace trimpot::live {
namespace {

int widestOf(std::span<Ring* const> rings) {
  int widest = 0;
  for (const Ring* ring : rings) widest = std::max(widest, ring->width());
  return widest;
}

void writeToPorts(std::span<Ring* const> ports, Frames clock, std::span<float* const> from, int first, int frames) {
  for (Ring* port : ports) {
    port->padTo(clock);
    port->write(from, first, frames);
  }
}

}  // namespace

Player::Pause::Pause(Player& player) : player_(player) {
  for (auto free = Owner::nobody; !player.owner_.compare_exchange_strong(free, Owner::main); free = Owner::nobody) {
    std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
}

// After a failure a plugin may be inactive, so the graph stays closed.
Player::Pause::~Pause() {
  if (std::uncaught_exceptions() == 0) player_.owner_ = Owner::nobody;
}

Player::Player(ProjectGraph& project)
    : project_(project),
      output_(project.outputOf(0).addReader()),
      sources_(project.sources()),
      widths_{widestOf(project.ports().inputs), widestOf(project.ports().sidechains),
              project.hasAudio(0) ? output_.ring().width() : 0},
      block_(project.project().timing.block),
      peaks_(widths_.output) {
  for (auto& instance : project.instances()) {
    inlets_.emplace_back(*instance.node);
    instance.plugin->plugin().mailbox().takeOver(true);
  }
  refit();
  constexpr double secondsAhead = 2;  // An editor or a disk may hold the main thread up.
  for (const auto& source : project.sources()) source.ring->reserve(project.project().timing.frames(secondsAhead));
  readAhead();
}

void Player::refit() {
  project_.graph().compensate();
  latency_ = project_.graph().lagOf(output_.ring());
}

void Player::readAhead() {
  while (sources_.fill(project_.graph())) continue;
}

void Player::update(std::size_t index) {
  const Pause pause(*this);
  PluginNode& node = *project_.instances()[index].node;
  Plugin& plugin = node.plugin().plugin();
  const Frames latency = node.latency();
  // A separate controller asks as soon as it has a value, which its processor gets only with a block.
  if (node.plugin().needsRestart() && plugin.hasSeparateController() && !inlets_[index].gestures().isSettled())
    inlets_[index].flushGestures();
  plugin.mailbox().takeOver(false);  // A reload may have values of its own to send.
  node.update();
  plugin.mailbox().takeOver(true);
  if (node.latency() != latency) refit();
}

void Player::feed(int offset, std::span<const std::uint8_t> message) {
  const Frames time = clock_.load(std::memory_order_relaxed) + offset;
  for (MidiQueue* port : project_.ports().midi) port->push(time, message);
}

void Player::adoptThread(Pulse& pulse) {
  if (std::exchange(thread_, std::this_thread::get_id()) != std::this_thread::get_id()) AudioThread::adopt(pulse);
}

void Player::playBlock(Frames clock, int frames, Pulse& pulse) {
  const auto isLate = [&](const auto& source) {
    return !source.ring->hasEnded() && source.ring->written() < clock + frames;
  };
  if (std::ranges::any_of(project_.sources(), isLate)) ++lateReads_;
  project_.graph().play(clock, clock + frames, pulse);
}

// After the latency has grown, there is silence until the output has caught up. Nothing is played twice.
void Player::readOutput(Frames clock, int frames, std::span<float* const> output, int first) {
  const Frames start = clock - latency_;
  if (output_.position() < start) output_.skipTo(start);
  const Frames early = std::min<Frames>(output_.position() - start, frames);
  mapChannels({}, 0, output, first, frames);
  output_.read(frames - early, [&](Frames at, Frames done, Frames count) {
    mapChannels(output_.ring().channels(), at, output, first + early + done, count);
  });
}

void Player::play(int frames, std::span<float* const> input, std::span<float* const> sidechain,
                  std::span<float* const> output) {
  const Frames clock = clock_.load(std::memory_order_relaxed);
  if (auto free = Owner::nobody; owner_.compare_exchange_strong(free, Owner::audio)) {
    Pulse& pulse = project_.context().vitals.audio(1);
    adoptThread(pulse);
    for (int done = 0; done < frames; done += block_) {
      const int length = std::min(block_, frames - done);
      writeToPorts(project_.ports().inputs, clock + done, input, done, length);
      writeToPorts(project_.ports().sidechains, clock + done, sidechain, done, length);
      playBlock(clock + done, length, pulse);
      readOutput(clock + done, length, output, done);
    }
    for (GestureInlet& inlet : inlets_) inlet.publishPosition();
    owner_ = Owner::nobody;
    measure(frames, output);
  } else {
    for (float* channel : output) std::fill_n(channel, frames, 0.0F);
  }
  clock_.store(clock + frames, std::memory_order_relaxed);
}

void Player::measure(int frames, std::span<float* const> output) {
  for (std::size_t channel = 0; channel < output.size(); ++channel) {
    float peak = 0;
    for (int i = 0; i < frames; ++i) peak = std::max(peak, std::abs(output[channel][i]));
    if (peak > peaks_[channel].load(std::memory_order_relaxed)) peaks_[channel].store(peak, std::memory_order_relaxed);
  }
}

std::vector<float> Player::takePeaks() {
  std::vector<float> peaks;
  peaks.reserve(peaks_.size());
  for (auto& peak : peaks_) peaks.push_back(peak.exchange(0));
  return peaks;
}

}  // namespace trimpot::live
