#include "project/job_check.h"

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "model/mpe.h"
#include "platform/paths.h"
#include "platform/vitals.h"

namespace trimpot {
namespace {

void checkRange(const Phrase& option, double value, double low, double high) {
  if (value >= low && value <= high) return;
  fail("{} goes from {} to {}; {} is outside that", option, formatNumber(low), formatNumber(high), formatNumber(value));
}

void checkDistinct(const Job& job) {
  const auto inputs = job.inputFiles(), outputs = job.outputFiles();
  if (std::ranges::count(inputs, "-") > 1) fail("-: only one input can be piped in. Give the others a file");
  if (std::ranges::count(outputs, "-") > 1) fail("-: only one output can be piped out. Give the others a file");
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    const auto isIt = [&](const std::string& other) { return *output != "-" && isSameFile(*output, other); };
    if (std::ranges::any_of(inputs, isIt))
      fail("{}: is an input too, and would be lost. Give the output another name", *output);
    if (std::any_of(outputs.begin(), output, isIt))
      fail("{}: is given for two outputs. Give each its own name", *output);
  }
}

}  // namespace

void checkTiming(const Timing& timing) {
  constexpr double longestBlock = 65536, day = 86400;
  checkRange(option("rate"), timing.rate, 1000, limits::audioRate);
  checkRange(option("block"), timing.block, 1, longestBlock);
  checkRange(option("resolution"), timing.resolution, 1, longestBlock);
  checkRange(option("preroll"), timing.preroll, 0, 3600);
  checkRange(option("load_wait"), timing.loadWait, 0, day);
  checkRange(option("timeout"), timing.timeout, 0.01, limits::seconds);
}

void checkJob(const Job& job) {
  checkTiming(job.timing);
  checkRange(option("bpm"), job.bpm, 1, 10000);
  checkRange(option("tail"), job.tail.value_or(0), 0, limits::seconds);
  checkRange("the length in seconds", job.seconds, 0, limits::seconds);
  if (job.mpeZone) mpeSetup(*job.mpeZone);
  if (job.chain.empty()) fail("there is no plugin to render through. Give at least one");
  if (job.chain.size() > Vitals::mostStages) {
    fail("a chain holds up to {} plugins, and this has {}. Render it in parts", Vitals::mostStages, job.chain.size());
  }
  if (!job.input.exists() && job.midiFile.empty() && job.midi.empty() && job.seconds == 0 && !job.tail) {
    fail("there is nothing to render. Give {}",
         phrase({.command = "audio (-i), MIDI (--midi), or a length (--tail SECONDS)",
                 .python = "audio, midi= or duration="}));
  }
  checkDistinct(job);
}

}  // namespace trimpot
