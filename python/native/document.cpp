#include "document.h"
#include "base/input_limits.h"

#include <algorithm>
#include <variant>

#include <nanobind/stl/variant.h>

#include "base/fail.h"
#include "base/quantity.h"
#include "formats/preset_file.h"
#include "interchange/presets/preset_reader.h"
#include "interchange/project_json.h"
#include "interchange/stage_json.h"
#include "io/automation/automation_file.h"
#include "io/automation/automation_parts.h"
#include "io/input_file.h"
#include "model/notes.h"
#include "project/options.h"

namespace trimpot::python {
namespace {

using Written = std::pair<std::string, std::string>;

template <class Read>
auto readWritten(nb::handle given, Read read) {
  const Written written = castOf<Written>(given);
  return withPlace([&] { return option(written.first); }, [&] { return read(written.first, written.second); });
}

template <class Number, class Read>
Number numberFrom(nb::handle given, Read read) {
  return nb::isinstance<nb::tuple>(given) ? readWritten(given, read) : castOf<Number>(given);
}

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

std::vector<std::string> keysIn(std::string_view names) {
  std::vector<std::string> keys(1);
  for (const char letter : names) {
    if (letter == ',') keys.emplace_back();
    if (letter >= 'A' && letter <= 'Z') keys.back() += {'_', static_cast<char>(letter - 'A' + 'a')};
    if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9')) keys.back() += letter;
  }
  return keys;
}

std::vector<nb::handle> valuesIn(nb::handle given, const std::vector<std::string>& keys) {
  std::vector<nb::handle> values(keys.size(), Py_None);
  if (std::size_t place = 0; nb::isinstance<nb::tuple>(given)) {
    for (const nb::handle value : nb::borrow<nb::tuple>(given)) values.at(place++) = value;
    return values;
  }
  for (const auto [key, value] : nb::cast<nb::dict>(given))
    values.at(std::ranges::find(keys, std::string_view(nb::str(key).c_str())) - keys.begin()) = value;
  return values;
}

void fromPython(nb::handle given, double& into) {
  into = numberFrom<double>(given, [](auto& key, auto& text) {
    return (key == "pan" ? panOf : key == "mix" ? mixOf : gainOf)(text);
  });
}

void fromPython(nb::handle given, int& into) {
  into = numberFrom<int>(given,
                         [](auto& key, auto& text) { return (key == "channels" ? channelsOf : midiChannelOf)(text); });
}

void fromPython(nb::handle given, Time& into) {
  into = readWritten(given, [](auto&, auto& text) { return parseTime(text); });
}

void fromPython(nb::handle given, FadeShape& into) {
  into = readWritten(given, [](auto&, auto& text) { return fadeShapeOf(text); });
}

void fromPython(nb::handle given, MpeMap& into) { into = std::apply(mpeMapOf, castOf<Written>(given)); }

void fromPython(nb::handle given, std::string& into) {
  into = nb::isinstance<nb::bytes>(given) ? stringOf(nb::borrow<nb::bytes>(given)) : castOf<std::string>(given);
}

void fromPython(nb::handle given, Preset& into) {
  const auto [bytes, name] = nb::cast<std::pair<nb::bytes, std::string>>(given);
  into = parseAnyPreset({bytes.c_str(), bytes.size()}, name);
}

void fromPython(nb::handle given, WrittenLane& into) {
  using Points = std::vector<std::tuple<std::variant<double, std::string>, std::string, std::string>>;
  using Values = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
  automation::Address address;
  into.parameter = castOf<std::string>(given[0]);
  for (const Written& part : castOf<Pairs>(given[1]))
    withPlace([&] { return into.parameter; }, [&] { address.set(part.first, part.second); });
  into.mode = address.mode;
  into.voice = address.voice;
  withPlace([&] { return fmt::format("{}, point {}", into.parameter, into.points.size()); },
            [&] {
              for (const auto& [time, value, curve] : castOf<Points>(given[2])) {
                const double* seconds = std::get_if<double>(&time);
                into.points.push_back(
                    {parseTime(seconds ? formatNumber(*seconds) : std::get<1>(time)), value, parseShape(curve)});
              }
            });
  if (given[3].is_none()) return;
  const auto [values, rate, areNormalized, holds] = nb::cast<std::tuple<Values, double, bool, bool>>(given[3]);
  into.samples = {{values.data(), values.data() + values.size()}, rate, 0, areNormalized, holds};
}

void fromPython(nb::handle given, std::vector<MidiMessage>& into) {
  for (const nb::handle message : given[0]) {
    const auto [seconds, bytes, pair] = nb::cast<std::tuple<double, nb::bytes, std::uint32_t>>(message);
    addMessage(into, seconds, {static_cast<const std::uint8_t*>(bytes.data()), bytes.size()});
    into.back().pair = pair;
  }
  std::vector<Note> notes;
  for (const nb::handle note : given[1])
    notes.push_back(std::make_from_tuple<Note>(castOf<std::tuple<int, double, double, int, int>>(note)));
  addNotes(into, notes);
}

void fromPython(nb::handle given, std::vector<Track>& into) {
  into.clear();
  for (const nb::handle fields : given) {
    Track& track = into.emplace_back();
    withPlace([&] { return nb::len(given) > 1 ? "track " + quote(track.name) : ""; },
              [&] { fromPython(fields, track); });
  }
}

nb::object toPython(std::string& text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape"));
}

nb::object toPython(Time& time) {
  if (time.unit == Time::Unit::seconds) return nb::cast(time.amount);
  return nb::cast(timeText(time));
}

nb::object toPython(WrittenPoint& point) {
  constexpr std::array shapes{"linear", "step", "smooth", "even", "exp"};
  return nb::make_tuple(toPython(point.time), point.value, shapes.at(static_cast<std::size_t>(point.shape)));
}

nb::object toPython(MidiMessage& message) {
  const TimedMidi timed{0, message.bytes, message.sysex};
  return nb::make_tuple(message.seconds, nb::bytes(timed.whole().data(), timed.whole().size()), message.pair);
}

nb::object toPython(Preset& preset) { return bytesOf(encodePreset(preset)); }

void bindDocument(nb::module_& module) {
  module.attr("usual_rate") = defaults::rate;
  module.attr("usual_timeout") = defaults::timeout;
  module.attr("most_tracks") = limits::tracks;
  module.attr("master_name") = Project::masterName;
  module.def("encoded", [](const Path& path) { return bytesOf(path.string()); });
  nb::class_<Project>(module, "Project")
      .def("__init__",
           [](Project* self, const nb::dict& fields, const Pairs& options) {
             Project project;
             fromPython(fields, project);
             for (const auto& [key, text] : options) setJobOption(project, key, text);
             new (self) Project(std::move(project));
           })
      .def("set_options",
           [](Project& self, const Pairs& options) {
             for (const auto& [key, text] : options) setJobOption(self, key, text);
           })
      .def("fields", [](Project& self) { return toPython(self); })
      .def_rw("seconds", &Project::seconds)
      .def_rw("returns_traces", &Project::returnsTraces)
      .def_rw("tail", &Project::tail)
      .def_prop_ro("block", [](const Project& self) { return self.timing.block; })
      .def("set_tempo",
           [](Project& self, const std::string& json) {
             Project read = parseProjectJson(json, "", "");
             self.tempo = std::move(read.tempo);
             self.signatures = std::move(read.signatures);
           })
      .def("stage", [](const Project& self) { return lineOf(writtenStage(self)); })
      .def("set_stage",
           [](Project& self, const std::string& json) {
             Project read = projectOf(parseObject(json, limits::jobDepth), "");
             self.scenes = std::move(read.scenes);
             self.controls = std::move(read.controls);
             self.passes = std::move(read.passes);
           })
      .def("first_difference", firstDifference)
      .def("bare", [](const Project& self) { return Project{.timing = self.timing}; })
      .def("plot_to", [](Project& self, const Path& path) { self.plotFile = path; });
}

}  // namespace trimpot::python
