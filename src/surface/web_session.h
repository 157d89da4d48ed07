#pragma once

#include "surface/gesture_tracker.h"
#include "surface/web_view.h"

namespace trimpot::surface {

/// One browser's side of the model, as JSON in and out; web/link.js is the other end. [main]
class WebSession : SurfaceModel::Watcher {
 public:
  /// For each page that is open, by the name that it gives itself: the number of its last message that was played. It
  /// outlasts a connection, so that a page that comes back learns what it lost.
  using Receipts = std::map<std::string, std::uint64_t>;

  explicit WebSession(SurfaceModel& model, Receipts* receipts = nullptr);
  /// The gestures end while it can still be told of that.
  ~WebSession() override { tracker_.letGoOfAll(); }

  /// What makes no sense is answered with an error in the next update.
  void receive(std::string_view text);
  /// Ends the gestures that have rested, and those of a page that has fallen silent. Call it often.
  void tick();
  /// All that has changed since the last call; empty if nothing has. A client that is slow just gets fewer of these.
  std::string update(std::span<const float> peaks);

 private:
  void valueChanged(Address address) override;
  void pagesChanged() override { arePagesStale_ = true; }
  void viewChanged();
  bool isInTime(const nlohmann::json& fields);
  void greet(const std::string& page);
  bool navigate(const std::string& verb, const nlohmann::json& fields);
  void act(const std::string& verb, const nlohmann::json& fields);
  void work(const std::string& verb, WebView::Shown& shown, const nlohmann::json& fields);
  void addDesk(nlohmann::json& all);

  SurfaceModel& model_;
  Receipts* receipts_;
  GestureTracker tracker_;
  Bank bank_;
  WebView view_;
  std::string query_, page_;
  std::vector<float> peaks_;
  std::map<std::string, std::string> told_;  // By part of an update.
  int serial_ = 0;                           // Of the view, so that a move meant for an older one is refused.
  bool arePagesStale_ = true, isViewStale_ = true, hasBankChanged_ = false, hasError_ = false, isLate_ = false;
  std::optional<std::string> error_;  // Empty where it has been mended.
  std::string notice_;
  std::optional<std::uint64_t> receipt_, resumed_;
  double recordingDue_ = 0, deskDue_ = 0, heardAt_ = 0;
};

/// The last message of a run.
std::string farewellMessage(const std::string& text);

}  // namespace trimpot::surface
