#pragma once

#include "graph/project_graph.h"

namespace trimpot {

/// Reads a project's sources into their rings. [main]
class SourceFeeder {
 public:
  explicit SourceFeeder(std::span<const ProjectGraph::Source> sources);

  /// Reads a batch into each ring that has room for it. True if any moved. Unless a source `mayEnd`, one that has no
  /// more for now is asked again next time.
  bool fill(const Graph& graph, bool mayEnd = true);

  /// Of the sources that the output must be as long as: how far the longest has been read, and whether all have ended.
  Frames length() const;
  bool hasEnded() const;
  /// If so, an audio thread may `fill` in place of the main thread, unless that `wouldWait`.
  bool isInMemory() const;
  bool wouldWait(const Graph& graph) const;

 private:
  struct Feed {
    ProjectGraph::Source source;
    Frames length = 0;
    bool hasEnded = false;
  };
  bool fill(Feed& feed, Frames batch, bool mayEnd);

  std::vector<Feed> feeds_;
  std::vector<float*> pointers_;
};

}  // namespace trimpot
