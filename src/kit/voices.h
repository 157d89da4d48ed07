#pragma once

#include "base/units.h"
#include "kit/registry.h"
#include "trimpot/kit/note.h"

namespace trimpot::kit {

/// The sounding notes, and the values and modulation that are addressed to some of them. All is [audio] unless marked.
class Voices {
 public:
  /// What a note has in place of a parameter's own; `unset` where it has nothing.
  struct Override {
    double value = unset, offset = unset;
  };
  using Field = double Override::*;

  struct Listener {
    virtual void noteEnded(const Voice& address) = 0;

   protected:
    ~Listener() = default;
  };

  explicit Voices(Listener& listener) : listener_(listener) {}

  /// [main] Allocates.
  void configure(std::size_t polyphony, const Registry& registry);
  /// Drops the notes without a word to the host, which has asked for it.
  void endAll();
  /// Drops the notes and all that was addressed to voices.
  void clear();

  /// Null if the note cannot sound.
  Note* start(const Voice& address, double velocity);
  void release(const Voice& address, double velocity);
  void choke(const Voice& address);
  /// MPE reuses a channel while its last note rings out, so what a channel says is only for the held ones.
  enum class Among { all, held };
  void express(const Voice& address, Expression which, double value, Among among = Among::all);
  /// An address without a note id also holds for notes that start later.
  void setOverride(const Voice& address, const Slot& slot, Field field, double amount);
  Override overrideOf(const Note& note, const Slot& slot) const {
    return overrides_[note.voice * columns_ + slot.voiceColumn];
  }

  std::span<Note> notes() { return notes_; }
  /// After each block: ages the notes and frees those that have ended.
  void advance(std::size_t frames);

 private:
  struct Rule {
    Voice address;
    std::size_t column;
    Field field;
    double amount;
  };
  static constexpr std::size_t mostRules = 4096;

  bool matches(const Voice& address, const Note& note) const { return address.matches(addresses_[note.voice]); }
  void apply(const Rule& rule, const Note& note) {
    overrides_[note.voice * columns_ + rule.column].*rule.field = rule.amount;
  }
  void removeEnded(const Voice& starting = {});

  Listener& listener_;
  std::vector<Note> notes_;
  std::vector<Voice> addresses_;  // By voice.
  std::vector<std::size_t> free_;
  std::vector<Override> overrides_;  // By voice, then by column.
  std::size_t columns_ = 0;
  std::vector<Rule> rules_;  // Oldest first.
  bool hasEarlyRules_ = false;
};

}  // namespace trimpot::kit
