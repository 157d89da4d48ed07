#pragma once

#include <nlohmann/json_fwd.hpp>
#include <set>

#include "surface/bank.h"

namespace trimpot::surface {

/// The controls that one browser shows, numbered as it knows them, and what it has been told of each. [main]
class WebView {
 public:
  struct Shown {
    Control control;
    std::vector<Choice> choices;
    std::optional<Reading> reading;  ///< As the browser has it.
  };
  static constexpr std::size_t mostCells = 256;

  explicit WebView(const SurfaceModel& model) : model_(model) {}

  std::span<Shown> shown() { return shown_; }
  void clear() { shown_.clear(); }
  void markStale(Address address) { stale_.insert(address); }

  /// Each adds its controls.
  nlohmann::json page(const Bank& bank);
  nlohmann::json found(const std::string& query);
  /// The readings that have changed.
  nlohmann::json values();

 private:
  nlohmann::json describe(const Control& control, const char* role);
  nlohmann::json cellOf(const Strip& strip, const std::string& group);
  nlohmann::json inMixer(ParamId id);
  nlohmann::json insertOf(const MixerMap::Insert& insert);
  nlohmann::json mixer();

  const SurfaceModel& model_;
  std::vector<Shown> shown_;
  std::set<Address> stale_;
};

/// The list of pages.
nlohmann::json pagesOf(const SurfaceModel& model);
/// The last half minute of the recording; null if there is none.
nlohmann::json recordingOf(const SurfaceModel& model);

}  // namespace trimpot::surface
