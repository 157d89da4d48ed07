// What control surfaces need of a running chain. Everything here is for the main thread.
#pragma once

#include "plugin/plugin.h"

namespace trimpot::surface {

/// One parameter of a chain.
struct Address {
  static constexpr std::size_t mixer = SIZE_MAX;

  std::size_t plugin = 0;  ///< Its place among the run's plugins, or `mixer`.
  ParamId id{};
  auto operator<=>(const Address&) const = default;
};

/// The latest part of what is being recorded.
struct RecordingView {
  struct Point {
    double seconds = 0;
    Normalized value;
  };
  struct Lane {
    Address address;
    std::vector<Point> points;  ///< By time, joined by straight lines; the last one holds.
  };
  std::string file;
  std::string mode;    ///< "touch", "latch" or "write".
  double seconds = 0;  ///< Now, from the start of the run.
  std::vector<Lane> lanes;
};

class Desk;

/// A running chain. Names, texts and pages are read from its plugins.
class SurfaceHost {
 public:
  virtual ~SurfaceHost() = default;

  virtual std::size_t size() const = 0;
  virtual Plugin& plugin(std::size_t index) = 0;
  /// What the parameter is at now: as last set, played by automation or reported by the plugin.
  virtual Normalized value(Address address) = 0;

  /// Every `set` lies between a `begin` and its `end`. An address has one gesture at a time, however many hands are on
  /// it, and only a parameter that exists and may be set gets one. An `end` also comes if it has since been removed.
  virtual void begin(Address address) = 0;
  virtual void set(Address address, Normalized value) = 0;
  virtual void end(Address address) = 0;

  /// Null if it has nothing but plugins.
  virtual Desk* desk() { return nullptr; }
  /// Each recorded lane from its last point before `seconds` ago. Nothing if the run is not recorded.
  virtual std::optional<RecordingView> recording(double /*seconds*/) { return {}; }
  /// The highest level of each output channel since the last call, as a gain.
  virtual std::vector<float> takePeaks() { return {}; }
};

}  // namespace trimpot::surface
