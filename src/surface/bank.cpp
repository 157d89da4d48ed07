#include "surface/bank.h"

#include <algorithm>

#include "base/text.h"
#include "report/pages.h"

namespace trimpot::surface {

Bank::Bank(SurfaceModel& model, std::size_t width, std::function<void()> changed)
    : Watcher(model), model_(model), width_(width), changed_(std::move(changed)) {
  const auto first = std::ranges::find_if_not(model.pages(), isBlank, &SurfaceModel::Sheet::page);
  if (first != model.pages().end()) page_ = first - model.pages().begin();
  build();
}

const SurfaceModel::Sheet& Bank::sheet() const {
  static const SurfaceModel::Sheet none;
  return page_ < model_.pages().size() ? model_.pages()[page_] : none;
}

void Bank::build() {
  const auto& [plugin, page] = sheet();
  identity_ = {plugin, page.name};
  strips_.assign(width_, {});
  for (std::size_t i = 0; i < strips_.size() && first_ + i < page.cells.size(); ++i) {
    strips_[i] = stripOf(model_, plugin, page.cells[first_ + i]);
  }
}

bool Bank::show(std::size_t page, std::size_t first) {
  if (page >= model_.pages().size()) return false;
  page_ = page;
  first_ = first;
  build();
  changed_();
  return true;
}

bool Bank::open(std::size_t page) {
  constexpr std::size_t mostRemembered = 64;
  if (page < model_.pages().size() && page != page_) history_.push_back(page_);
  if (history_.size() > mostRemembered) history_.erase(history_.begin());
  return show(page, 0);
}

bool Bank::open(std::string_view name) {
  const auto& pages = model_.pages();
  const auto folded = fold(name);
  const auto closeness = [&](const SurfaceModel::Sheet& other) {
    if (fold(other.page.name) != folded) return 0;
    return 1 + (other.page.name == name ? 1 : 0) + (other.plugin == sheet().plugin ? 2 : 0);
  };
  const auto best = std::ranges::max_element(pages, {}, closeness);
  return best != pages.end() && closeness(*best) > 0 && open(best - pages.begin());
}

bool Bank::follow(const Control& link) {
  const auto target = link.layer.link;  // The link is one of the strips that are about to be replaced.
  return target == linkBack ? back() : open(target);
}

bool Bank::back() {
  if (history_.empty()) return false;
  const auto page = history_.back();
  history_.pop_back();
  return show(page, 0);
}

bool Bank::step(int direction) {
  if (direction > 0) {
    const bool hasMore = first_ + width_ < sheet().page.cells.size();
    return hasMore ? show(page_, first_ + width_) : show(page_ + 1, 0);
  }
  if (first_ > 0) return show(page_, first_ - std::min(first_, width_));
  if (page_ == 0) return false;
  const auto cells = model_.pages()[page_ - 1].page.cells.size();
  return show(page_ - 1, cells > 0 ? (cells - 1) / width_ * width_ : 0);
}

bool Bank::slide(int direction) {
  if (direction < 0) return first_ > 0 && show(page_, first_ - 1);
  return first_ + width_ < sheet().page.cells.size() && show(page_, first_ + 1);
}

void Bank::pagesChanged() {
  const auto& pages = model_.pages();
  const auto isSame = [&](const SurfaceModel::Sheet& other) {
    return std::pair(other.plugin, other.page.name) == identity_;
  };
  if (!isSame(sheet())) {
    const auto found = std::ranges::find_if(pages, isSame);
    page_ = found != pages.end() ? found - pages.begin() : page_ < pages.size() ? page_ : 0;
    history_.clear();
  }
  if (first_ >= sheet().page.cells.size()) first_ = 0;
  build();
  changed_();
}

}  // namespace trimpot::surface
