// For a plugin that draws its own editor, in the window that the kit makes. All is [main].
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>

namespace trimpot::kit {

/// In points from the top left. The host's scale says how many pixels a point is.
struct Point {
  double x = 0, y = 0;
  bool operator==(const Point&) const = default;
};

struct Box {
  double x = 0, y = 0, width = 0, height = 0;

  double right() const { return x + width; }
  double bottom() const { return y + height; }
  Point middle() const { return {x + width / 2, y + height / 2}; }
  bool holds(Point point) const { return point.x >= x && point.x < right() && point.y >= y && point.y < bottom(); }
  Box inset(double dx, double dy) const { return {x + dx, y + dy, width - 2 * dx, height - 2 * dy}; }
};

/// 0xRRGGBB.
enum class Colour : std::uint32_t {};

/// How text is set, in the system's sans-serif font.
struct Type {
  double size;
  Colour colour;
  double align = 0.5;  ///< 0 is left and 1 is right.
  bool bold = false;
};

/// Only the kit makes one. Each system draws these shapes in its own way.
class Canvas {
 public:
  void fill(Box box, Colour colour, double radius = 0, double opacity = 1);
  void disc(Point centre, double radius, Colour colour, double opacity = 1);
  /// Angles are radians, clockwise from straight up, in either order.
  virtual void arc(Point centre, double radius, double from, double to, Colour colour, double width) = 0;
  virtual void line(std::span<const Point> points, Colour colour, double width) = 0;
  void line(std::initializer_list<Point> points, Colour colour, double width) {
    line(std::span(points.begin(), points.size()), colour, width);
  }
  /// Stretches rows of `columns` pixels, the top one first, over the box.
  void image(Box box, std::span<const Colour> pixels, std::size_t columns);

  /// One line, in the middle of the box's height, cut short if it is too wide. Gives its width.
  double text(Box box, std::string_view words, Type type);
  /// Breaks `words` into lines, from the top of the box. Gives where they end.
  double paragraph(Box box, std::string_view words, Type type);
  /// The width of `text`, which must be valid UTF-8.
  virtual double measure(const std::string& text, Type type) = 0;

 protected:
  ~Canvas() = default;

 private:
  virtual void fillRounded(Box box, Colour colour, double radius, double opacity) = 0;
  virtual void stretch(Box box, const Colour* pixels, int columns, int rows) = 0;
  /// After `measure` of the same text.
  virtual void write(Point baseline, const std::string& text, Type type) = 0;
};

struct Mouse {
  enum class Action { move, leave, press, release, rightPress, wheelUp, wheelDown };
  Action action;
  Point at;
  bool fine = false;  ///< Shift is down.
  std::uint32_t milliseconds = 0;
};

/// What `Plugin::makeEditor` gives. It ends before its plugin does.
class CustomEditor {
 public:
  /// In points.
  CustomEditor(double width, double height) : bounds_{0, 0, width, height} {}
  virtual ~CustomEditor() = default;

  Box bounds() const { return bounds_; }

  /// Draws all of it. The kit calls this after the mouse has done something, or a parameter has changed.
  virtual void draw(Canvas& canvas) = 0;
  /// Each `press` is followed by a `release`, even if the window closes first.
  virtual void onMouse(const Mouse&) {}
  /// Asked about 60 times a second. True has it drawn again.
  virtual bool hasChanged() { return false; }

 private:
  Box bounds_;
};

}  // namespace trimpot::kit
