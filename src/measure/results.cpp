#include "measure/results.h"

#include <fmt/core.h>

#include "base/table.h"
#include "base/text.h"
#include "interchange/json_document.h"
#include "io/markup.h"

namespace trimpot::measuring {
namespace {

using Section = std::span<const Part>;

// A part with all its values. Files are one section.
std::vector<Section> sectionsOf(const Results& results) {
  std::vector<Section> sections;
  for (Section left = results.parts; !left.empty(); left = left.subspan(sections.back().size())) {
    const auto end = std::ranges::find_if(
        left, [&](const Part& part) { return !results.title.empty() && part.name != left.front().name; });
    sections.emplace_back(left.begin(), end);
  }
  return sections;
}

std::string nameOf(const Results& results, const Part& part) { return results.title.empty() ? part.name : part.value; }

std::string textOf(const Part::Figure& figure) {
  if (!std::isfinite(figure.value)) return "none";
  const int decimals = figure.unit == "samples"                                          ? 0
                       : figure.unit == "%" || figure.unit == "s" || figure.unit == "ms" ? 2
                                                                                         : 1;
  const double scale = std::pow(10, decimals), value = figure.unit == "%" ? 100 * figure.value : figure.value;
  return fmt::format("{:.{}f} {}", std::round(value * scale) / scale + 0.0, decimals, figure.unit);
}

using Rows = std::vector<std::vector<std::string>>;

// A row for each file, or a column for each value.
Rows rowsOf(const Results& results, Section section) {
  Rows rows{{results.title.empty() ? "File" : results.swept}};
  for (const auto& figure : section.front().figures) rows.push_back({figure.label});
  for (const Part& part : section) {
    rows.front().push_back(nameOf(results, part));
    for (std::size_t i = 0; i < part.figures.size(); ++i) rows[i + 1].push_back(textOf(part.figures[i]));
  }
  if (!results.title.empty()) return {rows.begin() + (results.swept.empty() ? 1 : 0), rows.end()};
  Rows turned(section.size() + 1);
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) turned[i].push_back(row[i]);
  }
  return turned;
}

std::vector<std::string> caveatsOf(const Results& results, Section section) {
  std::vector<std::string> all;
  for (const Part& part : section) {
    for (const auto& caveat : part.caveats) {
      const auto has = [&](const Part& other) { return std::ranges::count(other.caveats, caveat) > 0; };
      const bool isOfAll = !results.title.empty() && std::ranges::all_of(section, has);
      if (!isOfAll || &part == &section.front())
        all.push_back(isOfAll ? caveat
                              : (results.swept.empty() ? "" : results.swept + " at ") + nameOf(results, part) + ": " +
                                    caveat);
    }
  }
  return all;
}

std::vector<Chart> chartsOf(const Results& results, Section section) {
  std::vector<Chart> charts;
  for (const Part& part : section) {
    for (const auto& [x, y, look] : part.plots) {
      const auto valuesOf = [&](const std::string& key) {
        return std::ranges::find(part.series, key, &Part::Series::key)->values;
      };
      const auto found = std::ranges::find(charts, look.title, [](const Chart& chart) { return chart.look.title; });
      Chart& chart = found == charts.end() || results.title.empty() ? charts.emplace_back(Chart{look}) : *found;
      chart.lines.push_back({nameOf(results, part), valuesOf(x), valuesOf(y)});
    }
  }
  return charts;
}

std::string headingOf(const Results& results) {
  return results.title.empty() ? "Loudness" : fmt::format("{} at {} Hz", results.title, results.rate);
}

// What is not finite is written as null.
Json jsonOf(double value) {
  return value == std::round(value) && std::abs(value) < 1e15 ? Json(std::llround(value))
                                                              : Json(std::round(value * 1e6) / 1e6);
}

}  // namespace

std::string toText(const Results& results) {
  std::string text = results.title.empty() ? "" : printable(headingOf(results)) + '\n';
  for (const Section section : sectionsOf(results)) {
    Table table;
    if (!results.title.empty()) text += '\n' + section.front().name + '\n';
    for (auto row : rowsOf(results, section)) {
      if (!results.title.empty()) row.front().insert(0, "  ");
      table.add(row);
    }
    text += table.text();
    for (const auto& caveat : caveatsOf(results, section))
      text += fmt::format("{}note: {}\n", results.title.empty() ? "" : "  ", printable(caveat));
  }
  return text;
}

std::string toJson(const Results& results, bool withAllCurves) {
  const bool areFiles = results.title.empty();
  Json all = areFiles ? Json::array() : Json{{"plugin", results.title}, {"rate", results.rate}};
  if (!results.swept.empty()) all["sweep"] = results.swept;
  for (const Part& part : results.parts) {
    Json json = Json::object();
    if (areFiles || !results.swept.empty()) json[areFiles ? "file" : "value"] = nameOf(results, part);
    for (const auto& figure : part.figures) json[figure.key] = jsonOf(figure.value);
    for (const auto& [key, values] : part.series) {
      if (!areFiles || withAllCurves)
        std::ranges::transform(values, std::back_inserter(json[key] = Json::array()), jsonOf);
    }
    json["caveats"] = part.caveats;
    if (areFiles || !results.swept.empty()) {
      (areFiles ? all : all[part.name]).push_back(std::move(json));
    } else {
      all[part.name] = std::move(json);
    }
  }
  return all.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string toHtml(const Results& results) {
  std::string html =
      "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n<title>" +
      escapeXml(headingOf(results)) +
      "</title>\n"
      "<div class=\"trimpot\">\n<style>\n"
      ".trimpot { font: 15px/1.45 sans-serif; color: #222; background: #fff; max-width: 1140px; margin: auto; padding: "
      "8px }\n"
      ".trimpot h2 { border-top: 1px solid #ddd; padding-top: .7em }\n"
      ".trimpot td { padding: 2px 24px 2px 0; font-variant-numeric: tabular-nums }\n"
      ".trimpot td + td { text-align: right }\n"
      ".trimpot p { border-left: 4px solid #e69f00; background: #fdf6e3; padding: 6px 10px }\n"
      ".trimpot svg { max-width: 100%; height: auto }\n</style>\n<h1>" +
      escapeXml(headingOf(results)) + "</h1>\n";
  for (const Section section : sectionsOf(results)) {
    html += results.title.empty() ? "<table>\n" : "<h2>" + section.front().name + "</h2>\n<table>\n";
    for (const auto& row : rowsOf(results, section)) {
      html += "<tr>";
      for (const auto& cell : row) html += "<td>" + escapeXml(cell) + "</td>";
      html += "</tr>\n";
    }
    html += "</table>\n";
    for (const auto& caveat : caveatsOf(results, section)) html += "<p>" + escapeXml(caveat) + "</p>\n";
    for (const Chart& chart : chartsOf(results, section)) html += toSvg({&chart, 1});
  }
  return html + "</div>\n";
}

}  // namespace trimpot::measuring
