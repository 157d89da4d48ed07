#include "kit/editor/panel.h"

#include <numbers>
#include <utility>

namespace trimpot::kit {
namespace {

constexpr double gap = 10, margin = 14, cardPadding = 8, titleHeight = 30, controlHeight = 112;
constexpr double narrowest = 520, widest = 1000, tallest = 720;

Control::Look lookOf(const Slot& slot) {
  if (slot.isMeter()) return Control::Look::meter;
  if (slot.isList()) return Control::Look::list;
  return slot.kind == Slot::Kind::toggle || slot.kind == Slot::Kind::bypass ? Control::Look::toggle
                                                                            : Control::Look::knob;
}

double widthOf(const Slot& slot) { return slot.isList() ? 124 : 88; }

double widthOf(const Registry::Group& group) {
  double width = 2 * cardPadding;
  for (const auto* slot : group.slots) width += widthOf(*slot);
  return width;
}

using Groups = std::span<const Registry::Group>;

// The groups that share the first row, and the width that they need.
std::pair<Groups, double> firstRow(Groups groups, double room) {
  std::size_t count = 1;
  double used = std::min(widthOf(groups[0]), room);
  while (count < groups.size() && used + gap + widthOf(groups[count]) <= room) used += gap + widthOf(groups[count++]);
  return {groups.first(count), used};
}

}  // namespace

Sweep sweepOf(const Slot& slot) {
  constexpr double turn = 2 * std::numbers::pi;
  if (!slot.scale.isPeriodic()) return {-0.375 * turn, 0.75 * turn};
  const int steps = slot.scale.steps();
  return {0, steps > 0 ? turn * steps / (steps + 1) : turn};
}

Box Menu::item(int index) const {
  const int columns = (count + rows - 1) / rows, column = index / rows;
  const double width = (box.width - 2 * padding) / columns;
  return {box.x + padding + column * width, box.y + padding + index % rows * rowHeight, width, rowHeight};
}

std::optional<int> Menu::itemAt(Point point) const {
  for (int i = 0; i < count; ++i) {
    if (item(i).holds(point)) return i;
  }
  return {};
}

// Takes the width that wastes the least area, with a nudge towards a window that is wider than tall.
Panel::Panel(const Registry& registry) {
  double best = narrowest, leastCost = INFINITY;
  for (int width = narrowest; width <= widest; width += 8) {
    width_ = width;
    arrange(registry);
    const double height = headerHeight + contentHeight_ + footerHeight;
    const double cost =
        width * height * (1 + 0.25 * std::abs(std::log(width / height / 1.8))) * (height > tallest ? height : 1);
    if (cost < leastCost) best = width;
    leastCost = std::min(cost, leastCost);
  }
  width_ = best;
  arrange(registry);
  height_ = std::clamp(headerHeight + contentHeight_ + footerHeight, 300.0, tallest);
}

void Panel::arrange(const Registry& registry) {
  cards_.clear();
  controls_.clear();
  const auto groups = registry.visibleGroups();
  const double room = width_ - 2 * margin;
  double top = headerHeight + margin;
  for (Groups rest = groups; !rest.empty();) {
    const auto [row, used] = firstRow(rest, room);
    rest = rest.subspan(row.size());
    double left = margin;
    for (const auto& group : row) {
      const double natural = std::min(widthOf(group), room);
      const double width = natural + (room - used) * natural / (used - gap * static_cast<double>(row.size() - 1));
      const double stretch = (width - 2 * cardPadding) / (natural - 2 * cardPadding);
      Point at{left + cardPadding, top + titleHeight};
      for (const auto* slot : group.slots) {
        const double cell = widthOf(*slot) * stretch;
        if (at.x + cell > left + width - cardPadding + 0.5) at = {left + cardPadding, at.y + controlHeight};
        controls_.push_back({slot->info.id,
                             lookOf(*slot),
                             {std::round(at.x + (cell - widthOf(*slot)) / 2), at.y, widthOf(*slot), controlHeight}});
        at.x += cell;
      }
      const Box box{std::round(left), top, std::round(left + width) - std::round(left), at.y + controlHeight + 4 - top};
      cards_.push_back({group.path.empty() ? "Main" : group.path, box});
      left += width + gap;
    }
    top = cards_.back().box.bottom() + gap;
  }
  contentHeight_ = top - gap + margin - headerHeight;
  if (height_ > 0) scrollBy(std::exchange(scrolled_, 0));
}

const Control* Panel::controlAt(Point point) const {
  const auto found = std::ranges::find_if(controls_, [&](const Control& control) { return control.box.holds(point); });
  return found != controls_.end() && body().holds(point) ? &*found : nullptr;
}

Menu Panel::menuFor(const Control& list, int count) const {
  const int fitting = static_cast<int>((height_ - 4 * Menu::padding) / Menu::rowHeight);
  const int columns = (count + fitting - 1) / fitting, rows = (count + columns - 1) / columns;
  const double width = std::min(columns * 150.0, width_ - 2 * Menu::padding);
  const double height = rows * Menu::rowHeight + 2 * Menu::padding;
  const auto field = list.field();
  const Box box{std::min(field.x, width_ - Menu::padding - width),
                std::min(field.bottom() + 3, height_ - Menu::padding - height), width, height};
  return {list.id, box, rows, count};
}

Box Panel::scrollThumb() const {
  const double visible = body().height;
  if (contentHeight_ <= visible) return {};
  return Box{width_ - 10, headerHeight + scrolled_ * visible / contentHeight_, 6, visible * visible / contentHeight_};
}

void Panel::scrollBy(double distance) {
  distance =
      std::round(std::clamp(scrolled_ + distance, 0.0, std::max(contentHeight_ - body().height, 0.0))) - scrolled_;
  scrolled_ += distance;
  for (auto& card : cards_) card.box.y -= distance;
  for (auto& control : controls_) control.box.y -= distance;
}

void Panel::scrollTo(double y) { scrollBy((y - scrollThumb().middle().y) * contentHeight_ / body().height); }

}  // namespace trimpot::kit
