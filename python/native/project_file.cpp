// A project file as the keywords of the package's classes.
#include "base/quantity.h"
#include "bindings.h"
#include "formats/preset_file.h"
#include "project/options.h"

namespace trimpot::python {
namespace {

using Keywords = std::initializer_list<std::pair<const char*, nb::object>>;

nb::dict dictOf(Keywords keywords) {
  nb::dict dict;
  for (const auto& [key, value] : keywords) dict[key] = value;
  return dict;
}

template <class Items, class Convert>
nb::list listOf(const Items& items, Convert convert) {
  nb::list list;
  for (const auto& item : items) list.append(convert(item));
  return list;
}

// A path may be any bytes.
nb::object textOrNone(const std::string& text) {
  return text.empty() ? nb::none() : nb::steal(PyUnicode_DecodeFSDefaultAndSize(text.data(), std::ssize(text)));
}

nb::object timeOf(Time time) {
  if (time.unit == Time::Unit::seconds) return nb::cast(time.amount);
  return nb::cast(formatNumber(time.amount) + (time.unit == Time::Unit::beats ? " beats" : " smp"));
}

// As a factor, since decibels would not read back exactly.
nb::object factorOf(double gain) { return gain == 1 ? nb::none() : nb::cast(formatNumber(gain) + 'x'); }

nb::dict laneOf(const WrittenLane& lane) {
  constexpr std::array shapes{"linear", "step", "smooth", "even", "exp"};
  nb::dict dict;
  dict["points"] = listOf(lane.points, [&](const WrittenPoint& point) {
    return nb::make_tuple(timeOf(point.time), point.value, shapes.at(static_cast<std::size_t>(point.shape)));
  });
  if (const auto& samples = lane.samples) {
    dict["points"] = nb::module_::import_("trimpot").attr("Sampled")(samples->values, samples->rate,
                                                                     samples->areNormalized, samples->holds);
  }
  if (lane.mode == WrittenLane::Mode::modulation) dict["mode"] = "mod";
  if (lane.voice.port >= 0) dict["port"] = lane.voice.port;
  if (lane.voice.channel >= 0) dict["channel"] = lane.voice.channel + 1;
  if (lane.voice.key >= 0) dict["key"] = lane.voice.key;
  if (lane.voice.note >= 0) dict["note"] = lane.voice.note;
  return dict;
}

template <class Owner>
nb::tuple automationOf(const Owner& owner) {
  return nb::make_tuple(
      listOf(owner.lanes, [](const WrittenLane& lane) { return nb::make_tuple(lane.parameter, laneOf(lane)); }),
      listOf(owner.automationFiles,
             [](const AutomationFile& file) { return nb::make_tuple(file.parameter, textOrNone(file.path)); }));
}

nb::dict withMidi(const MidiInput& midi, Keywords keywords) {
  nb::dict dict = dictOf(keywords);
  dict["midi"] = textOrNone(midi.file);
  if (midi.file.empty() && !midi.messages.empty()) {
    dict["midi"] = listOf(midi.messages, [](const MidiMessage& message) {
      const auto bytes = TimedMidi{0, message.bytes, message.sysex};
      return nb::make_tuple(message.seconds, nb::bytes(bytes.whole().data(), bytes.whole().size()), message.pair);
    });
  }
  if (!midi.filter.tracks.empty()) dict["midi_track"] = midi.filter.tracks;
  if (!midi.filter.channels.empty()) dict["midi_channel"] = midi.filter.channels;
  if (!midi.filter.ignored.empty()) dict["midi_ignore"] = midi.filter.ignored;
  return dict;
}

nb::dict insertOf(const PluginSpec& spec) {
  nb::dict settings, maps, buses;
  for (const auto& [name, value] : spec.initial.settings) {
    const nb::object key = nb::cast(name);
    if (settings.contains(key)) nb::del(settings[key]);  // They apply in order.
    settings[key] = value;
  }
  for (const MpeMap& map : spec.mpeMaps) {
    const char* dimension = map.dimension == Dimension::x ? "x" : map.dimension == Dimension::y ? "y" : "pressure";
    if (!maps.contains(dimension)) maps[dimension] = nb::list();
    nb::cast<nb::list>(maps[dimension]).append(map.parameter + '@' + formatNumber(map.depth));
  }
  for (const BusRoute& bus : spec.buses) {
    if (bus.file.empty()) buses[bus.bus.c_str()] = bus.track;
  }
  const auto& preset = spec.initial.preset;
  return dictOf({{"plugin", textOrNone(spec.plugin)},
                 {"preset", preset ? nb::object(bytesOf(encodePreset(*preset))) : textOrNone(spec.presetFile)},
                 {"program", textOrNone(spec.initial.program)},
                 {"set", settings},
                 {"automation", automationOf(spec)},
                 {"mpe_map", maps},
                 {"sidechain", textOrNone(spec.sidechain)},
                 {"buses", buses},
                 {"mix", spec.mix == 1 ? nb::none() : nb::cast(spec.mix)},
                 {"bypass", nb::cast(spec.bypass)},
                 {"channels", spec.channels == 0 ? nb::none() : nb::cast(spec.channels)},
                 {"each_channel", nb::cast(spec.eachChannel)},
                 {"reuse", nb::cast(spec.reuses)}});
}

nb::object shapeOrNone(FadeShape shape) { return shape == FadeShape::linear ? nb::none() : nb::cast(nameOf(shape)); }

nb::dict clipOf(const Clip& clip) {
  return withMidi(clip.midi, {{"audio", textOrNone(clip.audio.path)},
                              {"start", timeOf(clip.start)},
                              {"offset", timeOf(clip.offset)},
                              {"duration", clip.duration ? timeOf(*clip.duration) : nb::none()},
                              {"gain", factorOf(clip.gain)},
                              {"fade_in", timeOf(clip.fadeIn)},
                              {"fade_out", timeOf(clip.fadeOut)},
                              {"fade_in_shape", shapeOrNone(clip.fadeInShape)},
                              {"fade_out_shape", shapeOrNone(clip.fadeOutShape)},
                              {"loop", nb::cast(clip.loops)}});
}

nb::dict trackOf(const Track& track) {
  const auto sendOf = [](const Send& send) {
    return dictOf({{"to", nb::cast(send.to)}, {"gain", factorOf(send.gain)}, {"pre", nb::cast(send.isPre)}});
  };
  const auto& zone = track.mpeZone;
  return withMidi(track.midi, {{"name", nb::cast(track.name)},
                               {"audio", textOrNone(track.input.path)},
                               {"clips", listOf(track.clips, clipOf)},
                               {"mpe", zone && !zone->empty() ? nb::cast(*zone) : nb::cast(zone.has_value())},
                               {"midi_from", textOrNone(track.midiFrom)},
                               {"chain", listOf(track.chain, insertOf)},
                               {"gain", factorOf(track.gain)},
                               {"pan", nb::cast(track.pan)},
                               {"mute", nb::cast(track.mute)},
                               {"automation", automationOf(track)},
                               {"to", track.isRouted ? textOrNone(track.to) : nb::cast(false)},
                               {"sends", listOf(track.sends, sendOf)}});
}

// Only those that the file changes.
nb::dict optionsOf(const Project& project) {
  const Project usual;
  nb::dict options;
  const auto add = [&](const char* key, auto member) {
    if (project.timing.*member != usual.timing.*member) options[key] = project.timing.*member;
  };
  add("block", &Timing::block);
  add("resolution", &Timing::resolution);
  add("split", &Timing::split);
  add("preroll", &Timing::preroll);
  add("load_wait", &Timing::loadWait);
  add("timeout", &Timing::timeout);
  add("pace", &Timing::pace);
  if (project.bpm != usual.bpm) options["bpm"] = project.bpm;
  if (project.tail) options["tail"] = project.tail;
  return options;
}

}  // namespace

nb::dict keywordsOf(const Project& project) {
  const auto pointOf = [](const TempoPoint& point) {
    return nb::make_tuple(timeOf(point.time), point.bpm, point.ramps ? "linear" : "step");
  };
  const auto signatureOf = [](const Signature& each) {
    return nb::make_tuple(timeOf(each.time), fmt::format("{}/{}", each.numerator, each.denominator));
  };
  return dictOf({{"tracks", listOf(project.tracks, trackOf)},
                 {"tempo", listOf(project.tempo, pointOf)},
                 {"signature", listOf(project.signatures, signatureOf)},
                 {"rate", project.fixesRate ? nb::cast(project.timing.rate) : nb::none()},
                 {"sidechain", textOrNone(project.sidechain.path)},
                 {"seconds", nb::cast(project.seconds)},
                 {"options", optionsOf(project)}});
}

}  // namespace trimpot::python
