#pragma once

#include <optional>
#include <vector>

#include "base/audio_stream.h"
#include "graph/ring.h"

namespace trimpot {

/// How long an output goes on after its input.
struct Tail {
  /// In seconds: the silence that ends an automatic tail, and the longest that one gets.
  static constexpr double silence = 2, limit = 30;
  /// The silence that is enough once every plugin on the way has said that it has no more to give.
  static constexpr double silenceAtRest = 0.1;
  /// The level up to which a sample is silent: -100 dB.
  static constexpr float threshold = 1e-5F;
};

/// Takes a render's outputs from their rings to their sinks, and decides where they end. All get one length. [main]
class OutputCollector {
 public:
  /// Without a `fixedTail`, they end with their last sound, once it has been silent for long enough.
  OutputCollector(int rate, std::optional<Frames> fixedTail) : rate_(rate), fixedTail_(fixedTail) {}

  /// Before it starts: the outputs end there, if they have not ended before.
  void cutOffAt(Frames end) { end_ = end; }

  /// The sound of an output that `setsLength` lengthens an automatic tail.
  void add(Ring& ring, AudioSink& sink, bool setsLength);

  /// The input is at least this long.
  void extendInput(Frames frames) { inputLength_ = frames; }
  /// It is no longer than that. `reportedTail` is how long the plugins say that they may yet sound.
  void endInput(Frames reportedTail) { reportedTail_ = reportedTail; }

  /// Moves what has arrived; true if there was any.
  bool drain();
  /// Whether the next `drain` allocates nothing. `makeRoom` sees to that for a good while.
  bool hasRoom() const;
  void makeRoom();
  /// How many frames of every output must be seen, as far as is known now.
  Frames wanted() const;
  /// How many have been written to every sink.
  Frames written() const;
  bool isFinished() const;
  /// Whether the sound was still going at the limit of an automatic tail.
  bool wasCut() const;

 private:
  struct Output {
    Ring::Reader* reader;
    AudioSink* sink;
    bool setsLength;
    std::vector<std::vector<float>> held;  // Received, but not known to be part of the output.
    Frames received = 0, examined = 0, written = 0;
  };
  Frames confirmed() const {
    return std::min(end_, std::max(inputLength_ + (reportedTail_ ? fixedTail_.value_or(0) : 0), soundEnd_));
  }
  Frames framesIn(double seconds) const { return static_cast<Frames>(seconds * rate_); }
  Frames wantedOf(const Output& output) const;
  bool examine(Output& output);
  void release(Output& output);

  int rate_;
  std::optional<Frames> fixedTail_, reportedTail_;
  Frames inputLength_ = 0, soundEnd_ = 0, end_ = INT64_MAX;
  std::vector<Output> outputs_;
  std::vector<const float*> pointers_;
};

}  // namespace trimpot
