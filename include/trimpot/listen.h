// Measurements, comparisons, golden tests and the checker. docs/measure.md and docs/check.md describe their figures.
#pragma once

#include <map>

#include "trimpot/device.h"

namespace trimpot {

/// Figures and curves go by their keys in the command's JSON. A figure that could not be measured is not finite.
struct Measurement {
  struct Part {
    std::string name, value;  ///< The value is that of the parameter that is swept.
    std::map<std::string, double> figures;
    std::map<std::string, std::vector<double>> curves;
    std::vector<std::string> caveats;
  };
  std::vector<Part> parts;
  std::string text, html;
};

struct MeasureOptions {
  std::vector<std::string> only;      ///< Parts; without any, all that apply.
  std::vector<ParameterValue> sweep;  ///< Values of one parameter. Each part then comes once for each.
  int rate = defaults::rate;
  RenderOptions render;  ///< Without audio, MIDI, a length or a plot.
};

TRIMPOT_API Measurement measure(const Devices& chain, const MeasureOptions& options = {});
/// Its one part has `lufs`, `range`, `true_peak` and `peak_db`.
TRIMPOT_API Measurement measure(const Audio& audio);

/// How B differs from A.
struct Difference {
  bool same = false;
  double residualDb = 0, peakDb = 0, gainDb = 0, spectralDb = 0;
  std::optional<std::int64_t> firstDifference;
  std::int64_t offset = 0;
  std::vector<std::string> differences;
  std::string svg;
};

/// `tolerance` is a level, or "spectral" with an optional one. Files are compared in constant memory.
TRIMPOT_API Difference compare(const Audio& a, const Audio& b, const std::string& tolerance = "-90 dB");
TRIMPOT_API Difference compareFiles(const std::string& a, const std::string& b,
                                    const std::string& tolerance = "-90 dB");

/// What the command would print, in each of its forms.
struct TestReport {
  bool passed = false;
  std::string text, json, junit;
};

struct TestOptions {
  bool update = false;
  int workers = 0;  ///< 0 is the number of cores.
  std::string failures;
  std::stop_token stop;
};

/// As `trimpot test`.
TRIMPOT_API TestReport testJobs(const std::string& jobFile, const TestOptions& options = {});

/// The flags of `trimpot check`. One that is left empty has its default.
struct CheckOptions {
  std::vector<std::string> only, skip;
  std::optional<int> seed, parameters;
  std::vector<int> rates;
  std::string preset, program;
  std::vector<ParameterValue> set;
  Seconds timeout{defaults::timeout};
  std::string
      old;  ///< A plugin or a snapshot. With one, it is `trimpot diff`, which takes no rates and no starting sound.
  std::function<void(const std::string&)> warn;
  std::stop_token stop;
};

TRIMPOT_API TestReport checkPlugin(const std::string& plugin, const CheckOptions& options = {});

}  // namespace trimpot
