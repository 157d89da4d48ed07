#include "kit/engine.h"

namespace trimpot::kit {

void Engine::configure(Plugin& plugin) {
  if (!plugin_) polyphony_ = plugin.polyphony();
  plugin_ = &plugin;
  block_.engine_ = this;
  clearsOutputs_ = dynamic_cast<Instrument*>(&plugin) != nullptr;
  voices.configure(polyphony_, registry_);
  moving_.clear();
  moving_.reserve(registry_.all().size());
  gathered_.reserve(registry_.all().size());
  meters_.clear();
  for (auto* slot : registry_.all()) {
    slot->isMoving = false;
    slot->ramp = slot->glide = {};
    if (slot->isMeter()) meters_.push_back(slot);
  }
  fresh_ = true;
}

void Engine::settle() {
  for (auto* slot : registry_.all()) {
    slot->incoming = unset;
    slot->target = slot->position();
    slot->holdStill();
  }
}

void Engine::prepare(const Setup& setup, const Buses& buses, std::size_t latency) {
  largestBlock_ = setup.largestBlock;
  const auto portsFor = [&](const std::vector<Bus>& list) {
    std::vector<Port> ports;
    ports.reserve(list.size());
    for (const auto& [name, width] : list) {
      ports.push_back({width, std::vector<float*>(width), std::vector<float>(width * largestBlock_)});
    }
    return ports;
  };
  inputs_ = portsFor(buses.inputs);
  outputs_ = portsFor(buses.outputs);
  isStereo_ = inputs_.size() == 1 && outputs_.size() == 1 && inputs_[0].width == 2 && outputs_[0].width == 2;
  block_.channels_ = outputs_.empty() ? 0 : outputs_[0].width;

  for (auto* slot : registry_.all()) {
    if (slot->kind == Slot::Kind::number) slot->buffer.resize(largestBlock_);
    if (slot->info.perVoice) slot->voiceBuffer.resize(largestBlock_);
    slot->glideFrames = static_cast<int>(std::lround(slot->info.smoothing * setup.sampleRate));
    slot->reported = unset;
  }
  outbox.prepare(buses.sendsNotes);
  if (const auto* bypass = registry_.bypass()) dryPath_.prepare(buses, latency, largestBlock_, bypass->glideFrames);
  reset();
}

void Engine::reset() {
  for (auto* slot : registry_.all()) {
    slot->ramp = slot->glide = {};
    slot->isMoving = false;
    slot->holdStill();
  }
  moving_.clear();
  voices.endAll();
  dryPath_.reset();
  fresh_ = true;
  shortcutLimit_ = 0;
  plugin_->reset();
}

void Engine::dropModulation() {
  voices.clear();
  for (auto* slot : registry_.all()) modulate(*slot, 0);
}

// A missing input is silent, and a mono one is heard on every channel. A missing output is thrown away.
float* const* Engine::makeUp(Port& port, Direction direction, std::span<float* const> given, std::size_t frames) const {
  if (frames > largestBlock_) return nullptr;
  for (std::size_t i = 0; i < port.width; ++i) {
    const bool missing = i >= given.size() || !given[i];
    port.channels[i] = missing ? &port.spare[i * largestBlock_] : given[i];
    if (!missing || direction == Direction::output) continue;
    if (given.size() == 1 && given[0]) {
      std::copy_n(given[0], frames, port.channels[i]);
    } else {
      std::fill_n(port.channels[i], frames, 0.0F);
    }
  }
  return port.channels.data();
}

void Engine::takeIncoming() {
  hasIncoming_.exchange(false, std::memory_order_acquire);
  if (hasNewTail_.exchange(false, std::memory_order_acquire)) format_.tailChanged();
  for (auto* slot : registry_.all()) {
    if (std::isnan(slot->incoming.load(std::memory_order_relaxed))) continue;
    double before = slot->position();
    const double position = slot->incoming.exchange(unset);
    jump(*slot, position);
    // The host's last event may have overwritten what the main thread showed; a newer edit must not be.
    if (before != position) slot->shown.compare_exchange_strong(before, position);
  }
}

void Engine::setInFull(Slot& slot, double position) {
  if (position == slot.target) return;
  jump(slot, position);
  if (slot.info.onChange) post(news::watched);
  if (slot.kind != Slot::Kind::program) return;
  for (const auto& setting : registry_.patch(position)) set(*setting.slot, setting.position);
  post(news::values);
}

void Engine::jump(Slot& slot, double position) {
  if (position == slot.target) return;
  const double fall = slot.target + slot.ramp.at(-1) - position;
  slot.target = position;
  slot.ramp = {};
  slot.holdStill();
  if (slot.kind == Slot::Kind::bypass) shortcutLimit_ = 0;
  if (slot.kind != Slot::Kind::number || fresh_ || !slot.isJump(fall)) return;
  slot.glide = slot.glideAfter(slot.glide, fall);
  startMoving(slot);
}

void Engine::ramp(Slot& slot, double position, int frames) {
  if (frames <= 1 || position == slot.target) return set(slot, position);
  slot.shown.store(position, std::memory_order_relaxed);
  slot.ramp = {(slot.target - position) / frames, frames};
  slot.target = position;
  startMoving(slot);
  if (slot.hasEffects) post(news::watched);
}

void Engine::startMoving(Slot& slot) {
  if (!slot.isMoving) moving_.push_back(&slot);
  slot.isMoving = true;
  slot.isBare = false;
  shortcutLimit_ = 0;
}

void Engine::renderGathered(std::size_t end) {
  for (auto* slot : gathered_) slot->showWritten(end - now_);
  renderTo(end);
  for (auto* slot : gathered_) slot->holdStill();
  gathered_.clear();
}

void Engine::renderInFull(std::size_t end) {
  if (fresh_) dryPath_.jumpTo(isBypassed());
  fresh_ = false;
  if (now_ == 0) outbox.beginHostBlock();
  while (now_ < end) {
    block_.start_ = now_;
    block_.size_ = std::min(end - now_, largestBlock_);
    now_ += block_.size_;
    renderBlock();
  }
  const bool dry = registry_.bypass() && dryPath_.isNeeded(isBypassed());
  const bool isPlain = moving_.empty() && polyphony_ == 0 && !clearsOutputs_ && !dry && !outbox.isOpen();
  shortcutLimit_ = isPlain ? largestBlock_ : 0;
}

void Engine::renderBlock() {
  const auto frames = block_.size_;
  const bool dry = registry_.bypass() && dryPath_.isNeeded(isBypassed());
  if (dry) dryPath_.keep(block_);
  for (std::size_t bus = 0; clearsOutputs_ && bus < outputs_.size(); ++bus) {
    for (std::size_t channel = 0; channel < outputs_[bus].width; ++channel) {
      std::ranges::fill(block_.output(channel, bus), 0.0F);
    }
  }
  for (auto* slot : moving_) slot->move(frames);
  block_.notes_ = voices.notes();

  plugin_->process(block_);

  outbox.empty(block_.start_, [&](const Outgoing& event) { return format_.deliver(event); });
  if (dry) dryPath_.mix(block_, isBypassed());
  voices.advance(frames);
  std::erase_if(moving_, [&](Slot* slot) {
    slot->advance(static_cast<int>(frames));
    return !slot->isMoving;
  });
}

}  // namespace trimpot::kit
