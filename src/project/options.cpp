#include "project/options.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/automation/timecode.h"

namespace trimpot {
namespace {

constexpr std::array sampleFormatNames{"int8", "int16", "int24", "int32", "float32", "float64"};
constexpr std::array fadeShapeNames{"linear", "fast", "equal_power"};

Dimension dimensionOf(std::string_view name) {
  const auto word = fold(name);
  if (word == "x" || word == "bend" || word == "pitch") return Dimension::x;
  if (word == "y" || word == "timbre" || word == "slide") return Dimension::y;
  if (word == "z" || word == "pressure") return Dimension::pressure;
  fail("\"{}\" is not a dimension of MPE. Write bend (or x), timbre (or y) or pressure", name);
}

double numberIn(std::string_view text) {
  const auto number = parseNumber(text);
  if (!number) fail("\"{}\" is not a number", text);
  return *number;
}

int wholeIn(std::string_view text) {
  const auto number = parseNumber(text);
  if (!number || *number != std::floor(*number) || std::abs(*number) > INT32_MAX)
    fail("\"{}\" is not a whole number", text);
  return static_cast<int>(*number);
}

double levelIn(std::string_view text, std::string_view unit) {
  const auto read = parseQuantity(text);
  if (!read || !(read->unit.empty() || read->unit == "db" || read->unit == fold(unit)))
    fail("\"{}\" is not a number of {}", text, unit);
  return read->number;
}

void setTail(Project& project, std::string_view text) {
  project.delivery.wraps = fold(text) == "wrap";
  if (!project.delivery.wraps && fold(text) != "auto" && !parseQuantity(text))
    fail("\"{}\" is neither auto nor a number of seconds. For a loop, write wrap", text);
  project.tail = project.delivery.wraps ? std::nullopt : secondsOrAuto(text);
}

using enum ProjectOption::Kind;
using Text = std::string_view;
constexpr ProjectOption allOptions[] = {
    {"sample_format", text, [](Project& p, Text value) { p.sampleFormat = sampleFormatOf(value); }},
    {"quality", number, [](Project& p, Text value) { p.encoding.quality = numberIn(value); }},
    {"dither", flag, [](Project& p, Text value) { p.encoding.dither = value == "on"; }},
    {"bitrate", numberOrText, [](Project& p, Text value) { p.encoding.bitrate = bitrateOf(value); }},
    {"loudness", numberOrText, [](Project& p, Text value) { p.delivery.loudness = levelIn(value, "LUFS"); }},
    {"true_peak", numberOrText, [](Project& p, Text value) { p.delivery.truePeak = levelIn(value, "dBTP"); }},
    {"from", numberOrText, [](Project& p, Text value) { p.delivery.from = value; }},
    {"to", numberOrText, [](Project& p, Text value) { p.delivery.to = value; }},
    {"frame_rate", numberOrText, [](Project& p, Text value) { frameRateOf(p.delivery.frameRate = value); }},
    {"output_rate", whole, [](Project& p, Text value) { p.delivery.rate = wholeIn(value); }},
    {"tail", numberOrText, setTail},
    {"rate", whole,
     [](Project& p, Text value) {
       p.timing.rate = wholeIn(value);
       p.fixesRate = true;
     }},
    {"bpm", number,
     [](Project& p, Text value) {
       p.bpm = numberIn(value);
       p.setsBpm = true;
     }},
    {"block", whole, [](Project& p, Text value) { p.timing.block = wholeIn(value); }},
    {"resolution", whole, [](Project& p, Text value) { p.timing.resolution = wholeIn(value); }},
    {"split", flag, [](Project& p, Text value) { p.timing.split = value == "on"; }},
    {"preroll", numberOrText, [](Project& p, Text value) { p.timing.preroll = secondsOrAuto(value); }},
    {"load_wait", number, [](Project& p, Text value) { p.timing.loadWait = numberIn(value); }},
    {"timeout", number, [](Project& p, Text value) { p.timing.timeout = numberIn(value); }},
    {"pace", number, [](Project& p, Text value) { p.timing.pace = numberIn(value); }},
};

}  // namespace

std::span<const ProjectOption> projectOptions() { return allOptions; }

void setOption(Project& project, std::string_view key, std::string_view value) {
  const auto* found = std::ranges::find(allOptions, key, &ProjectOption::key);
  if (found == std::end(allOptions)) fail<Code::unknownKey>("there is no option \"{}\"", key);
  found->set(project, value);
}

double gainOf(std::string_view text) {
  constexpr double loudest = 1e6;
  const auto read = parseQuantity(text);
  if (!read || !(read->unit.empty() || read->unit == "db" || read->unit == "%" || read->unit == "x"))
    fail("\"{}\" is not a gain. Write it as \"-6 dB\", \"50%\" or \"0.5x\"", text);
  if (read->unit.empty() && read->number > 0 && read->number <= 1)
    fail("a gain of {0} may be decibels or a factor. Write \"{0} dB\" or \"{0}x\"", text);
  const double gain = read->unit == "%"   ? read->number / 100
                      : read->unit == "x" ? read->number
                                          : std::pow(10, read->number / 20);
  if (std::abs(gain) > loudest) fail<Code::outOfRange>("a gain goes up to +120 dB; {} is above that", text);
  return gain;
}

double panOf(std::string_view text) {
  const auto word = fold(text);
  if (word == "left" || word == "right") return word == "left" ? -1 : 1;
  if (word == "centre" || word == "center") return 0;
  const auto read = parseQuantity(text);
  const double pan = !read ? 0 : read->unit == "%" ? read->number / 100 : read->number;
  if (!read || !(read->unit.empty() || read->unit == "%") || std::abs(pan) > 1)
    fail<Code::outOfRange>("a pan goes from -1, left, to 1, right; \"{}\" is outside that", text);
  return pan;
}

double mixOf(std::string_view text) {
  const auto read = parseQuantity(text);
  const double mix = !read ? 0 : read->unit == "%" ? read->number / 100 : read->number;
  if (!read || !(read->unit.empty() || read->unit == "%") || mix < 0 || mix > 1)
    fail<Code::outOfRange>("a mix goes from 0, dry, to 1, wet; \"{}\" is outside that", text);
  return mix;
}

bool switchOf(std::string_view text) {
  const auto word = fold(text);
  if (word == "on" || word == "true" || parseNumber(word) == 1) return true;
  if (word == "off" || word == "false" || parseNumber(word) == 0) return false;
  fail("\"{}\" is neither on nor off", text);
}

int channelsOf(std::string_view text) {
  const int channels = wholeIn(text);
  if (channels < 1 || channels > limits::audioChannels)
    fail<Code::outOfRange>("a width goes from 1 to {} channels; {} is outside that", limits::audioChannels, text);
  return channels;
}

int midiChannelOf(std::string_view text) { return wholeIn(text); }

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

int bitrateOf(std::string_view text) {
  constexpr double most = 1e8;
  const auto read = parseQuantity(text);
  const auto unit = read ? read->unit : "?";
  const bool isKilo =
      unit == "k" || unit == "kbps" || unit == "kb/s" || unit == "kbit/s" || (unit.empty() && read->number < 4000);
  const double bits = isKilo ? 1000 * read->number : unit.empty() ? read->number : 0;
  if (!(bits >= 1 && bits <= most)) fail("\"{}\" is not a bit rate. Write one such as 320k", text);
  return static_cast<int>(std::lround(bits));
}

SampleFormat sampleFormatOf(std::string_view name) {
  const auto* found = std::ranges::find(sampleFormatNames, fold(name));
  if (found == sampleFormatNames.end()) fail("\"{}\" is not int8, int16, int24, int32, float32 or float64", name);
  return static_cast<SampleFormat>(found - sampleFormatNames.begin());
}

const char* nameOf(SampleFormat format) { return sampleFormatNames.at(static_cast<std::size_t>(format)); }

FadeShape fadeShapeOf(std::string_view name) {
  const auto* found = std::ranges::find(fadeShapeNames, fold(name));
  if (found == fadeShapeNames.end()) fail("\"{}\" is no shape of a fade. Write linear, fast or equal_power", name);
  return static_cast<FadeShape>(found - fadeShapeNames.begin());
}

const char* nameOf(FadeShape shape) { return fadeShapeNames.at(static_cast<std::size_t>(shape)); }

std::optional<double> secondsOrAuto(std::string_view text) {
  if (fold(text) == "auto") return {};
  const auto length = parseQuantity(text);
  if (!length || (!length->unit.empty() && unitOf(length->unit).base != "s")) {
    fail("\"{}\" is neither auto nor a number of seconds", text);
  }
  return length->unit.empty() ? length->number : length->number * unitOf(length->unit).factor;
}

}  // namespace trimpot
