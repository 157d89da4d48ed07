#pragma once

#include "surface/reading.h"

namespace trimpot::surface {

/// One surface's place among the pages: a page, and the run of its cells that fits the surface. [main]
class Bank : SurfaceModel::Watcher {
 public:
  /// Starts on the first page that is not blank. `changed` is called whenever the strips are new ones.
  Bank(SurfaceModel& model, std::size_t width, std::function<void()> changed);

  std::size_t page() const { return page_; }
  std::size_t firstCell() const { return first_; }
  /// An empty one if the chain has no pages.
  const SurfaceModel::Sheet& sheet() const;
  /// Always `width` of them.
  const std::vector<Strip>& strips() const { return strips_; }

  /// Each is false if there is nowhere to go.
  bool open(std::size_t page);
  /// Looks in the plugin that is shown first.
  bool open(std::string_view name);
  /// From that cell on, and with no way back.
  bool show(std::size_t page, std::size_t first);
  bool follow(const Control& link);
  bool back();
  /// To the next (1) or previous (-1) run of cells, across pages.
  bool step(int direction);
  /// By one cell, within the page.
  bool slide(int direction);

 private:
  void pagesChanged() override;
  void pageSuggested(std::size_t page) override { open(page); }
  void build();

  SurfaceModel& model_;
  std::size_t width_;
  std::function<void()> changed_;
  std::size_t page_ = 0, first_ = 0;
  std::pair<std::size_t, std::string> identity_;  // The page's plugin and name, to find it again among new pages.
  std::vector<std::size_t> history_;
  std::vector<Strip> strips_;
};

}  // namespace trimpot::surface
