// The time that the plugins take for each block.
#include <numeric>

#include "measure/subject.h"

namespace trimpot::measuring {

Part measureCpu(Subject& subject) {
  constexpr std::size_t leastBlocks = 200;
  const std::size_t frames = std::max(subject.framesIn(5), leastBlocks * subject.block());
  const Samples noise = analysis::flatNoiseOf(0.1, 1 << 14, 1);
  Samples signal(frames);
  for (std::size_t i = 0; i < frames; ++i) signal[i] = noise[i % noise.size()];

  auto shares = subject.timeBlocks(signal);
  const double blockSeconds = static_cast<double>(subject.block()) / subject.rate();
  std::vector<double> times;
  for (double& share : shares) {
    share /= blockSeconds;
    times.push_back(static_cast<double>(times.size()) * blockSeconds);
  }
  auto sorted = shares;
  std::ranges::sort(sorted);
  return {
      "cpu",
      {{"mean", "Mean", "%", std::accumulate(shares.begin(), shares.end(), 0.0) / static_cast<double>(shares.size())},
       {"p99", "99th percentile", "%", sorted.at(sorted.size() * 99 / 100)},
       {"worst", "Worst block", "%", sorted.back()},
       {"block", "Block", "samples", static_cast<double>(subject.block())}},
      {{"seconds", times}, {"share", shares}},
      {{"seconds", "share", {"Each block's share of real time", "s", "1 is all of it"}}},
      {"These are this machine's, and the worst block may show its other work."}};
}

}  // namespace trimpot::measuring
