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
  for (auto free = Holder::nobody; !player.owner_.compare_exchange_strong(free, Holder::main); free = Holder::nobody) {
    std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
}

// After a failure a plugin may be inactive, so the graph stays closed.
Player::Pause::~Pause() {
  if (std::uncaught_exceptions() == exceptionsBefore_) player_.owner_ = Holder::nobody;
}

Player::Player(ProjectGraph& project)
    : project_(project),
      output_(project.outputOf(0).addReader()),
      sources_(project.sources()),
      widths_{widestOf(project.ports().inputs), widestOf(project.ports().sidechains),
              project.hasAudio(0) ? output_.ring().width() : 0},
      block_(project.project().timing.block),
      mixer_(project),
      peaks_(widths_.output) {
  for (auto& instance : project.instances()) {
    inlets_.emplace_back(*instance.node, gate_);
    instance.plugin->plugin().mailbox().takeOver(true);
  }
  refit();
  crew_.emplace(project.graph(), project.context().vitals, inlets_.size(), project.project().timing.rate);
  constexpr double secondsAhead = 2;  // An editor or a disk may hold the main thread up.
  for (const auto& source : project.sources()) source.ring->reserve(project.project().timing.frames(secondsAhead));
  readAhead();
}

void Player::refit() {
  project_.graph().compensate();
  latency_ = project_.graph().lagOf(output_.ring());
  mixer_.refit();
}

Player::Capture& Player::capture() {
  constexpr double secondsKept = 20;
  Capture& capture = capture_.emplace();
  for (const Ring* port : project_.ports().inputs) {
    if (std::ranges::count(capture.inputs, port->width(), &Ring::width) == 0)
      capture.inputs.emplace_back(port->width()).reserve(project_.project().timing.frames(secondsKept));
  }
  return capture;
}

void Player::readAhead() {
  while (sources_.fill(project_.graph())) continue;
}

PluginNode& Player::claim(std::size_t index) {
  PluginNode& node = *project_.instances()[index].node;
  while (!node.claim()) std::this_thread::sleep_for(std::chrono::microseconds(50));
  return node;
}

void Player::atRest(std::span<const std::size_t> instances, const std::function<void()>& work) {
  awaitEndOfPeriod();
  for (const std::size_t index : instances) claim(index).plugin().plugin().mailbox().takeOver(false);
  const auto release = [&] {
    for (const std::size_t index : instances) {
      inlets_[index].plugin().plugin().mailbox().takeOver(true);
      project_.instances()[index].node->release();
    }
  };
  try {
    work();
  } catch (...) {
    release();
    throw;
  }
  release();
}

void Player::update(std::size_t index) {
  awaitEndOfPeriod();
  PluginNode& node = claim(index);  // After a failure the plugin may be inactive, so the node is not released.
  Plugin& plugin = node.plugin().plugin();
  const Frames latency = node.latency();
  // A separate controller asks as soon as it has a value, which its processor gets only with a block.
  if (node.plugin().needsRestart() && plugin.hasSeparateController() && !inlets_[index].gestures().isSettled())
    inlets_[index].flushGestures();
  plugin.mailbox().takeOver(false);  // A reload may have values of its own to send.
  node.update();
  plugin.mailbox().takeOver(true);
  if (node.latency() != latency) {
    awaitEndOfPeriod();
    const Pause pause(*this);
    refit();
  }
  node.release();
}

// Short work that begins just after a period is done before the next, and so is not heard.
void Player::awaitEndOfPeriod() const {
  constexpr double longestWait = 0.05;  // The device may have gone.
  const double end = secondsNow() + longestWait;
  for (const Frames clock = clock_; clock_ == clock && secondsNow() < end;)
    std::this_thread::sleep_for(std::chrono::microseconds(100));
}

void Player::send(std::span<const std::uint8_t> message) {
  const std::scoped_lock lock(sending_);
  if (!message.empty()) sent_.push(0, message);
}

// Once a period, and before the device's own messages, since those may lie later.
void Player::takeSentMidi() {
  if (std::exchange(hasTakenSent_, true)) return;
  for (auto message = sent_.peek(); message; sent_.pop(), message = sent_.peek())
    route(clock_.load(std::memory_order_relaxed), message->bytes);
}

