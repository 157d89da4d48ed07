#include "kit/voices.h"

namespace trimpot::kit {

void Voices::configure(std::size_t polyphony, const Registry& registry) {
  columns_ = 0;
  for (auto* slot : registry.all()) {
    if (slot->info.perVoice) slot->voiceColumn = columns_++;
  }
  notes_.reserve(polyphony);
  free_.reserve(polyphony);
  addresses_.resize(polyphony);
  overrides_.resize(polyphony * columns_);
  rules_.reserve(columns_ > 0 ? mostRules : 0);
  clear();
}

void Voices::clear() {
  endAll();
  rules_.clear();
}

void Voices::endAll() {
  notes_.clear();
  free_.clear();
  for (auto voice = addresses_.size(); voice > 0; --voice) free_.push_back(voice - 1);
}

Note* Voices::start(const Voice& address, double velocity) {
  if (address.key < 0 || address.key > 127 || address.channel < 0 || address.channel > 15) return nullptr;
  if (addresses_.empty()) {
    listener_.noteEnded(address);
    return nullptr;
  }
  if (free_.empty()) {
    const auto released = std::ranges::find(notes_, false, &Note::held);
    (released == notes_.end() ? notes_.front() : *released).ended = true;
    removeEnded(address);
  }
  auto& note = notes_.emplace_back(Note{.voice = free_.back(),
                                        .channel = address.channel,
                                        .key = address.key,
                                        .velocity = static_cast<float>(velocity > 0 ? std::min(velocity, 1.0) : 0),
                                        .held = true});
  free_.pop_back();
  addresses_[note.voice] = address;
  std::fill_n(overrides_.data() + note.voice * columns_, columns_, Override{});
  for (const auto& rule : rules_) {
    if (matches(rule.address, note)) apply(rule, note);
  }
  return &note;
}

void Voices::release(const Voice& address, double velocity) {
  for (auto& note : notes_) {
    // Some hosts give an id with the note-off only.
    auto wanted = address;
    if (addresses_[note.voice].note < 0 && address.key >= 0) wanted.note = -1;
    if (!note.held || !matches(wanted, note)) continue;
    note.held = false;
    note.releaseVelocity = static_cast<float>(velocity > 0 ? std::min(velocity, 1.0) : 0);
  }
}

void Voices::choke(const Voice& address) {
  for (auto& note : notes_) note.ended |= matches(address, note);
  removeEnded();
}

void Voices::express(const Voice& address, Expression which, double value, Among among) {
  if (std::isnan(value)) return;
  value = which == Expression::tuning ? std::clamp(value, -120.0, 120.0)
                                      : std::clamp(value, 0.0, which == Expression::volume ? 4.0 : 1.0);
  for (auto& note : notes_) {
    if (among == Among::held && !note.held) continue;
    if (matches(address, note)) note.expressions[static_cast<std::size_t>(which)] = static_cast<float>(value);
  }
}

void Voices::setOverride(const Voice& address, const Slot& slot, Field field, double amount) {
  const Rule rule{address, slot.voiceColumn, field, amount};
  bool heard = false;
  for (const auto& note : notes_) {
    if (!matches(address, note)) continue;
    apply(rule, note);
    heard = true;
  }
  if (address.note >= 0 && heard) return;
  // A rule for a note id that is not sounding may be just ahead of its note-on, so it is kept until time moves on.
  hasEarlyRules_ |= address.note >= 0;
  std::erase_if(rules_, [&](const Rule& old) {
    return old.column == rule.column && old.field == field && old.address == address;
  });
  if (rules_.size() == mostRules) rules_.erase(rules_.begin());
  rules_.push_back(rule);
}

void Voices::advance(std::size_t frames) {
  for (auto& note : notes_) note.age += static_cast<std::int64_t>(frames);
  removeEnded();
  if (hasEarlyRules_) std::erase_if(rules_, [](const Rule& rule) { return rule.address.note >= 0; });
  hasEarlyRules_ = false;
}

void Voices::removeEnded(const Voice& starting) {
  for (auto note = notes_.begin();
       (note = std::find_if(note, notes_.end(), std::mem_fn(&Note::ended))) != notes_.end();) {
    const auto address = addresses_[note->voice];
    free_.push_back(note->voice);
    note = notes_.erase(note);
    // Without note ids, a key that was struck again is still one voice to the host.
    const auto same = [&](const Note& other) { return addresses_[other.voice] == address; };
    if (address != starting && std::ranges::none_of(notes_, same)) listener_.noteEnded(address);
  }
}

}  // namespace trimpot::kit
