// The few shapes that the editor is drawn from.
#pragma once

#include <cairo.h>

#include <numbers>

#include "base/text.h"
#include "kit/editor/panel.h"

namespace trimpot::kit {

/// 0xRRGGBB.
enum class Colour : std::uint32_t {};

struct Type {
  double size;
  Colour colour;
  double align = 0.5;  ///< 0 is left and 1 is right.
  bool bold = false;
};

class Canvas {
 public:
  explicit Canvas(cairo_t* cairo) : cairo_(cairo) { cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND); }

  void fill(Box box, Colour colour, double radius = 0, double opacity = 1) {
    if (box.width <= 0 || box.height <= 0) return;
    radius = std::min({radius, box.width / 2, box.height / 2});
    const auto inner = box.inset(radius, radius);
    cairo_new_path(cairo_);
    cairo_arc(cairo_, inner.right(), inner.bottom(), radius, 0, quarter);
    cairo_arc(cairo_, inner.x, inner.bottom(), radius, quarter, 2 * quarter);
    cairo_arc(cairo_, inner.x, inner.y, radius, 2 * quarter, 3 * quarter);
    cairo_arc(cairo_, inner.right(), inner.y, radius, 3 * quarter, 4 * quarter);
    use(colour, opacity);
    cairo_fill(cairo_);
  }

  void disc(Point centre, double radius, Colour colour, double opacity = 1) {
    fill({centre.x - radius, centre.y - radius, 2 * radius, 2 * radius}, colour, radius, opacity);
  }

  /// Angles are clockwise from straight up, in either order.
  void arc(Point centre, double radius, double from, double to, Colour colour, double width) {
    cairo_new_path(cairo_);
    cairo_arc(cairo_, centre.x, centre.y, radius, std::min(from, to) - quarter, std::max(from, to) - quarter);
    stroke(colour, width);
  }

  void line(std::initializer_list<Point> points, Colour colour, double width) {
    cairo_new_path(cairo_);
    for (const auto point : points) cairo_line_to(cairo_, point.x, point.y);
    stroke(colour, width);
  }

  /// One line, in the middle of the box's height, cut short if it is too wide. Gives its width.
  double text(Box box, std::string_view words, Type type) {
    auto shown = printable(validUtf8(words));
    for (auto kept = shown; !kept.empty() && measure(shown, type) > box.width; shown = kept + "…") {
      while ((kept.back() & 0xc0) == 0x80) kept.pop_back();
      kept.pop_back();
    }
    const double width = measure(shown, type);
    cairo_move_to(cairo_, std::round(box.x + (box.width - width) * type.align),
                  std::round(box.middle().y + 0.36 * type.size));
    use(type.colour);
    cairo_show_text(cairo_, shown.c_str());
    return width;
  }

  /// Breaks `words` into lines, from the top of the box. Gives where they end.
  double paragraph(Box box, std::string_view words, Type type) {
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

  /// `text` must be valid UTF-8.
  double measure(const std::string& text, Type type) {
    cairo_select_font_face(cairo_, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           type.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo_, type.size);
    cairo_text_extents_t extents{};
    cairo_text_extents(cairo_, text.c_str(), &extents);
    return extents.x_advance;
  }

 private:
  static constexpr double quarter = std::numbers::pi / 2;

  void use(Colour colour, double opacity = 1) {
    const auto part = [&](int shift) { return (static_cast<std::uint32_t>(colour) >> shift & 255) / 255.0; };
    cairo_set_source_rgba(cairo_, part(16), part(8), part(0), opacity);
  }

  void stroke(Colour colour, double width) {
    use(colour);
    cairo_set_line_width(cairo_, width);
    cairo_stroke(cairo_);
  }

  cairo_t* cairo_;
};

}  // namespace trimpot::kit
