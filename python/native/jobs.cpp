#include <variant>

#include <nanobind/stl/variant.h>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "bindings.h"
#include "formats/preset_file.h"
#include "io/automation/automation_file.h"
#include "io/automation/automation_parts.h"
#include "model/notes.h"
#include "project/options.h"
#include "project/project.h"

namespace trimpot::python {
namespace {

using Point = std::tuple<std::variant<double, std::string>, std::string, std::string>;
using LaneArray = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

WrittenLane& addLane(PluginSpec& stage, const std::string& parameter, const Pairs& address) {
  automation::Address read;
  for (const auto& [field, text] : address) read.set(field, text);
  return stage.lanes.emplace_back(WrittenLane{parameter, read.mode, read.voice});
}

void addPoints(PluginSpec& stage, const std::string& parameter, const Pairs& address,
               const std::vector<Point>& points) {
  auto& written = addLane(stage, parameter, address).points;
  withPlace([&] { return fmt::format("{}, point {}", parameter, written.size()); },
            [&] {
              for (const auto& [time, value, curve] : points) {
                const double* seconds = std::get_if<double>(&time);
                written.push_back({parseTime(seconds ? formatNumber(*seconds) : std::get<std::string>(time)), value,
                                   parseShape(curve)});
              }
            });
}

void bindStage(nb::module_& module) {
  nb::class_<PluginSpec>(module, "Stage")
      .def("__init__",
           [](PluginSpec* stage, const nb::bytes& location, const std::string& program, bool reuse) {
             new (stage) PluginSpec{.plugin = stringOf(location), .initial = {.program = program}, .reuses = reuse};
           })
      .def("start_from",
           [](PluginSpec& stage, const nb::bytes& preset, const std::string& name) {
             stage.initial.preset = parsePreset({preset.c_str(), preset.size()}, name);
             stage.initial.presetName = name;
           })
      .def("add_settings",
           [](PluginSpec& stage, const Pairs& settings) {
             for (const auto& [name, value] : settings) stage.initial.settings.push_back({name, value});
           })
      .def("add_file", [](PluginSpec& stage, const Path& path) { stage.automationFiles.push_back({path}); })
      .def("add_lane_from", [](PluginSpec& stage, const std::string& parameter,
                               const Path& path) { stage.automationFiles.push_back({path, parameter}); })
      .def("add_points", addPoints)
      .def("add_samples",
           [](PluginSpec& stage, const std::string& parameter, const Pairs& address, const LaneArray& values,
              double rate, bool normalized, bool hold) {
             addLane(stage, parameter, address).samples =
                 Samples{{values.data(), values.data() + values.size()}, rate, 0, normalized, hold};
           })
      .def("add_mpe_map", [](PluginSpec& stage, const std::string& dimension, const std::string& target) {
        stage.mpeMaps.push_back(mpeMapOf(dimension, target));
      });
}

}  // namespace

void bindJobs(nb::module_& module) {
  bindStage(module);
  nb::class_<Timing>(module, "Timing")
      .def("__init__", [](Timing* timing, int rate, int block, int resolution, bool split, double preroll,
                          double loadWait, double timeout) {
        new (timing) Timing{rate, block, resolution, split, true, preroll, loadWait, timeout};
      });
  nb::class_<Project>(module, "Job")
      .def("__init__",
           [](Project* job, std::vector<PluginSpec> chain, const Timing& timing, double bpm) {
             new (job) Project{.bpm = bpm, .timing = timing};
             job->master().chain = std::move(chain);
             job->master().returnsAudio = true;
           })
      .def_rw("seconds", &Project::seconds)
      .def_rw("tail", &Project::tail)
      .def_prop_rw(
          "mpe", [](const Project& job) { return job.master().mpeZone; },
          [](Project& job, const std::optional<std::string>& zone) { job.master().mpeZone = zone; }, nb::arg().none())
      .def("bare", [](const Project& job) { return Project{.timing = job.timing}; })
      .def("plot_to", [](Project& job, const Path& path) { job.plotFile = path; })
      .def("play_file", [](Project& job, const Path& path) { job.master().midi.file = path; })
      .def("play_notes",
           [](Project& job, const std::vector<std::tuple<int, double, double, int, int>>& notes) {
             for (const auto& [key, start, duration, velocity, channel] : notes)
               addNote(job.master().midi.messages, {key, start, duration, velocity, channel});
             putInOrder(job.master().midi.messages);
           })
      // Before the notes, so that a controller shapes the note that starts with it.
      .def("play_messages",
           [](Project& job, const std::vector<std::pair<double, std::vector<std::uint8_t>>>& messages) {
             std::vector<MidiMessage> added;
             for (const auto& [seconds, bytes] : messages) addMessage(added, seconds, bytes);
             auto& all = job.master().midi.messages;
             all.insert(all.begin(), added.begin(), added.end());
           });
  module.def("tail_of", [](const std::string& text) { return tailOf(text); });
}

}  // namespace trimpot::python
