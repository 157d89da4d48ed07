#include <algorithm>

#include "base/fail.h"
#include "bindings.h"
#include "interchange/project_json.h"
#include "project/options.h"

namespace trimpot::python {
namespace {

void setJobOption(Project& job, const std::string& key, const std::string& text) {
  const bool isFlag = std::ranges::any_of(projectOptions(), [&](const ProjectOption& each) {
    return each.key == key && each.kind == ProjectOption::Kind::flag;
  });
  withPlace([&] { return option(key); }, [&] { setOption(job, key, !isFlag ? text : switchOf(text) ? "on" : "off"); });
}

// The first option, of those that a run keeps to its end, in which two jobs differ.
const char* firstDifference(const Project& one, const Project& other) {
  const auto differIn = [&](auto member) {
    return !std::ranges::equal(one.master().chain, other.master().chain, {}, member, member);
  };
  if (differIn(&PluginSpec::channels)) return "channels";
  if (differIn(&PluginSpec::eachChannel)) return "each_channel";
  const Timing &a = one.timing, &b = other.timing;
  return a.rate != b.rate               ? "rate"
         : one.bpm != other.bpm         ? "bpm"
         : a.block != b.block           ? "block"
         : a.resolution != b.resolution ? "resolution"
         : a.split != b.split           ? "split"
                                        : "";
}

}  // namespace

void bindJobs(nb::module_& module) {
  module.attr("usual_rate") = defaults::rate;
  module.attr("usual_timeout") = defaults::timeout;
  nb::class_<Project>(module, "Project")
      .def(nb::init<>())
      .def_rw("seconds", &Project::seconds)
      .def_rw("tail", &Project::tail)
      .def_rw("tracks", &Project::tracks)
      .def_rw("sidechain", &Project::sidechain)
      .def("set_option", setJobOption)
      .def("set_waits",
           [](Project& job, double loadWait, double timeout) {
             job.timing.loadWait = loadWait;
             job.timing.timeout = timeout;
           })
      .def("set_tempo",
           [](Project& job, const std::string& json) {
             Project read = parseProjectJson(json, "", "");
             job.tempo = std::move(read.tempo);
             job.signatures = std::move(read.signatures);
           })
      .def("first_difference", firstDifference)
      .def("bare", [](const Project& job) { return Project{.timing = job.timing}; })
      .def("plot_to", [](Project& job, const Path& path) { job.plotFile = path; });
}

}  // namespace trimpot::python
