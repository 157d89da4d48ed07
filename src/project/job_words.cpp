#include "project/job_words.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"

namespace trimpot {
namespace {

constexpr std::array sampleFormatNames{"int8", "int16", "int24", "int32", "float32", "float64"};

Dimension dimensionOf(std::string_view name) {
  const auto word = fold(name);
  if (word == "x" || word == "bend" || word == "pitch") return Dimension::x;
  if (word == "y" || word == "timbre" || word == "slide") return Dimension::y;
  if (word == "z" || word == "pressure") return Dimension::pressure;
  fail("\"{}\" is not a dimension of MPE. Write bend (or x), timbre (or y) or pressure", name);
}

}  // namespace

MpeMap mpeMapOf(std::string_view dimension, std::string_view target) {
  MpeMap map{dimensionOf(dimension), std::string(target)};
  const auto mark = target.rfind('@');
  const auto depth = mark == std::string_view::npos ? std::nullopt : parseQuantity(target.substr(mark + 1));
  if (!depth) return map;  // The @ is part of the name.
  map.parameter = target.substr(0, mark);
  map.depth = depth->unit == "%" ? depth->number / 100 : depth->number;
  if ((!depth->unit.empty() && depth->unit != "%") || std::abs(map.depth) > 1) {
    fail("a depth is a part of the parameter's travel, from -1 to 1 or in %; \"{}\" is not", target.substr(mark + 1));
  }
  return map;
}

SampleFormat sampleFormatOf(std::string_view name) {
  const auto* found = std::ranges::find(sampleFormatNames, fold(name));
  if (found == sampleFormatNames.end()) fail("\"{}\" is not int8, int16, int24, int32, float32 or float64", name);
  return static_cast<SampleFormat>(found - sampleFormatNames.begin());
}

const char* nameOf(SampleFormat format) { return sampleFormatNames.at(static_cast<std::size_t>(format)); }

std::optional<double> tailOf(std::string_view text) {
  if (fold(text) == "auto") return {};
  const auto length = parseQuantity(text);
  if (!length || (!length->unit.empty() && unitOf(length->unit).base != "s")) {
    fail("\"{}\" is neither auto nor a number of seconds", text);
  }
  return length->unit.empty() ? length->number : length->number * unitOf(length->unit).factor;
}

}  // namespace trimpot
