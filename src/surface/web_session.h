#pragma once

#include <set>

#include "surface/bank.h"
#include "surface/gesture_tracker.h"

namespace trimpot::surface {

/// One browser's side of the model, as JSON in and out; web/link.js is the other end. [main]
class WebSession : SurfaceModel::Watcher {
 public:
  explicit WebSession(SurfaceModel& model);

  /// What makes no sense is answered with an error in the next update.
  void receive(std::string_view text);
  /// Ends the gestures that have rested. Call it often.
  void tick() { tracker_.expire(); }
  /// All that has changed since the last call; empty if nothing has. A client that is slow just gets fewer of these.
  std::string update(std::span<const float> peaks);

 private:
  struct Shown {
    Control control;
    std::optional<Reading> reading;  ///< As the browser has it.
  };
  struct Json;

  void valueChanged(Address address) override;
  void pagesChanged() override { arePagesStale_ = true; }
  void viewChanged();
  void act(const Json& message);
  void work(const std::string& verb, Shown& shown, const Json& message);
  Json view();
  Json describe(const Control& control, const char* role);
  Json values();

  SurfaceModel& model_;
  GestureTracker tracker_;
  Bank bank_;
  std::string query_;
  std::vector<Shown> shown_;
  std::set<Address> stale_;
  std::vector<float> peaks_;
  int serial_ = 0;  // Of the view, so that a move meant for an older one is dropped.
  bool arePagesStale_ = true, isViewStale_ = true, hasBankChanged_ = false;
  std::string error_;
  double recordingDue_ = 0;
};

}  // namespace trimpot::surface
