// Line charts as SVG, with nothing to fetch.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace trimpot {

struct Chart {
  struct Line {
    std::string name;
    std::vector<double> x, y;  ///< A value that is not finite leaves a gap.
  };
  struct Look {
    std::string title, xLabel, yLabel;
    bool isLogarithmic = false;  ///< In x, which is then above 0.
    bool hasDots = false;
    /// The height of the picture, in units of y. What lies further below the highest value is cut off.
    double leastSpan = 0, mostSpan = 1e300;
  };
  Look look;
  std::vector<Line> lines;
};

/// One picture, with the charts below each other.
std::string toSvg(std::span<const Chart> charts);

}  // namespace trimpot
