#pragma once

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <vector>

#include "plugin/mailbox.h"
#include "plugin/processor.h"
#include "sdk/clap.h"

namespace trimpot::clap {

/// What it takes to speak of a parameter in CLAP's terms.
struct Range {
  double min = 0, max = 1;
  bool isStepped = false;
  void* cookie = nullptr;

  double toPlain(Normalized value) const {
    const double plain = std::lerp(min, max, value.value);
    return isStepped ? std::round(plain) : plain;  // Plugins truncate, so 2.999 would miss its step.
  }
  Normalized fromPlain(double plain) const { return {max == min ? 0 : (plain - min) / (max - min)}; }
};
using Ranges = std::unordered_map<ParamId, Range>;

/// The events that go into one call. [audio] It allocates only when it is made.
class InputEvents {
 public:
  InputEvents(const Ranges& ranges, const std::atomic<bool>& cookiesAreStale, std::size_t capacity);
  InputEvents(const InputEvents&) = delete;
  InputEvents& operator=(const InputEvents&) = delete;

  void add(const Event& event);
  void add(const Mailbox::Setting& setting) { add({.target = raw(setting.id), .value = setting.value.value}); }
  void clear() { events_.clear(); }
  const clap_input_events_t* list() const { return &list_; }

 private:
  union Any {
    clap_event_header_t header;
    clap_event_note_t note;
    clap_event_note_expression_t expression;
    clap_event_param_value_t value;
    clap_event_param_mod_t modulation;
    clap_event_midi_t midi;
    clap_event_midi_sysex_t sysex;
  };
  void addParameter(const Event& event);

  const Ranges& ranges_;
  const std::atomic<bool>& cookiesAreStale_;
  std::vector<Any> events_;
  clap_input_events_t list_;
};

/// Passes the events that come out of a call to the mailbox, in their order. [audio]
class OutputEvents {
 public:
  OutputEvents(const Ranges& ranges, Mailbox& mailbox, bool reportsEdits);
  OutputEvents(const OutputEvents&) = delete;
  OutputEvents& operator=(const OutputEvents&) = delete;

  const clap_output_events_t* list() const { return &list_; }

  Frames blockStart = Edit::now;
  int blockFrames = 0;
  std::vector<std::int32_t>* endedNotes = nullptr;          ///< Filled up to its capacity.
  std::vector<trimpot::Processor::Moved>* moved = nullptr;  ///< Likewise.
  MidiOutput* midi = nullptr;

 private:
  bool push(const clap_event_header_t& event);

  const Ranges& ranges_;
  Mailbox& mailbox_;
  bool reportsEdits_;
  clap_output_events_t list_;
};

}  // namespace trimpot::clap
