#pragma once

#include "platform/worker_side.h"
#include "render/chain.h"
#include "render/offline.h"
#include "worker/wire.h"

namespace trimpot {

/// A render whose audio comes and goes in chunks, through shared memory. [main]
class Stream {
 public:
  Stream(InstancePool& pool, WorkerSide& side, const Request::Chunk& first);
  ~Stream();

  /// Takes each chunk, the first too, and gives the output that is ready.
  Report render(const Request::Chunk& chunk);

 private:
  class Queue;
  class Outbox;
  /// What one stage is to do from a sample on.
  struct Cue {
    Frames start;
    Recipe recipe;
    std::shared_ptr<const MidiSequence> sequence;
  };

  Frames lengthOf(const Job& job, const MidiSequence& sequence) const;
  void takeMessages(MidiSequence& sequence, Frames end);
  void addCues(const Job& job, const std::shared_ptr<const MidiSequence>& sequence);
  Frames playCues(std::size_t stage);

  WorkerSide& side_;
  Warn warn_;
  Timing timing_;
  bool carriesOn_;
  Frames length_ = 0;  // Of the input so far.
  MidiSequence first_;
  std::vector<MidiMessage> later_;  // Given with one chunk, and due in another.
  std::vector<std::deque<Cue>> cues_;
  std::vector<std::shared_ptr<const MidiSequence>> playing_;
  std::unique_ptr<Queue> input_;
  std::vector<std::unique_ptr<Queue>> sidechains_;
  std::unique_ptr<Outbox> output_;
  std::optional<Chain> chain_;
  std::optional<OfflineRender> render_;
};

}  // namespace trimpot
