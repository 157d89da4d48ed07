#include "report/chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/quantity.h"
#include "base/table.h"
#include "base/text.h"
#include "io/markup.h"

namespace trimpot {
namespace {

constexpr double chartWidth = 560, chartHeight = 300, axesLeft = 60, axesRight = 544, axesTop = 52, axesBottom = 256;
// Okabe and Ito's, which stay apart for the colour-blind.
constexpr std::array lineColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"};

struct ChartAxis {
  double low = HUGE_VAL, high = -HUGE_VAL;
  bool isLogarithmic = false;

  void include(double value) {
    if (!std::isfinite(value)) return;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  double shareOf(double value) const {
    return isLogarithmic ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
  }
  std::vector<double> ticks() const {
    std::vector<double> all;
    const int firstDecade = static_cast<int>(std::floor(std::log10(isLogarithmic ? low : (high - low) / 7)));
    for (int decade = firstDecade; std::pow(10, decade) <= (isLogarithmic ? high : high - low); ++decade) {
      for (const double digit : {1, 2, 5}) {
        const double round = digit * std::pow(10, decade);
        if (isLogarithmic && round >= 0.98 * low && round <= high) all.push_back(round);
        if (isLogarithmic || (high - low) / round > 7.5) continue;
        for (auto i = std::llround(std::ceil(low / round)); static_cast<double>(i) * round <= high; ++i)
          all.push_back(static_cast<double>(i) * round);
        return all;
      }
    }
    return all;
  }
};

std::pair<ChartAxis, ChartAxis> axesOf(const Chart& chart) {
  ChartAxis x{.isLogarithmic = chart.look.isLogarithmic}, y;
  for (const auto& line : chart.lines) {
    for (const double value : line.x) x.include(value);
    for (const double value : line.y) y.include(value);
  }
  if (!(x.low < x.high))
    x = {std::isfinite(x.low) ? x.low : 1, std::isfinite(x.low) ? 2 * x.low + 1 : 10, x.isLogarithmic};
  if (y.low > y.high) y = {0, 0};
  y.low = std::max(y.low, y.high - chart.look.mostSpan);
  const double margin = std::max({(chart.look.leastSpan - (y.high - y.low)) / 2, 0.05 * (y.high - y.low), 1e-6});
  return {x, {y.low - margin, y.high + margin}};
}

std::string chartText(double x, double y, const char* anchor, std::string_view text, const std::string& more = {}) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)"
                     "\n",
                     x, y, anchor, more, escapeXml(text));
}

std::string drawChart(const Chart& chart) {
  const auto [xAxis, yAxis] = axesOf(chart);
  const auto xOf = [&, &axis = xAxis](double value) {
    return std::lerp(axesLeft, axesRight, std::clamp(axis.shareOf(value), 0.0, 1.0));
  };
  const auto yOf = [&, &axis = yAxis](double value) {
    return std::lerp(axesBottom, axesTop, std::clamp(axis.shareOf(value), 0.0, 1.0));
  };
  std::string grid, svg = chartText(axesLeft, 22, "start", chart.look.title, R"( font-size="15" font-weight="600")");
  for (const double tick : xAxis.ticks()) {
    grid += fmt::format("M{:.1f} {}V{}", xOf(tick), axesTop, axesBottom);
    svg += chartText(xOf(tick), axesBottom + 16, "middle",
                     xAxis.isLogarithmic && tick >= 1000 ? formatNumber(tick / 1000, 4) + 'k' : formatNumber(tick, 6));
  }
  for (const double tick : yAxis.ticks()) {
    grid += fmt::format("M{} {:.1f}H{}", axesLeft, yOf(tick), axesRight);
    svg += chartText(axesLeft - 6, yOf(tick) + 4, "end", formatNumber(tick, 6));
  }
  svg += fmt::format(R"(<path d="{}" stroke="#e2e2e2"/><path d="M{} {}V{}H{}" stroke="#888" fill="none"/>)"
                     "\n",
                     grid, axesLeft, axesTop, axesBottom, axesRight);
  svg += chartText((axesLeft + axesRight) / 2, axesBottom + 34, "middle", chart.look.xLabel);
  svg += chartText(-(axesTop + axesBottom) / 2, 16, "middle", chart.look.yLabel, R"svg( transform="rotate(-90)")svg");

  double legend = axesLeft;
  const std::size_t nameWidth = std::max<std::size_t>(66 / std::max<std::size_t>(chart.lines.size(), 1), 5) - 2;
  for (std::size_t index = 0; const auto& [name, x, y] : chart.lines) {
    const char* colour = lineColours.at(index++ % lineColours.size());
    std::string path, dots;
    for (std::size_t i = 0; i < y.size(); ++i) {
      if (!std::isfinite(y[i])) continue;
      path += fmt::format("{}{:.1f} {:.1f}", i > 0 && std::isfinite(y[i - 1]) ? 'L' : 'M', xOf(x[i]), yOf(y[i]));
      if (chart.look.hasDots)
        dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3" fill="{}"/>)", xOf(x[i]), yOf(y[i]), colour);
    }
    svg += fmt::format(R"(<path d="{}" stroke="{}" stroke-width="1.8" stroke-linejoin="round" fill="none"/>{})"
                       "\n",
                       path, colour, dots);
    const auto label = shortened(validUtf8(name), nameWidth);
    if (!label.empty())
      svg += chartText(legend, 42, "start", label, fmt::format(R"( fill="{}" font-weight="600")", colour));
    legend += 7.5 * static_cast<double>(displayWidth(label) + 2);
  }
  return svg;
}

}  // namespace

std::string toSvg(std::span<const Chart> charts) {
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" font-family="sans-serif" )"
      R"(font-size="12" fill="#222"><rect width="{0}" height="{1}" fill="#fff"/>)"
      "\n",
      chartWidth, chartHeight * static_cast<double>(charts.size()));
  for (std::size_t i = 0; i < charts.size(); ++i)
    svg += fmt::format("<g transform=\"translate(0 {})\">\n{}</g>\n", chartHeight * static_cast<double>(i),
                       drawChart(charts[i]));
  return svg + "</svg>\n";
}

}  // namespace trimpot
