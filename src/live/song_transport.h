#pragma once

#include "live/live_inputs.h"
#include "live/player.h"
#include "surface/desk.h"
#include "timeline/pass_source.h"

namespace trimpot::live {

/// Play, stop, position and loop of a live run. [main]
class SongTransport {
 public:
  /// Has the tracks' audio follow the playhead, so it comes before the graph is made.
  SongTransport(LiveInputs& live, const LiveJob& job);
  void attach(ProjectGraph& graph, Player& player);

  const Playhead& playhead() const { return playhead_; }
  /// Where in the song each moment was heard. It differs from the playhead where an input repeats by itself.
  const Playhead& passes() const { return repeats_ ? *repeats_ : playhead_; }

  /// Nothing if it cannot be moved, or has nothing to go through.
  std::optional<surface::TransportView> view() const;
  surface::TransportView state() const;
  /// As for `surface::Desk`.
  void roll(bool rolls);
  void seek(const std::string& time);
  void setLoop(bool loops, const std::string& start, const std::string& end);

 private:
  static constexpr std::size_t mostPasses = 16384;

  Frames framesOf(const std::string& time) const;
  void change(std::optional<Frames> from, bool rolls);

  const ProjectInputs& inputs_;
  Playhead playhead_{{}, mostPasses};
  std::optional<Playhead> repeats_;
  std::vector<PassSource*> sources_;
  ProjectGraph* graph_ = nullptr;
  Player* player_ = nullptr;
  Frames length_ = 0, loopStart_ = 0, loopEnd_ = 0;
  bool loops_ = false, isRecorded_;
  std::size_t changes_ = 0;
  Phrase fixed_;  // Why it cannot be moved.
};

}  // namespace trimpot::live
