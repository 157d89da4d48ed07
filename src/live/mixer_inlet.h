#pragma once

#include "graph/project_graph.h"
#include "live/move_queue.h"

namespace trimpot::live {

/// Each reader of the levels has peaks of its own.
enum class Meter { surfaces, parent };

/// The highest levels since they were last taken. [audio] for `note`, [main] for `take`.
class Peaks {
 public:
  explicit Peaks(std::size_t channels)
      : peaks_{std::vector<std::atomic<float>>(channels), std::vector<std::atomic<float>>(channels)} {}

  void note(std::size_t channel, float peak);
  std::vector<float> take(Meter meter, std::size_t first = 0, std::size_t most = SIZE_MAX);

 private:
  std::array<std::vector<std::atomic<float>>, 2> peaks_;
};

/// The audio thread's side of the mixer: moves go in before each period, and each track's level comes out after it.
class MixerInlet {
 public:
  struct Move {
    ControlCurve* curve = nullptr;
    std::optional<double> to;  ///< As for `ControlCurve::moveTo`.
    Frames length = 0;
    ControlCurve::Ramp made;  ///< Once it comes back.
  };

  /// [main, before the graph is compensated]
  explicit MixerInlet(ProjectGraph& project);

  MoveQueue<Move>& moves() { return moves_; }
  /// Left and right of each track, after its fader.
  Peaks& peaks() { return peaks_; }
  /// [main, with the audio paused] After the graph has been compensated.
  void refit();

  /// [audio]
  void takeMoves();
  void measure(Frames clock, int frames);

 private:
  struct Tap {
    std::size_t track;
    Ring::Reader* reader;
    Frames lag = 0;
  };

  ProjectGraph& project_;
  MoveQueue<Move> moves_;
  std::vector<Tap> taps_;
  Peaks peaks_;
};

}  // namespace trimpot::live
