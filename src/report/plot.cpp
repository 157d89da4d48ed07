#include "report/plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.h"
#include "io/markup.h"
#include "report/plot_path.h"

namespace trimpot {
namespace {

using svg::Point;

constexpr double width = 960, margin = 24, headingHeight = 31, tickFont = 11;
constexpr std::size_t mostLanes = 400;  // Viewers refuse images much taller than that makes.
constexpr double boldWidening = 1.13;

constexpr auto paper = "#ffffff", panel = "#f6f7f9", grid = "#e1e4e9", ink = "#1c2128", faint = "#5f6975";
constexpr auto inputColour = "#8793a3", outputColour = "#2468d6";
constexpr std::array laneColours{"#e0600b", "#12917a", "#8a4fd3", "#cf3472", "#8f7a00", "#1689b8"};

// The viewer chooses the font, so widths are those of a wide one, in parts of the font's size.
double widthOf(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  if (code >= 0x80) return code >= 0xe0 ? 1.1 : code >= 0xc0 ? 0.75 : 0;
  if (std::string_view("MWmw@%").find(byte) != std::string_view::npos) return 1;
  if (std::string_view(" .,:-fijlrtI").find(byte) != std::string_view::npos) return 0.38;
  return code >= 'A' && code <= 'Z' ? 0.74 : 0.64;
}

double textWidth(std::string_view text, double font) {
  double sum = 0;
  for (const char byte : text) sum += widthOf(byte);
  return sum * font;
}

std::string shortened(std::string_view name, double font, double room) {
  auto text = printable(trim(name).substr(0, 1024));
  if (textWidth(text, font) <= room) return text;
  std::size_t end = 0;
  for (double used = font; end < text.size() && (used += widthOf(text[end]) * font) <= room;) ++end;
  return text.substr(0, end) + "…";
}

std::string labelOf(const Plot::Tick& tick) { return shortened(tick.text, tickFont, 130); }

// The first of `steps`, times a power of ten, that is at least `least`.
double roundUp(double least, std::initializer_list<double> steps) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double step : steps) {
    if (step * power >= least * (1 - 1e-6)) return step * power;
  }
  return 10 * power;
}

// Their places are parts of the whole length.
std::vector<Plot::Tick> timeTicks(double seconds) {
  if (seconds <= 0) return {{0, "0 s"}};
  const double least = seconds / 12;
  double step = roundUp(least, {1, 2, 5});
  if (least > 10) {
    constexpr std::array clockSteps{15, 30, 60, 120, 300, 600, 900, 1800};
    const auto* found = std::ranges::lower_bound(clockSteps, least);
    step = found == clockSteps.end() ? 3600 * roundUp(std::max(least / 3600, 1.0), {1, 2, 5}) : *found;
  }
  const double scale = seconds < 1 ? 1000 : 1;
  const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step * scale) - 1e-9)));
  std::vector<Plot::Tick> ticks;
  for (int i = 0; i * step <= seconds * (1 + 1e-9); ++i) {
    const double time = i * step;
    const auto whole = std::llround(time);
    ticks.push_back({time / seconds,
                     seconds >= 3600 ? fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
                     : seconds >= 60
                         ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                         : fmt::format("{:.{}f} {}", time * scale, i == 0 ? 0 : decimals, seconds < 1 ? "ms" : "s")});
  }
  return ticks;
}

double peakOf(const Envelope& samples) {
  double peak = 0;
  for (const auto& bin : samples.bins()) peak = std::max({peak, -double{bin.low}, double{bin.high}});
  return peak;
}

// Draws from the top down.
class Drawing {
 public:
  explicit Drawing(const Plot& plot)
      : plot_(plot),
        lanes_(plot.lanes.data(), std::min(plot.lanes.size(), mostLanes)),
        times_(timeTicks(plot.rate > 0 ? static_cast<double>(plot.length) / plot.rate : 0)) {
    double peak = 0;
    for (const auto& wave : plot.waves) peak = std::max(peak, peakOf(wave.samples));
    amplitude_ = peak < 1e-9 ? 1 : roundUp(peak, {1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8});
    double widest = textWidth(fmt::format("-{:.3g}", amplitude_), tickFont);
    for (const auto& lane : lanes_) {
      for (const auto& tick : lane.ticks) widest = std::max(widest, textWidth(labelOf(tick), tickFont));
    }
    left_ = std::ceil(margin + 4 + widest);
  }

