#pragma once

#include <set>

#include "analysis/stimuli.h"
#include "client/client.h"
#include "measure/results.h"

namespace trimpot::measuring {

using analysis::Samples;

/// A chain that is played test signals. Each meets new instances, and comes back with the latency taken out.
class Subject {
 public:
  /// While it lives, the client's listener hears each kind of warning once, and none that a test signal causes.
  Subject(Client& client, Project job);
  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;
  ~Subject();

  int rate() const { return job_.timing.rate; }
  int block() const { return job_.timing.block; }
  std::size_t framesIn(double seconds) const { return job_.timing.frames(seconds); }
  /// Of the input: 0, 1 or 2.
  int channels() const { return channels_; }

  /// On every channel. Gives the first that comes out.
  Samples play(const Samples& signal) { return std::move(play(signal, channels_).front()); }
  /// On so many, with silence on the rest.
  std::vector<Samples> play(const Samples& signal, int channels);
  /// The seconds that each block takes, under the signal and a chord.
  std::vector<double> timeBlocks(const Samples& signal);
  /// Of the last signal.
  const Report& report() const { return report_; }

 private:
  void render(Project job, const Samples& signal, int channels);

  Client& client_;
  Project job_;
  Warn listener_;
  std::set<std::string> told_;
  int channels_ = 0;
  bool takesNotes_ = false;
  Report report_;
};

// Each is in the file of its name.
Part measureResponse(Subject& subject);
Part measureHarmonics(Subject& subject);
Part measureDynamics(Subject& subject);
Part measureDecay(Subject& subject);
Part measureCpu(Subject& subject);

}  // namespace trimpot::measuring
