// The few shapes that the editor is drawn from.
#pragma once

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

/// Each system draws them in its own way.
class Canvas {
 public:
  virtual ~Canvas() = default;

  void fill(Box box, Colour colour, double radius = 0, double opacity = 1) {
    if (box.width <= 0 || box.height <= 0) return;
    fillRounded(box, colour, std::min({radius, box.width / 2, box.height / 2}), opacity);
  }

  void disc(Point centre, double radius, Colour colour, double opacity = 1) {
    fill({centre.x - radius, centre.y - radius, 2 * radius, 2 * radius}, colour, radius, opacity);
  }

  /// Angles are clockwise from straight up, in either order.
  virtual void arc(Point centre, double radius, double from, double to, Colour colour, double width) = 0;
  virtual void line(std::initializer_list<Point> points, Colour colour, double width) = 0;

  /// One line, in the middle of the box's height, cut short if it is too wide. Gives its width.
  double text(Box box, std::string_view words, Type type) {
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
  virtual double measure(const std::string& text, Type type) = 0;

 protected:
  static constexpr double quarter = std::numbers::pi / 2;

 private:
  virtual void fillRounded(Box box, Colour colour, double radius, double opacity) = 0;
  /// After `measure` of the same text.
  virtual void write(Point baseline, const std::string& text, Type type) = 0;
};

}  // namespace trimpot::kit
