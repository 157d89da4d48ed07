// What `measure` found, and how it is shown. docs/measure.md describes each figure.
#pragma once

#include "report/chart.h"

namespace trimpot::measuring {

struct Part {
  struct Figure {
    std::string key, label, unit;
    double value = 0;  ///< Not finite if there is none. One that is shown in % is a share of 1.
  };
  struct Series {
    std::string key;
    std::vector<double> values;
  };
  struct Plot {
    std::string x, y;  ///< Keys of series.
    Chart::Look look;
  };

  std::string name;  ///< Or a file's.
  std::vector<Figure> figures;
  std::vector<Series> series;
  std::vector<Plot> plots;
  std::vector<std::string> caveats;  ///< Why a figure means little.
  std::string value;                 ///< Of the parameter that is swept.
};

struct Results {
  std::string title;  ///< The plugins; empty for files.
  int rate = 0;
  std::string swept;  ///< Then each part comes once for each value.
  std::vector<Part> parts;
};

std::string toText(const Results& results);
/// A file's curve of loudness is long, so it is there only `withAllCurves`.
std::string toJson(const Results& results, bool withAllCurves = false);
/// A page of tables and plots. Its styles reach only itself, so it can stand in a notebook too.
std::string toHtml(const Results& results);

}  // namespace trimpot::measuring
