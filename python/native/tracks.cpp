// The parts of a project, from texts and numbers.
#include <algorithm>
#include <variant>

#include <nanobind/stl/variant.h>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "bindings.h"
#include "interchange/presets/preset_reader.h"
#include "io/automation/automation_file.h"
#include "io/automation/automation_parts.h"
#include "model/notes.h"
#include "project/options.h"

namespace trimpot::python {
namespace {

using LanePoint = std::tuple<std::variant<double, std::string>, std::string, std::string>;
using LaneArray = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Bytes = std::vector<std::uint8_t>;

WrittenLane laneFor(const std::string& parameter, const Pairs& address) {
  automation::Address read;
  withPlace([&] { return parameter; },
            [&] {
              for (const auto& [field, text] : address) read.set(field, text);
            });
  return {parameter, read.mode, read.voice};
}

WrittenLane laneOfPoints(const std::string& parameter, const Pairs& address, const std::vector<LanePoint>& points) {
  WrittenLane lane = laneFor(parameter, address);
  std::size_t index = 0;
  withPlace([&] { return fmt::format("{}, point {}", parameter, index); },
            [&] {
              for (; index < points.size(); ++index) {
                const auto& [time, value, curve] = points[index];
                const double* seconds = std::get_if<double>(&time);
                lane.points.push_back({parseTime(seconds ? formatNumber(*seconds) : std::get<std::string>(time)), value,
                                       parseShape(curve)});
              }
            });
  return lane;
}

// Plugins and tracks both have lanes.
template <class Owner>
nb::class_<Owner> bindWithLanes(nb::module_& module, const char* name) {
  return nb::class_<Owner>(module, name)
      .def("add_file", [](Owner& owner, const Path& path,
                          const std::string& parameter) { owner.automationFiles.push_back({path, parameter}); })
      .def("add_points",
           [](Owner& owner, const std::string& parameter, const Pairs& address, const std::vector<LanePoint>& points) {
             owner.lanes.push_back(laneOfPoints(parameter, address, points));
           })
      .def("add_samples", [](Owner& owner, const std::string& parameter, const Pairs& address, const LaneArray& values,
                             double rate, bool normalized, bool hold) {
        owner.lanes.emplace_back(laneFor(parameter, address)).samples =
            Samples{{values.data(), values.data() + values.size()}, rate, 0, normalized, hold};
      });
}

// A setter of `member` from the words of the option `key`.
template <class Owner, class Member, class Read>
auto setterOf(const char* key, Member Owner::* member, Read read) {
  return [=](Owner& owner, const std::string& text) {
    owner.*member = withPlace([&] { return option(key); }, [&] { return read(text); });
  };
}

void bindPluginSpec(nb::module_& module) {
  bindWithLanes<PluginSpec>(module, "PluginSpec")
      .def("__init__",
           [](PluginSpec* spec, const nb::bytes& location, const std::string& program, bool reuse) {
             new (spec) PluginSpec{.plugin = stringOf(location), .initial = {.program = program}, .reuses = reuse};
           })
      .def("start_from",
           [](PluginSpec& spec, const nb::bytes& preset, const std::string& name) {
             spec.initial.preset = parseAnyPreset({preset.c_str(), preset.size()}, name);
             spec.initial.presetName = name;
           })
      .def("start_from_file", [](PluginSpec& spec, const Path& path) { spec.presetFile = path; })
      .def("add_settings",
           [](PluginSpec& spec, const Pairs& settings) {
             for (const auto& [name, value] : settings) spec.initial.settings.push_back({name, value});
           })
      .def("add_mpe_map", [](PluginSpec& spec, const std::string& dimension,
                             const std::string& target) { spec.mpeMaps.push_back(mpeMapOf(dimension, target)); })
      .def("add_bus", [](PluginSpec& spec, const std::string& bus,
                         const std::string& track) { spec.buses.push_back({bus, "", track}); })
      .def("set_mix", setterOf("mix", &PluginSpec::mix, mixOf))
      .def("set_channels", setterOf("channels", &PluginSpec::channels, channelsOf))
      .def_rw("sidechain", &PluginSpec::sidechain)
      .def_rw("bypass", &PluginSpec::bypass)
      .def_rw("each_channel", &PluginSpec::eachChannel);
}

void bindMidi(nb::module_& module) {
  nb::class_<MidiInput>(module, "Midi")
      .def(nb::init<>())
      .def("play_file",
           [](MidiInput& midi, const Path& path, const nb::bytes& content) {
             midi.file = path;
             midi.content = stringOf(content);
           })
      .def("play_notes",
           [](MidiInput& midi, const std::vector<std::tuple<int, double, double, int, int>>& notes) {
             for (const auto& [key, start, duration, velocity, channel] : notes)
               addNote(midi.messages, {key, start, duration, velocity, channel});
             putInOrder(midi.messages);
           })
      // Before the notes, so that a controller shapes the note that starts with it.
      .def("play_messages",
           [](MidiInput& midi, const std::vector<std::tuple<double, Bytes, std::uint32_t>>& messages) {
             std::vector<MidiMessage> added;
             for (const auto& [seconds, bytes, pair] : messages) {
               addMessage(added, seconds, bytes);
               added.back().pair = pair;
             }
             midi.messages.insert(midi.messages.begin(), added.begin(), added.end());
           })
      .def("choose", [](MidiInput& midi, std::vector<std::string> tracks, const std::vector<std::string>& channels,
                        std::vector<std::string> ignored) {
        midi.filter = {std::move(tracks), {}, std::move(ignored)};
        for (const auto& text : channels) {
          midi.filter.channels.push_back(
              withPlace([] { return option("midi_channel"); }, [&] { return midiChannelOf(text); }));
        }
      });
}

}  // namespace

void bindTracks(nb::module_& module) {
  bindPluginSpec(module);
  bindMidi(module);
  nb::class_<AudioInput>(module, "Source").def("__init__", [](AudioInput* input, const Path& path) {
    new (input) AudioInput{path};
  });
  const auto timeIn = [](const std::string& text) { return parseTime(text); };
  nb::class_<Clip>(module, "Clip")
      .def(nb::init<>())
      .def_rw("audio", &Clip::audio)
      .def_rw("midi", &Clip::midi)
      .def_rw("loop", &Clip::loops)
      .def("set_start", setterOf("start", &Clip::start, timeIn))
      .def("set_offset", setterOf("offset", &Clip::offset, timeIn))
      .def("set_duration", setterOf("duration", &Clip::duration, timeIn))
      .def("set_fade_in", setterOf("fade_in", &Clip::fadeIn, timeIn))
      .def("set_fade_out", setterOf("fade_out", &Clip::fadeOut, timeIn))
      .def("set_fade_in_shape", setterOf("fade_in_shape", &Clip::fadeInShape, fadeShapeOf))
      .def("set_fade_out_shape", setterOf("fade_out_shape", &Clip::fadeOutShape, fadeShapeOf))
      .def("set_gain", setterOf("gain", &Clip::gain, gainOf));
  bindWithLanes<Track>(module, "Track")
      .def("__init__", [](Track* track, const std::string& name) { new (track) Track{name}; })
      .def_rw("audio", &Track::input)
      .def_rw("clips", &Track::clips)
      .def_rw("midi", &Track::midi)
      .def_rw("mpe", &Track::mpeZone)
      .def_rw("midi_from", &Track::midiFrom)
      .def_rw("chain", &Track::chain)
      .def_rw("mute", &Track::mute)
      .def_rw("to", &Track::to)
      .def_rw("is_routed", &Track::isRouted)
      .def_rw("returns_audio", &Track::returnsAudio)
      .def("set_gain", setterOf("gain", &Track::gain, gainOf))
      .def("set_pan", setterOf("pan", &Track::pan, panOf))
      .def(
          "add_send",
          [](Track& track, const std::string& to, const std::optional<std::string>& gain, bool isPre) {
            Send& send = track.sends.emplace_back(Send{.to = to, .isPre = isPre});
            if (gain) setterOf("sends", &Send::gain, gainOf)(send, *gain);
          },
          nb::arg(), nb::arg().none(), nb::arg());
  module.attr("master_name") = Project::masterName;
}

}  // namespace trimpot::python
