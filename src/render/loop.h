#pragma once

#include "base/diagnostic.h"
#include "io/audio/spool.h"
#include "timeline/project_inputs.h"

namespace trimpot {

/// A render whose tail is added onto its start. The loop is as long as its inputs. [main]
///
/// A plugin with latency may also sound before its input, as a linear-phase filter does. That part belongs at the
/// loop's end, and is lost before time 0. So the audio starts once more after the tail, a whole number of loops later,
/// and what comes just before then is wrapped with the rest.
class Loop {
 public:
  /// Takes over the audio of `inputs`, and must outlive the render. `end` sets its length.
  Loop(ProjectInputs& inputs, std::optional<Frames> end);
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;

  /// Before it plays. `latency` is no less than any path's.
  void expect(Frames latency);

  /// These are for after the render.
  Frames length() const { return end_.value_or(longest_); }
  Frames inputLength() const { return longest_; }
  AudioSpool wrap(const AudioSpool& played, const std::string& name) const;
  /// Whether it still sounded at the limit of an automatic tail.
  bool wasCut(const AudioSpool& played) const;

 private:
  class Input;
  Frames restart() const;

  Project& project_;
  std::optional<Frames> end_;
  Frames longest_, latency_ = 0;
  int playing_ = 0;  // The inputs that have not ended.
};

}  // namespace trimpot
