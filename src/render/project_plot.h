#pragma once

#include "graph/project_graph.h"
#include "report/meter_log.h"
#include "report/plot.h"

namespace trimpot {

/// Follows a render for its plot. [main]
class ProjectPlot {
 public:
  /// Has the input and the sidechain of a plain chain traced as they are read. It must outlive them.
  explicit ProjectPlot(ProjectInputs& inputs);

  /// For a track's sound after its fader.
  AudioSink& sinkFor(std::size_t track) { return tracks_[track]; }
  /// The waves, then the lanes of tracks and plugins, then the meters that moved.
  Plot draw(ProjectGraph& graph, const MeterLog& meters, Frames length) const;

 private:
  struct Trace final : AudioSink {
    void write(std::span<const float* const> channels, std::size_t frames) override { envelope.add(channels, frames); }
    Envelope envelope;
  };

  std::optional<Envelope> input_, sidechain_;
  std::vector<Trace> tracks_;
};

/// What tells an instance from the others: its plugin's name, after its track's and before its channel.
std::string labelOf(const ProjectGraph& graph, const ProjectGraph::Instance& instance);

}  // namespace trimpot
