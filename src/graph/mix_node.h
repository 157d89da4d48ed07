#pragma once

#include "graph/node.h"
#include "timeline/control_curve.h"

namespace trimpot {

/// A ring's audio, with what is still to be done to it. The curves must outlive whatever plays it.
struct Signal {
  Ring* ring = nullptr;
  std::vector<const ControlCurve*> gains;
  const ControlCurve* pan = nullptr;
  std::optional<int> channel;  ///< The one channel of a sum that it goes to.
  std::optional<int> source;   ///< The one channel of the ring that it takes.
  bool isRest = false;         ///< Its gain is what the product of `gains` lacks of 1.
  bool widensForPan = true;    ///< Otherwise a mono ring is panned only in a sum that is a pair anyway.

  int width() const {
    return channel ? *channel + 1 : pan && widensForPan ? std::max(ring->width(), 2) : ring->width();
  }
  bool isPlain() const { return gains.empty() && !isRest && !pan && !channel && !source; }
};

/// Adds signals in the order given, so that the sum is the same on any thread. Mono goes to both of a pair.
class MixNode final : public Node {
 public:
  MixNode(std::vector<Signal> signals, Ring& sum);

  bool run(Frames frames, Pulse& pulse) override;
  bool mayRun() const override { return runnable(1) > 0; }
  void playTo(Frames end, Pulse& pulse) override;
  void skipTo(Frames position) override;

 private:
  static constexpr Frames stretch = 2048;  // Small enough to stay in the cache while each signal is added.
  using Values = std::array<float, stretch>;

  Frames runnable(Frames most) const;
  void mix(Frames frames);
  void add(const Signal& signal, Ring::Reader& reader, Frames at, Frames frames);

  std::vector<Signal> signals_;
  Ring& sum_;
};

}  // namespace trimpot
