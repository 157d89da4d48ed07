#pragma once

#include "render/offline_player.h"
#include "render/render_project.h"

namespace trimpot {

/// A render whose audio comes and goes in chunks, through shared memory. [main]
class Stream {
 public:
  Stream(const RenderContext& context, const Chunk& first);
  ~Stream();

  /// Takes each chunk, the first too, and gives the output that is ready.
  Report render(Chunk chunk);
  /// Takes one more like the last, unless it `isTaken` already. It may open the `ChunkGate` for those that follow.
  Report repeat(bool isTaken);
  /// After each answer, and before anything else: plays what comes through the gate, for as long as that stays open.
  void attendGate();

 private:
  class Queue;
  class Outbox;
  /// What one instance is to do from a sample on.
  struct Continuation {
    Frames start;
    PluginSpec spec;
    std::shared_ptr<const MidiSequence> sequence;
  };

  Queue* replace(std::unique_ptr<AudioSource>& source) const;
  Frames lengthOf(const Project& project, double midiSeconds) const;
  void takeMessages(MidiSequence& sequence, Frames end);
  void addContinuations(const Project& project, const std::shared_ptr<const MidiSequence>& sequence);
  void continueInstance(std::size_t index);
  void playChunk(const Chunk& chunk);
  void takeAudio(const Project& project, Frames frames);
  void play();
  Report report() const;
  bool isSteady();
  void playFromGate(Pulse& pulse);

  WorkerSide& side_;
  Warn warn_;
  bool carriesOn_;
  ProjectInputs inputs_;
  const Timing& timing_;
  Frames length_ = 0;               // Of the input so far.
  std::vector<MidiMessage> later_;  // Given with one chunk, and due in another.
  std::vector<std::deque<Continuation>> continuations_;
  std::vector<std::shared_ptr<const MidiSequence>> playing_;
  std::vector<std::pair<std::size_t, Queue*>> queues_;  // By track. `inputs_` owns them.
  Queue* sidechain_ = nullptr;
  std::unique_ptr<Outbox> output_;
  std::optional<Chunk> last_;
  bool isGateOpen_ = false;
  int chunksUntilGate_ = 0, gatePause_ = 0;
  std::exception_ptr failure_;  // Behind the gate, where nobody could be told.
  std::optional<ProjectGraph> graph_;
  std::optional<OfflinePlayer> player_;
};

}  // namespace trimpot
