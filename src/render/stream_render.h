#pragma once

#include "render/pump.h"
#include "render/render_project.h"
#include "render/shared_audio.h"

namespace trimpot {

/// A chain whose audio comes and goes in chunks, one for each turn of the `SharedStream`. [main]
class StreamRender final : AudioSink {
 public:
  /// From the changes that a turn brings.
  using ReadChunk = std::function<Chunk(const std::string& changes)>;

  StreamRender(const RenderContext& context, const Chunk& first, ReadChunk readChunk);

  /// Plays until the last chunk, whose output it tells of, or until the request is withdrawn.
  Report run();

 private:
  /// What one instance is to do from a sample on.
  struct Continuation {
    Frames start;
    PluginSpec spec;
    std::shared_ptr<const MidiSequence> sequence;
  };

  SharedSource* replace(std::unique_ptr<AudioSource>& source);
  Frames lengthOf(const Project& project, double midiSeconds) const;
  void takeMessages(MidiSequence& sequence, Frames end);
  Frames takeChanges(const Project& project);
  void continueInstances();
  void takeShape(const Chunk& chunk, Frames frames);
  void takeAudio();
  void write(std::span<const float* const> channels, std::size_t frames) override;
  bool isSteady();
  void finishTurn();
  bool awaitChunk();

  WorkerSide& side_;
  Warn warn_;
  ReadChunk readChunk_;
  bool carriesOn_;
  ProjectInputs inputs_;
  const Timing& timing_;
  SharedSource *audio_ = nullptr, *sidechain_ = nullptr;  // `inputs_` owns them.
  Chunk shape_;                                           // The last chunk, without its changes.
  Frames frames_ = 0;                                     // Of that chunk.
  Frames length_ = 0, written_ = 0;                       // Of the input and of the output so far.
  bool isPlain_ = false;                                  // This turn brought nothing but samples.
  bool isTurnFinished_ = false;
  std::vector<MidiMessage> later_;  // Given with one chunk, and due in another.
  std::vector<std::deque<Continuation>> continuations_;
  std::vector<std::shared_ptr<const MidiSequence>> playing_;
  std::optional<SharedHeap> heap_;
  SharedAudio output_;  // Of this turn.
  std::optional<ProjectGraph> graph_;
  std::optional<Pump> pump_;
};

}  // namespace trimpot
