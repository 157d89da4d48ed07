#pragma once

#include "engine/offline.h"
#include "platform/worker_side.h"
#include "render/chain.h"
#include "render/wire.h"

namespace trimpot {

/// A render whose audio comes and goes in chunks, through shared memory. [main]
class Stream {
 public:
  Stream(Shelf& shelf, WorkerSide& side, const Request::Chunk& first);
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
    std::shared_ptr<const Performance> performance;
  };

  Frames lengthOf(const Job& job, const Performance& performance) const;
  void takeMessages(Performance& performance, Frames end);
  void addCues(const Job& job, const std::shared_ptr<const Performance>& performance);
  Frames playCues(std::size_t stage);

  WorkerSide& side_;
  Warn warn_;
  Timing timing_;
  bool carriesOn_;
  Frames length_ = 0;  // Of the input so far.
  Performance first_;
  std::vector<MidiMessage> later_;  // Given with one chunk, and due in another.
  std::vector<std::deque<Cue>> cues_;
  std::vector<std::shared_ptr<const Performance>> playing_;
  std::unique_ptr<Queue> input_;
  std::vector<std::unique_ptr<Queue>> sidechains_;
  std::unique_ptr<Outbox> output_;
  std::optional<Chain> chain_;
  std::optional<OfflineRender> render_;
};

}  // namespace trimpot