  std::string draw() {
    const auto title = shortened(plot_.title, 17 * boldWidening, right - left_);
    if (!title.empty()) {
      y_ += 26;
      text({left_, y_}, title, fmt::format(R"(font-size="17" font-weight="600" fill="{}")", ink));
      y_ += 4;
    }
    for (const auto& wave : plot_.waves) drawWave(wave, &wave == &plot_.waves.front() && plot_.waves.size() > 1);
    for (std::size_t i = 0; i < lanes_.size(); ++i) {
      if (i > 0 && i % 12 == 0) drawTimes();  // In a long plot the axis at the foot is out of sight.
      drawLane(lanes_[i], laneColours.at(i % laneColours.size()));
    }
    if (plot_.waves.empty() && lanes_.empty()) drawPanel("Nothing to show", "", faint, 40, {});
    drawTimes();
    if (const auto more = plot_.lanes.size() - lanes_.size(); more > 0) {
      text({left_, y_ += 24}, fmt::format("Lanes not shown: {}", more), "");
    }
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" )"
        R"(font-family="Inter, 'Segoe UI', Helvetica, Arial, sans-serif" font-size="{2}" fill="{3}">)"
        "\n<title>{4}</title>\n"
        R"(<rect x=".5" y=".5" width="{5}" height="{6}" rx="10" fill="{7}" stroke="{8}"/>)"
        "\n{9}</svg>\n",
        width, y_ + 18, tickFont, faint, escapeXml(title), width - 1, y_ + 17, paper, grid, body_);
  }

 private:
  static constexpr double right = width - margin - 8;
  static constexpr double inset = 7;  // Keeps a line at either end of its scale inside the panel.

  double xOf(double part) const { return left_ + part * (right - left_); }
  // In the last panel, where 0 is the bottom.
  double yOf(double part) const { return y_ - inset - std::clamp(part, 0.0, 1.0) * (panelHeight_ - 2 * inset); }

  void text(Point at, std::string_view words, std::string_view style) {
    body_ += fmt::format("<text x=\"{:.0f}\" y=\"{:.0f}\" {}>{}</text>\n", at.x, at.y, style, escapeXml(words));
  }

  void path(std::span<const Point> points, std::string_view style) {
    if (points.empty()) return;
    body_ += fmt::format("<path transform=\"scale(.1)\" stroke-linejoin=\"round\" {} d=\"{}\"/>\n", style,
                         svg::pathThrough(points));
  }

  void drawPanel(std::string_view name, std::string_view note, std::string_view colour, double height,
                 std::span<const Plot::Tick> ticks) {
    const double top = y_ + headingHeight;
    panelHeight_ = height;
    y_ = top + height;
    body_ += fmt::format(R"(<circle cx="{}" cy="{}" r="4" fill="{}"/>)", left_ + 4, top - 11.5, colour);
    text({left_ + 14, top - 7}, shortened(name, 13 * boldWidening, right - left_ - 120),
         fmt::format(R"(font-size="13" font-weight="600" fill="{}")", ink));
    if (!note.empty()) text({right, top - 7}, note, R"(text-anchor="end")");
    body_ += fmt::format(R"(<rect x="{}" y="{}" width="{}" height="{}" fill="{}"/>)", left_, top, right - left_, height,
                         panel);
    std::string lines;
    for (const auto& time : times_) lines += fmt::format("M{}.5 {}v{}", std::floor(xOf(time.at)), top, height);
    std::vector<double> labelled;
    for (const auto& tick : ticks) {
      if (!(tick.at > -1e-6 && tick.at < 1 + 1e-6)) continue;
      const double y = std::floor(yOf(tick.at));
      if (std::ranges::any_of(labelled, [&](double other) { return std::abs(other - y) <= tickFont; })) continue;
      labelled.push_back(y);
      lines += fmt::format("M{} {}.5H{}", left_, y, right);
      text({left_ - 8, y + 4}, labelOf(tick), R"(text-anchor="end")");
    }
    body_ += fmt::format("<path stroke=\"{}\" d=\"{}\"/>\n", grid, lines);
  }

  void drawWave(const Plot::Wave& wave, bool isInput) {
    const auto* colour = isInput ? inputColour : outputColour;
    const double peak = peakOf(wave.samples);
    auto level = peak > 0 ? fmt::format("peak {:.1f} dB", std::round(200 * std::log10(peak)) / 10 + 0.0) : "silent";
    const auto top = fmt::format("{:.3g}", amplitude_);
    drawPanel(wave.name, level, colour, 112, std::to_array<Plot::Tick>({{0, "-" + top}, {0.5, "0"}, {1, top}}));
    const auto columns = svg::columnsOf(wave.samples, plot_.length, static_cast<int>(right - left_));
    if (columns.empty()) return;
    const auto at = [&](double part, double sample) { return Point{xOf(part), yOf(0.5 + sample / amplitude_ / 2)}; };
    std::vector outline{at(0, columns.front().high)};
    for (const auto& column : columns) outline.push_back(at((column.from + column.to) / 2, column.high));
    outline.push_back(at(columns.back().to, columns.back().high));
    outline.push_back(at(columns.back().to, columns.back().low));
    for (auto column = columns.rbegin(); column != columns.rend(); ++column) {
      outline.push_back(at((column->from + column->to) / 2, column->low));
    }
    outline.push_back(at(0, columns.front().low));
    path(outline, fmt::format(R"(fill="{0}" stroke="{0}" stroke-width="9")", colour));
  }

  void drawLane(const Plot::Lane& lane, std::string_view colour) {
    const double span = lane.high - lane.low;
    const auto partOf = [&](double value) { return span > 0 && std::isfinite(span) ? (value - lane.low) / span : 0.5; };
    auto ticks = lane.ticks;
    for (auto& tick : ticks) tick.at = partOf(tick.at);
    // Where labels crowd the first one wins, so the two ends go first.
    if (ticks.size() > 2) std::rotate(ticks.begin(), ticks.end() - 1, ticks.end());
    const bool isCrowded = lanes_.size() > 12;
    drawPanel(lane.name, lane.isMeter ? "meter" : "", colour, isCrowded ? 44 : 84, ticks);

    std::vector<Point> line;
    const auto columns =
        svg::columnsOf(lane.values, plot_.length, static_cast<int>(right - left_) / (isCrowded ? 3 : 1));
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const auto& column = columns[i];
      const auto middle = [&](std::size_t at) { return columns[at].low + columns[at].high; };
      const bool falls = middle(std::min(i + 1, columns.size() - 1)) < middle(i > 0 ? i - 1 : 0);
      line.push_back({xOf(column.from), yOf(partOf(falls ? column.high : column.low))});
      line.push_back({xOf(column.to), yOf(partOf(falls ? column.low : column.high))});
    }
    if (line.empty()) return;
    auto area = line;
    area.insert(area.end(), {{line.back().x, y_}, {left_, y_}});
    if (!isCrowded) path(area, fmt::format(R"(fill="{}" fill-opacity=".1")", colour));
    path(line, fmt::format(R"(fill="none" stroke="{}" stroke-width="{}")", colour, lane.isMeter ? 13 : 20));
  }

  void drawTimes() {
    y_ += 18;
    for (const auto& time : times_) text({xOf(time.at), y_}, time.text, R"(text-anchor="middle")");
  }

  const Plot& plot_;
  std::span<const Plot::Lane> lanes_;
  std::vector<Plot::Tick> times_;
  double amplitude_ = 1;
  double left_ = 0;
  double y_ = 10;
  double panelHeight_ = 0;
  std::string body_;
};

}  // namespace

std::string toSvg(const Plot& plot) { return Drawing(plot).draw(); }

}  // namespace trimpot
