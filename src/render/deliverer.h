#pragma once

#include <map>

#include "io/audio/video.h"
#include "render/loop.h"
#include "render/output_feed.h"
#include "render/pump.h"

namespace trimpot {

/// Brings a render's signals to their outputs, as its project's `Delivery` asks. [main]
class Deliverer {
 public:
  /// Before any plugin is loaded. Throws `InputError` for what cannot be delivered. It may change the length and the
  /// tail of the project, and take over its audio.
  Deliverer(ProjectInputs& inputs, Warn warn);
  Deliverer(const Deliverer&) = delete;
  Deliverer& operator=(const Deliverer&) = delete;

  /// Before the pump is made.
  void prepare(ProjectGraph& graph);
  /// The mix comes first, and may have no output. `seed` is that of its dither.
  void add(Ring& ring, std::vector<AudioOutput*> outputs, std::uint64_t seed);
  /// `likelyFrames` need not be right.
  void connect(Pump& pump, Frames likelyFrames);
  /// Writes what has waited for the end, and gives the outputs' length.
  Frames finish(Frames played);

  /// Where the render stops at the latest.
  std::optional<Frames> end() const;

 private:
  struct Route {
    Ring& ring;
    std::uint64_t seed;
    std::unique_ptr<OutputFeed> feed;
  };

  int rate() const { return project_.delivery.rate.value_or(project_.timing.rate); }
  /// With no plugin, nothing else would mend an input's NaN.
  bool passesStraight() const {
    return project_.delivery.empty() && !(project_.isChain() && project_.master().chain.empty());
  }
  void findVideo();
  void warnOfUndelivered() const;
  std::shared_ptr<const AudioMetadata> metadata() const;
  void beginOutputs(Frames likelyFrames);
  void finishLoop();
  void applyGain();

  const ProjectInputs& inputs_;
  Project& project_;
  Warn warn_;
  std::optional<ffmpeg::Video> video_;
  Range range_;
  std::optional<Loop> loop_;
  std::vector<Route> signals_;
  std::map<std::string, std::vector<Diagnostic>> unusedOptions_;  // By key, one for each file that cannot use it.
};

}  // namespace trimpot
