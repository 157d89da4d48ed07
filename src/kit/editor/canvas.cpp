#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "trimpot/kit/editor.h"

namespace trimpot::kit {

void Canvas::fill(Box box, Colour colour, double radius, double opacity) {
  if (box.width <= 0 || box.height <= 0) return;
  fillRounded(box, colour, std::min({radius, box.width / 2, box.height / 2}), opacity);
}

void Canvas::disc(Point centre, double radius, Colour colour, double opacity) {
  fill({centre.x - radius, centre.y - radius, 2 * radius, 2 * radius}, colour, radius, opacity);
}

void Canvas::image(Box box, std::span<const Colour> pixels, std::size_t columns) {
  if (box.width <= 0 || box.height <= 0 || columns == 0 || pixels.size() < columns) return;
  stretch(box, pixels.data(), static_cast<int>(columns), static_cast<int>(pixels.size() / columns));
}

double Canvas::text(Box box, std::string_view words, Type type) {
  auto shown = printable(validUtf8(words));
  for (auto kept = shown; !kept.empty() && measure(shown, type) > box.width; shown = kept + "…") {
    while ((kept.back() & 0xc0) == 0x80) kept.pop_back();
    kept.pop_back();
  }
  const double width = measure(shown, type);
  write({std::round(box.x + (box.width - width) * type.align), std::round(box.middle().y + 0.36 * type.size)}, shown,
        type);
  return width;
}

double Canvas::paragraph(Box box, std::string_view words, Type type) {
  const auto valid = validUtf8(words);
  box.height = std::round(type.size * 1.5);
  for (std::size_t start = 0; start < valid.size(); box.y += box.height) {
    const auto wordEnd = [&](std::size_t from) { return std::min(valid.find_first_of(" \n", from), valid.size()); };
    auto end = wordEnd(start);
    while (end < valid.size() && valid[end] == ' ' &&
           measure(valid.substr(start, wordEnd(end + 1) - start), type) <= box.width) {
      end = wordEnd(end + 1);
    }
    text(box, valid.substr(start, end - start), type);
    start = end + 1;
  }
  return box.y;
}

}  // namespace trimpot::kit
