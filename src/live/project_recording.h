#pragma once

#include "live/recorded_input.h"
#include "live/rig.h"

namespace trimpot::live {

/// Keeps a project up to date that plays all that a run has played: its moves, its passes, and what came in.
class ProjectRecording {
 public:
  /// [main, before the run plays] `anchored` is the job's project as it was written, and `path` is absolute. Throws
  /// `InputError` if that cannot be written.
  ProjectRecording(std::string path, const Project& anchored, const LiveJob& job, const ProjectInputs& inputs,
                   ProjectGraph& graph, Player& player, Rig& rig, const Playhead& playhead, SharedMemory& arrays);
  /// Saves what `finish` has not.
  ~ProjectRecording();

  /// [main, with the audio stopped] Saves it for the last time. If it cannot, throws `InputError`, which says where
  /// the recording went instead.
  void finish(Frames end);

 private:
  void takeProject(const Project& anchored);
  void takePlugin(LivePlugin& plugin);
  bool catchUp();
  bool hasChanged() const;
  unsigned version() const;
  void save(Frames end);
  void saveTo(const std::string& path, Frames end, ProjectTexts& before);
  void addPasses(Project& take, Frames end) const;
  void addMidi(Project& take, const std::string& path, Frames end, std::vector<std::string>& taken,
               ProjectTexts& texts) const;
  void warnOfGaps();

  std::string path_, rescued_;
  const ProjectInputs& inputs_;
  ProjectGraph& graph_;
  Player& player_;
  Rig& rig_;
  const Playhead& playhead_;
  SharedMemory& arrays_;
  bool repeats_;
  Player::Capture& capture_;
  Project start_;                   // As it began.
  std::vector<std::string> taken_;  // The files that it must not replace.
  std::deque<RecordedInput> audio_;
  std::vector<MidiMessage> midi_;
  ProjectTexts saved_;
  unsigned savedVersion_ = 0;
  std::optional<SavingThread> thread_;
};

}  // namespace trimpot::live