void Player::route(Frames time, std::span<const std::uint8_t> message) {
  if (tap_.take(message)) return void(hasTapped_ = true);
  for (MidiQueue* port : project_.ports().midi) port->push(time, message);
  if (project_.ports().midi.empty()) {
    unheardMessages_ += MidiFeed::isPlayable(message);
  } else if (capture_) {
    capture_->midi.push(time, message);
  }
}

void Player::admitMoves() {
  const auto look = [this] {
    for (GestureInlet& inlet : inlets_) inlet.gestures().look();
    mixer_.moves().look();
  };
  if (!gate_.staysOpen(look)) return;
  for (GestureInlet& inlet : inlets_) inlet.gestures().admit();
  mixer_.moves().admit();
}

void Player::followTransport() {
  tempo_.setTempo(0, project_.project().bpm);
  for (auto& instance : project_.instances())
    instance.node->transportAt = [this](Frames time) { return transportAt(time); };
}

void Player::setTransport(bool isPlaying, Frames position, const std::optional<MusicalTime>& music) {
  const double seconds = static_cast<double>(position) / project_.project().timing.rate;
  transport_ = {isPlaying, position, music ? *music : tempo_.at(seconds)};
}

// A block may begin within the period, or before it if its plugin plays behind a latency.
Transport Player::transportAt(Frames time) const {
  Transport moved = transport_;
  if (!moved.playing) return moved;
  const Frames ahead = std::max(time - clock_.load(std::memory_order_relaxed), -moved.position);
  MusicalTime& music = moved.music;
  moved.position += ahead;
  music.beats += static_cast<double>(ahead) / project_.project().timing.rate * music.bpm / 60;
  const double barLength = 4.0 * std::max(music.numerator, 1) / std::max(music.denominator, 1);
  const double bars = std::floor((music.beats - music.barStart) / barLength);
  music.bar += static_cast<int>(bars);
  music.barStart += bars * barLength;
  return moved;
}

void Player::feed(int offset, std::span<const std::uint8_t> message) {
  takeSentMidi();
  route(clock_.load(std::memory_order_relaxed) + offset, message);
}

void Player::adoptThread(Pulse& pulse) {
  if (std::exchange(thread_, std::this_thread::get_id()) != std::this_thread::get_id()) AudioThread::adopt(pulse);
}

void Player::playBlock(Frames clock, int frames, Pulse& pulse) {
  const auto isLate = [&](const auto& source) {
    return !source.ring->hasEnded() && source.ring->written() < clock + frames;
  };
  if (std::ranges::any_of(project_.sources(), isLate)) ++lateReads_;
  crew_->play(clock, clock + frames, pulse);
  mixer_.measure(clock, frames);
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
  takeSentMidi();
  hasTakenSent_ = false;
  if (std::exchange(hasTapped_, false)) project_.context().loop.wake();  // Or a scene would wait for its next look.
  if (capture_) {
    for (Ring& ring : capture_->inputs) ring.write(input, 0, frames);
  }
  if (auto free = Holder::nobody; owner_.compare_exchange_strong(free, Holder::audio)) {
    Pulse& pulse = project_.context().vitals.audio(1);
    adoptThread(pulse);
    admitMoves();
    mixer_.takeMoves();
    for (int done = 0; done < frames; done += block_) {
      const int length = std::min(block_, frames - done);
      writeToPorts(project_.ports().inputs, clock + done, input, done, length);
      writeToPorts(project_.ports().sidechains, clock + done, sidechain, done, length);
      playBlock(clock + done, length, pulse);
      readOutput(clock + done, length, output, done);
    }
    for (GestureInlet& inlet : inlets_) inlet.publishPosition();
    owner_ = Holder::nobody;
    measure(frames, output);
  } else {
    for (float* channel : output) std::fill_n(channel, frames, 0.0F);
  }
  clock_.store(clock + frames, std::memory_order_relaxed);
}

void Player::measure(int frames, std::span<float* const> output) {
  for (std::size_t channel = 0; channel < std::min<std::size_t>(output.size(), widths_.output); ++channel) {
    float peak = 0;
    for (int i = 0; i < frames; ++i) peak = std::max(peak, std::abs(output[channel][i]));
    peaks_.note(channel, peak);
  }
}

}  // namespace trimpot::live
