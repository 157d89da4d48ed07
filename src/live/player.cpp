#include "live/player.h"

#include <cmath>

namespace trimpot::live {
namespace {

Player::Widths widthsOf(Chain& chain) {
  const auto width = [](BusBuffers& buffers, int bus) { return static_cast<int>(buffers[bus].size()); };
  Processor &first = chain[0].processor(), &last = chain.back().processor();
  Player::Widths widths{.input = width(first.inputs, first.buses().mainInput()),
                        .output = width(last.outputs, last.buses().mainOutput())};
  for (std::size_t i = 0; i < chain.size(); ++i) {
    Processor& processor = chain[i].processor();
    if (chain.wiring(i).feedsSidechain)
      widths.sidechain = std::max(widths.sidechain, width(processor.inputs, processor.buses().sidechain()));
  }
  return widths;
}

}  // namespace

Player::Pause::Pause(Player& player) : player_(player) {
  for (auto free = Owner::nobody; !player.owner_.compare_exchange_strong(free, Owner::main); free = Owner::nobody) {
    std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
}

// After a failure a plugin may be inactive, so the chain stays closed.
Player::Pause::~Pause() {
  if (std::uncaught_exceptions() == 0) player_.owner_ = Owner::nobody;
}

Player::Player(Chain& chain)
    : chain_(chain), widths_(widthsOf(chain)), block_(chain[0].instance().timing().block), peaks_(widths_.output) {
  for (std::size_t i = 0; i < chain.size(); ++i) {
    links_.emplace_back(chain[i], chain.wiring(i).feedsSidechain ? widths_.sidechain : 0);
    chain[i].plugin().mailbox().takeOver(true);
  }
  refit();
}

void Player::refit() {
  Frames lag = 0;
  for (Link& link : links_) {
    link.refit(lag);
    lag += link.stage().latency();
  }
  latency_ = lag;
}

void Player::update(std::size_t index) {
  const Pause pause(*this);
  AutomatedPlugin& stage = chain_[index];
  const bool restarts = stage.needsRestart();
  // A VST3 controller asks as soon as it has a value, which its processor gets only with a block.
  if (restarts && stage.plugin().hasSeparateController() && !links_[index].gestures().isSettled())
    links_[index].flushGestures();
  stage.plugin().mailbox().takeOver(false);  // A reload may have values of its own to send.
  stage.update();
  stage.plugin().mailbox().takeOver(true);
  if (restarts) refit();
}

void Player::feed(int offset, std::span<const std::uint8_t> message) {
  const Frames time = clock_.load(std::memory_order_relaxed) + offset;
  for (std::size_t i = 0; i < links_.size(); ++i) {
    if (chain_.wiring(i).playsMidi && !chain_[i].scheduler().feed().push(time, message)) ++lostMessages_;
  }
}

void Player::adoptThread() {
  if (std::exchange(thread_, std::this_thread::get_id()) == std::this_thread::get_id()) return;
  AudioThread::adopt(chain_[0].plugin().context().vitals.audio(1));
}

void Player::play(int frames, std::span<float* const> input, std::span<float* const> sidechain,
                  std::span<float* const> output) {
  const Frames clock = clock_.load(std::memory_order_relaxed);
  if (auto free = Owner::nobody; owner_.compare_exchange_strong(free, Owner::audio)) {
    adoptThread();
    for (Link& link : links_) link.stage().instance().runOn(chain_[0].plugin().context().vitals.audio(1));
    for (int done = 0; done < frames; done += block_) {
      Channels from{input, done};
      for (Link& link : links_) {
        const auto to = &link == &links_.back() ? std::optional(Channels{output, done}) : std::nullopt;
        link.play(clock + done, std::min(block_, frames - done), from, {sidechain, done}, to);
        from = link.output();
      }
    }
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
