#include "live/job.h"

#include <algorithm>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "interchange/presets/preset_reader.h"
#include "platform/paths.h"
#include "project/routing.h"
#include "project/validation.h"

namespace trimpot::live {
namespace {

template <class Enum>
Enum chooseMode(std::span<const char* const> names, const std::string& word) {
  const auto found = std::ranges::find(names, fold(word));
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  fail("\"{}\" is no mode. Write {}", word, quotedList(std::vector<std::string>(names.begin(), names.end())));
}

void checkLoop(const Project& project) {
  const Track& master = project.master();
  if (project.isChain() && !master.hasAudio() && !master.hasMidi())
    fail("{} repeats an input or MIDI, and there is none. Give one", option("loop"));
  if (master.input.path == "-") fail("-: a pipe cannot be looped. Give a file");
}

void checkProjectFiles(const LiveJob& live, std::vector<std::string>& inputs, std::vector<std::string>& outputs) {
  for (const auto& path : {live.recordFile, live.saveFile}) {
    if (path.empty()) continue;
    if (std::ranges::count(inputs, "-") > 0) fail("{}: a project cannot refer to a pipe. Play a file", path);
    outputs.push_back(path);
  }
  if (live.saveFile.empty()) return;
  // A project may be saved over the file that it began as, be that the project or a chain's preset.
  const auto& chain = live.project.master().chain;
  for (const auto& began :
       {live.project.file, live.project.isChain() && !chain.empty() ? chain.back().presetFile : ""}) {
    if (!began.empty() && isSameFile(live.saveFile, began)) std::erase(inputs, began);
  }
}

}  // namespace

bool LiveJob::records() const {
  return !recordFile.empty() ||
         std::ranges::any_of(extras, [](const Extras& each) { return !each.recordFile.empty(); });
}

bool isProjectFileName(const std::string& path) { return fold(path).ends_with(".json"); }

void prepare(LiveJob& job) {
  Project& project = job.project;
  job.written = project;
  const Routing routing(project);
  const auto allowFor = [&](const Target& target) {
    Track& track = project.tracks[routing.find(target.track)];
    if (!target.plugin && fold(target.name) == "pan" && !track.pan) track.pan = 0;
    if (target.plugin && std::exchange(track.chain[*target.plugin].bypass, false)) track.chain[*target.plugin].mix = 0;
  };
  for (const Scene& scene : project.scenes) {
    for (const Scene::Value& value : scene.values) allowFor(value.target);
  }
  for (const MidiControl& control : project.controls) allowFor(control.target);
}

Mode modeNamed(const std::string& word) { return chooseMode<Mode>(modeNames, word); }
KnobMode knobModeNamed(const std::string& word) { return chooseMode<KnobMode>(knobModeNames, word); }

void checkLiveJob(const LiveJob& live) {
  if (live.thinning < 0 || live.thinning > 10)
    fail<Code::outOfRange>("{} goes from 0 to 10; {} is outside that", option("thin"), formatNumber(live.thinning));
  checkStructure(live.project);
  checkTiming({.rate = live.device.rate.value_or(Timing{}.rate), .block = live.device.period.value_or(Timing{}.block)});
  if (live.loops) checkLoop(live.project);
  if (!live.surfaces.oscSenders.empty() && live.surfaces.osc.empty())
    fail("{} limits who may send OSC, and there is none. Give {} too", option("osc_from"), option("osc"));

  std::vector<std::string> inputs = live.project.inputFiles(), outputs;
  std::ranges::copy(live.surfaces.layouts, std::back_inserter(inputs));
  const auto& chain = live.project.master().chain;
  for (std::size_t i = 0; i < live.extras.size(); ++i) {
    const auto& [recordFile, saveFile, editor, layoutFile, slot] = live.extras[i];
    inputs.push_back(layoutFile);
    if (isProjectFileName(recordFile))
      fail("{}: a project holds the whole run, not one plugin. Give it alone, or end its name in .csv", recordFile);
    if (recordFile == "-" || saveFile == "-") fail("-: a live run cannot write to a pipe. Give a file");
    if (i < chain.size() && !saveFile.empty()) refuseSavingOver(chain[i].presetFile, saveFile);
    // A state may be saved over the preset that it began as.
    if (i < chain.size() && !saveFile.empty() && isSameFile(saveFile, chain[i].presetFile))
      inputs.erase(std::ranges::find(inputs, chain[i].presetFile));
    outputs.insert(outputs.end(), {recordFile, saveFile});
  }
  checkProjectFiles(live, inputs, outputs);
  std::erase(inputs, "");
  std::erase(outputs, "");
  checkDistinct(inputs, outputs);
}

void makeEdit(LiveJob& job) {
  const Track& master = job.project.master();
  job.purpose = Purpose::edit;
  job.extras.resize(1);
  job.extras.front().editor = job.surfaces.web.empty();
  job.loops = master.input.exists() || master.midi.exists();
  job.device.connectsOutput = true;
  const bool listens = job.loops || !job.device.input.empty() || !job.device.midiInputs.empty();
  if (!listens && job.device.output.empty()) job.device.output = DeviceRequest::none;
}

}  // namespace trimpot::live
