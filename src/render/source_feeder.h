#pragma once

#include "graph/project_graph.h"

namespace trimpot {

/// Reads a project's sources into their rings. [main]
class SourceFeeder {
 public:
  explicit SourceFeeder(std::span<const ProjectGraph::Source> sources);

  /// Reads a batch into each ring that has room for it. True if any moved.
  bool fill(const Graph& graph);

  /// Of the sources that the output must be as long as: how far the longest has been read, and whether all have ended.
  Frames length() const;
  bool hasEnded() const;
  /// If so, an audio thread may `fill` in place of the main thread.
  bool isInMemory() const;
  /// Whether a source has given all that has arrived of it so far.
  bool isDry() const;

 private:
  struct Feed {
    ProjectGraph::Source source;
    Frames length = 0;
    bool hasEnded = false;
  };
  bool fill(Feed& feed, Frames batch);

  std::vector<Feed> feeds_;
  std::vector<float*> pointers_;
};

}  // namespace trimpot
