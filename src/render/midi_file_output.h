#pragma once

#include "graph/midi_queue.h"
#include "model/midi.h"
#include "platform/output_file.h"

namespace trimpot {

/// The MIDI that leaves a track's chain, on its way to a standard MIDI file. [main]
class MidiFileOutput {
 public:
  explicit MidiFileOutput(OutputFile file) : file_(std::move(file)) {}

  /// `written` is what passes through the chain, and the queues bring what its plugins add.
  void begin(const MidiSequence& written, std::span<MidiQueue* const> queues, int rate);
  void drain();
  /// Writes the first `length` samples, and ends the notes that still sound there.
  void finish(Frames length, const Warn& warn);
  void commit() { file_.commit(); }

 private:
  OutputFile file_;
  const MidiSequence* written_ = nullptr;
  std::span<MidiQueue* const> queues_;
  std::vector<std::vector<MidiMessage>> taken_;  // For each queue, so that the order never depends on the threads.
  int rate_ = 0;
};

}  // namespace trimpot
