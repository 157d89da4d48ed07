#include "interchange/dawproject/writer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <pugixml.hpp>
#include <sstream>

#include "base/quantity.h"
#include "base/text.h"
#include "formats/preset_file.h"
#include "interchange/daw/polyline.h"
#include "interchange/dawproject/names.h"
#include "interchange/media_files.h"
#include "platform/filesystem.h"
#include "plugin/format.h"
#include "project/routing.h"
#include "timeline/fader.h"

namespace trimpot::dawproject {
namespace {

using daw::Polyline;

// An element, with calls that chain.
struct Element {
  pugi::xml_node node;

  Element add(const char* name) { return {node.append_child(name)}; }
  Element set(const char* name, std::string_view text) {
    node.append_attribute(name) = printable(validUtf8(text)).c_str();
    return *this;
  }
  Element set(const char* name, double number) {
    const bool isWhole = std::abs(number) < 1e15 && number == std::floor(number);
    node.append_attribute(name) =
        (isWhole ? std::to_string(static_cast<std::int64_t>(number)) : formatNumber(number)).c_str();
    return *this;
  }
  Element flag(const char* name, bool value) { return set(name, value ? "true" : "false"); }
};

Polyline drawnLine(const WrittenLane& lane) {
  const auto valueOf = [](const WrittenPoint& point) {
    return *parseNumber(point.value.substr(point.value.find(':') + 1));
  };
  Polyline line(valueOf(lane.points.front()), lane.points.front().time.amount);
  for (const WrittenPoint& point : lane.points)
    point.shape == Shape::step ? line.jumpTo(point.time.amount, valueOf(point))
                               : line.lineTo(point.time.amount, valueOf(point));
  return line;
}

float sampleOf(const ControlCurve& curve, Frames frame) {
  float value = 0;
  curve.fill(frame, {&value, 1});
  return value;
}

// Halves a curve on samples until it is straight to within a few steps of a float.
void drawCurve(Polyline& line, const ControlCurve& curve, Frames from, Frames to, int rate) {
  constexpr double tolerance = 4e-7;
  const double first = sampleOf(curve, from), last = sampleOf(curve, to);
  const auto isOff = [&](Frames fifths) {
    const Frames way = (to - from) * fifths / 5;
    const double wanted = sampleOf(curve, from + way);
    return std::abs(wanted - std::lerp(first, last, static_cast<double>(way) / static_cast<double>(to - from))) >
           tolerance * std::max(1.0, wanted);
  };
  if (to - from < 2 || std::ranges::none_of(std::array{1, 3, 4}, isOff))
    return line.lineTo(static_cast<double>(to) / rate, last);
  drawCurve(line, curve, from, (from + to) / 2, rate);
  drawCurve(line, curve, (from + to) / 2, to, rate);
}

Polyline drawnLine(const ControlCurve& curve, int rate) {
  Polyline line(curve.constantIn(0, 1).value_or(sampleOf(curve, 0)));
  Frames last = 0;
  for (const Breakpoint& point : curve.points()) {
    const double seconds = static_cast<double>(point.time) / rate;
    if (point.time == 0) continue;
    if (point.shape == Shape::step || &point == curve.points().data()) {
      line.jumpTo(seconds, point.value);
    } else if ((point.shape == Shape::smooth || point.shape == Shape::exp) && point.time > last) {
      drawCurve(line, curve, last, point.time - 1, rate);
    }
    line.lineTo(seconds, point.value);
    last = point.time;
  }
  return line;
}

class ArchiveWriter {
 public:
  ArchiveWriter(const Project& project, const TempoMap& tempo, OutputFile& file)
      : project_(project), tempo_(tempo), routing_(project), archive_(file) {}

  void write() {
    Element root = Element{document_}.add("Project").set("version", "1.0");
    root.add("Application").set("name", "trimpot").set("version", TRIMPOT_VERSION);
    const MusicalTime first = tempo_.at(0);
    Element transport = root.add("Transport");
    transport.add("Tempo").set("id", "tempo").set("unit", "bpm").set("value", first.bpm);
    transport.add("TimeSignature")
        .set("id", "signature")
        .set("numerator", first.numerator)
        .set("denominator", first.denominator);
    structure_ = root.add("Structure");
    Element arrangement = root.add("Arrangement");
    lanes_ = arrangement.add("Lanes").set("timeUnit", "beats");
    for (std::size_t i = 1; i <= project_.tracks.size(); ++i) addTrack(i % project_.tracks.size());
    addTempo(arrangement);

    std::ostringstream text;
    document_.save(text, "  ");
    archive_.add("project.xml", text.view());
    archive_.add("metadata.xml", "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<MetaData/>\n");
    archive_.finish();
  }

 private:
  struct Media {
    std::string path;
    bool isExternal = true;
    AudioFormat format{2, 48000};
    double seconds = 0;
  };

  int rate() const { return project_.timing.rate; }
  double beatsAt(double seconds) const { return tempo_.at(seconds).beats; }
  std::string newId() { return fmt::format("id{}", ids_++); }
  static std::string channelId(std::size_t track) { return fmt::format("channel{}", track); }

  void addTempo(Element arrangement) {
    const auto& written = project_.tempo;
    const bool countsSeconds = std::ranges::any_of(
        written, [](const TempoPoint& point) { return point.ramps && point.time.unit != Time::Unit::beats; });
    std::vector<TempoPoint> points{
        {{}, written.empty() || written.front().time.amount > 0 ? tempo_.at(0).bpm : written.front().bpm}};
    for (const TempoPoint& point : written) {
      if (&point != written.data() || point.time.amount > 0)
        points.push_back({{secondsOf(point.time, tempo_, rate())}, point.bpm, point.ramps && &point != written.data()});
    }
    std::vector<MusicalTime> signatures{tempo_.at(0)};
    for (const double seconds : tempo_.changes()) {
      const MusicalTime now = tempo_.at(seconds), last = signatures.back();
      if (written.empty() && now.bpm != points.back().bpm) points.push_back({{seconds}, now.bpm});
      if (now.numerator != last.numerator || now.denominator != last.denominator) signatures.push_back(now);
    }
    if (points.size() > 1) {
      Element lane =
          arrangement.add("TempoAutomation").set("unit", "bpm").set("timeUnit", countsSeconds ? "seconds" : "beats");
      lane.add("Target").set("parameter", "tempo");
      for (std::size_t i = 0; i < points.size(); ++i) {
        const double seconds = points[i].time.amount;
        lane.add("RealPoint")
            .set("time", countsSeconds ? seconds : beatsAt(seconds))
            .set("value", points[i].bpm)
            .set("interpolation", i + 1 < points.size() && points[i + 1].ramps ? "linear" : "hold");
      }
    }
    if (signatures.size() == 1) return;
    Element lane = arrangement.add("TimeSignatureAutomation").set("timeUnit", "beats");
    lane.add("Target").set("parameter", "signature");
    for (const MusicalTime& each : signatures)
      lane.add("TimeSignaturePoint")
          .set("time", each.beats)
          .set("numerator", each.numerator)
          .set("denominator", each.denominator);
  }

  // Lines are straight over seconds, which beats can say only at one tempo. Gives the target.
  Element addPoints(Element parent, const Polyline& line, std::string_view unit, double origin = 0) {
    Element lane = parent.add("Points").set("timeUnit", hasOneTempo_ ? "beats" : "seconds");
    if (!unit.empty()) lane.set("unit", unit);
    const Element target = lane.add("Target");
    const auto vertices = line.vertices();
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const auto [seconds, value] = vertices[i];
      Element point = lane.add(unit.empty() ? "BoolPoint" : "RealPoint")
                          .set("time", hasOneTempo_ ? beatsAt(seconds) - beatsAt(origin) : seconds - origin);
      const bool holds =
          i + 2 < vertices.size() && vertices[i + 1].value == value && vertices[i + 2].time == vertices[i + 1].time;
      unit.empty() ? point.flag("value", value > 0.5)
                   : point.set("value", value).set("interpolation", holds ? "hold" : "linear");
      if (holds) ++i;
    }
    return target;
  }

  // A switch has no unit.
  void addControl(Element parameter, Element lanes, const Polyline& line, std::string_view unit, double most = 1) {
    const auto id = newId();
    parameter.set("id", id);
    for (const auto& vertex : line.vertices()) most = std::max(most, vertex.value);
    unit.empty() ? parameter.flag("value", line.at(0) > 0.5)
                 : parameter.set("unit", unit).set("min", 0).set("max", most).set("value", line.at(0));
    if (!line.isConstant()) addPoints(lanes, line, unit).set("parameter", id);
  }

  struct Strip {
    Element channel, lanes;
  };
  Strip addStrip(const std::string& name, const std::string& id, const char* content, const char* role) {
    const auto trackId = newId();
    Element track =
        structure_.add("Track").set("id", trackId).set("name", name).set("contentType", content).flag("loaded", true);
    return {track.add("Channel").set("id", id).set("role", role).set("audioChannels", 2),
            lanes_.add("Lanes").set("track", trackId)};
  }

  void addTrack(std::size_t index) {
    const Track& track = project_.tracks[index];
    const bool isBus = routing_.isFed(index) && !track.hasAudio() && !track.hasMidi();
    auto [channel, lanes] = addStrip(track.name, channelId(index),
                                     !track.hasMidi()   ? "audio"
                                     : track.hasAudio() ? "audio notes"
                                                        : "notes",
                                     index == 0 ? "master"
                                     : isBus    ? "effect"
                                                : "regular");
    if (index > 0) channel.set("destination", track.isRouted ? channelId(routing_.find(track.to)) : nowhere());
    if (!track.chain.empty()) addDevices(index, channel.add("Devices"), lanes);

    // A DAW's mute silences the sends before the fader too, and trimpot's does not.
    const Fader fader(track, tempo_, rate());
    Polyline gain = drawnLine(fader.gain, rate()), open = drawnLine(fader.open, rate());
    if (std::ranges::any_of(track.sends, &Send::isPre)) gain = gain * std::exchange(open, Polyline(1));
    addControl(channel.add("Mute"), lanes, open.mapped([](double value) { return 1 - value; }), "");
    const Polyline pan = fader.pan ? drawnLine(*fader.pan, rate()) : Polyline();
    addControl(channel.add("Pan"), lanes, pan.mapped([](double value) { return (value + 1) / 2; }), "normalized");
    Element sends = track.sends.empty() ? Element{} : channel.add("Sends");
    for (std::size_t i = 0; i < track.sends.size(); ++i) {
      Element send = sends.add("Send")
                         .set("destination", channelId(routing_.find(track.sends[i].to)))
                         .set("type", track.sends[i].isPre ? "pre" : "post");
      addControl(send.add("Volume"), lanes, drawnLine(fader.sends[i], rate()), "linear");
    }
    addControl(channel.add("Volume"), lanes, gain, "linear", 2);
    addAudio(index, lanes);
    if (!track.midi.messages.empty()) addMidi(track, lanes);
  }

  // Each channel has an output, so one that goes nowhere goes into a muted one.
  std::string nowhere() {
    if (!std::exchange(hasNowhere_, true))
      addStrip("No output", "nowhere", "audio", "submix")
          .channel.set("destination", channelId(0))
          .add("Mute")
          .flag("value", true);
    return "nowhere";
  }

  void addDevices(std::size_t index, Element devices, Element lanes) {
    const Track& track = project_.tracks[index];
    bool awaitsInstrument = track.hasMidi() && !track.hasAudio() && !routing_.isFed(index);
    for (const PluginSpec& spec : track.chain) {
      const PluginElement* kind = elementFor(spec.plugin);
      if (!kind || !spec.initial.preset) continue;
      Preset preset = *spec.initial.preset;
      std::string id = preset.pluginId;
      for (const std::size_t dash : {20, 16, 12, 8}) {
        if (kind->hasUuid && dash < id.size()) id.insert(dash, "-");
      }
      const auto name = preset.pluginName.empty() ? preset.pluginId : preset.pluginName;
      Element device =
          devices.add(std::string(kind->element).c_str())
              .set("name", name)
              .set("deviceName", name)
              .set("deviceID", id)
              .set("deviceRole", !spec.bypass && std::exchange(awaitsInstrument, false) ? "instrument" : "audioFX")
              .flag("loaded", true);
      addParameters(spec, device.add("Parameters"), lanes);
      device.add("Enabled").flag("value", !spec.bypass);
      if (!preset.values.empty() || preset.state == State{}) continue;
      const auto member =
          "plugins/" + names_.add(track.name + ' ' + name, formatNamed(preset.format).traits.presetEnding);
      archive_.add(member, encodePreset(preset, true));
      device.add("State").set("path", member);
    }
  }

  void addParameters(const PluginSpec& spec, Element parameters, Element lanes) {
    std::map<std::uint32_t, std::pair<Polyline, bool>> lines;  // With whether they are normalised.
    for (const auto& [id, value] : spec.initial.preset->values) lines[raw(id)] = {Polyline(value.value), true};
    for (const WrittenLane& lane : spec.lanes) {
      const auto id =
          lane.parameter.starts_with("id:") && isWritable(lane) ? parseNumber(lane.parameter.substr(3)) : std::nullopt;
      if (id && *id >= 0 && *id <= UINT32_MAX)
        lines[static_cast<std::uint32_t>(*id)] = {drawnLine(lane), lane.points.front().value.starts_with("norm:")};
    }
    for (const auto& [id, entry] : lines) {
      const auto& [line, isNormalized] = entry;
      const auto own = newId();
      const char* unit = isNormalized ? "normalized" : "linear";
      Element parameter = parameters.add("RealParameter")
                              .set("id", own)
                              .set("parameterID", static_cast<std::int32_t>(id))
                              .set("unit", unit)
                              .set("value", line.at(0));
      if (isNormalized) parameter.set("min", 0).set("max", 1);
      if (spec.initial.preset->values.empty() || !line.isConstant()) addPoints(lanes, line, unit).set("parameter", own);
    }
  }

  const Media& mediaOf(const std::string& path) {
    const auto [known, isNew] = media_.try_emplace(path, Media{fs::absolute(path)});
    if (!isNew || !files_.exists(path)) return known->second;
    const auto audio = files_.open(path, [](const Diagnostic&) {});
    const AudioFormat format = audio->format();
    const Frames frames = audio->length() ? *audio->length() : countFrames(*audio);
    known->second = {"audio/" + names_.addLike(path), false, format, static_cast<double>(frames) / format.rate};
    archive_.store(known->second.path, [&](const ByteSink& sink) { files_.copy(path, sink); });
    return known->second;
  }

  // The timelines of one track, by the second at which each one's last clip ends.
  struct Layers {
    Element lanes;
    std::multimap<double, Element> timelines;

    // Within one timeline a clip may hide another, so those that overlap are kept apart.
    Element timelineFor(double start, double end) {
      constexpr double touching = 1e-6;
      const bool isFree = !timelines.empty() && timelines.begin()->first <= start + touching;
      const Element timeline = isFree ? timelines.extract(timelines.begin()).mapped() : lanes.add("Clips");
      return timelines.emplace(end, timeline)->second;
    }
  };

  void addAudio(std::size_t index, Element lanes) {
    const Track& track = project_.tracks[index];
    Layers layers{lanes};
    for (const Clip& clip : track.clips) addAudioClip(clip, layers);
    if (track.input.exists()) addAudioClip({.audio = track.input}, layers);
  }

  void addAudioClip(const Clip& clip, Layers& layers) {
    const Media& media = mediaOf(clip.audio.path);
    const double start = secondsOf(clip.start, tempo_, rate());
    const auto lengthOf = [&](Time time) { return secondsOf(time, start, tempo_, rate()); };
    // Both are as they are heard, at the clip's speed.
    const double whole = media.seconds / clip.speed(), skipped = lengthOf(clip.offset) / clip.speed();
    const bool loops = clip.loops && whole > 0;
    const double offset = loops ? std::fmod(skipped, whole) : skipped;
    const double end = start + std::max(clip.duration ? lengthOf(*clip.duration) : whole - offset, 0.0);
    const double fading = end + secondsOf({-clip.fadeOut.amount, clip.fadeOut.unit}, end, tempo_, rate());
    // Bitwig takes the times of fades for beats, whatever their unit.
    Element written = layers.timelineFor(start, end)
                          .add("Clip")
                          .set("time", beatsAt(start))
                          .set("duration", beatsAt(end) - beatsAt(start))
                          .set("contentTimeUnit", "seconds")
                          .set("playStart", offset)
                          .set("fadeTimeUnit", "beats")
                          .set("fadeInTime", beatsAt(start + lengthOf(clip.fadeIn)) - beatsAt(start))
                          .set("fadeOutTime", beatsAt(end) - beatsAt(fading));
    if (loops) written.set("loopStart", 0).set("loopEnd", whole);
    addContent(written, clip, media, media.isExternal ? (offset + end - start) * clip.speed() : media.seconds);
  }

  static void addContent(Element parent, const Clip& clip, const Media& media, double seconds) {
    const bool keepsPitch = clip.stretch != 1, isWarped = clip.speed() != 1;
    const double pitch = clip.pitch + (keepsPitch ? 12 * std::log2(clip.rate) : 0);
    if (clip.gain != 1 || pitch != 0) parent = parent.add("Lanes");
    Element warps =
        isWarped ? parent.add("Warps").set("timeUnit", "seconds").set("contentTimeUnit", "seconds") : parent;
    Element audio = warps.add("Audio")
                        .set("timeUnit", "seconds")
                        .set("channels", media.format.channels)
                        .set("sampleRate", media.format.rate)
                        .set("duration", seconds);
    audio.add("File").set("path", media.path).flag("external", media.isExternal);
    if (isWarped) {
      audio.set("algorithm", keepsPitch ? "stretch" : "repitch");
      for (const double time : {0.0, seconds})
        warps.add("Warp").set("time", time / clip.speed()).set("contentTime", time);
    }
    const auto addStill = [&](const char* expression, const char* unit, double value) {
      Element lane = parent.add("Points").set("unit", unit);
      lane.add("Target").set("expression", expression);
      lane.add("RealPoint").set("time", 0).set("value", value).set("interpolation", "linear");
    };
    if (clip.gain != 1) addStill("gain", "linear", clip.gain);
    if (pitch != 0) addStill("transpose", "semitones", pitch);
  }

  void addMidi(const Track& track, Element lanes) {
    const auto& messages = track.midi.messages;
    const bool endsOnController = !messages.back().isNoteOff();  // Which must lie inside the clip.
    const double end = std::max(messages.back().seconds + (endsOnController ? 1.0 / rate() : 0), project_.seconds);
    Element content =
        lanes.add("Clips").add("Clip").set("time", 0).set("duration", beatsAt(end)).set("playStart", 0).add("Lanes");
    Element notes = content.add("Notes");
    std::multimap<std::int32_t, const WrittenLane*> expressions;  // By note; -1 for those of a key or a channel.
    for (const PluginSpec& spec : track.chain) {
      for (const WrittenLane& lane : spec.lanes) {
        if (!spec.bypass && isWritable(lane) && !lane.parameter.starts_with("id:"))
          expressions.emplace(lane.voice.note, &lane);
      }
    }
    std::map<std::tuple<int, int, std::uint32_t>, std::deque<std::pair<Element, double>>> held;
    std::map<std::pair<int, int>, Element> controllers;
    std::int32_t count = 0;
    for (const MidiMessage& message : messages) {
      const double beats = beatsAt(message.seconds);
      if (message.kind() > MidiMessage::noteOn) {
        addController(message, content, controllers);
        continue;
      }
      auto& sounding = held[{message.channel(), message.bytes[1], message.pair}];
      if (message.isNoteOn()) {
        Element note = notes.add("Note")
                           .set("time", beats)
                           .set("channel", message.channel())
                           .set("key", message.bytes[1])
                           .set("vel", message.bytes[2] / 127.0);
        sounding.emplace_back(note, beats);
        addExpressions(note, message.seconds,
                       {0, static_cast<std::int16_t>(message.channel()), message.bytes[1], count++}, expressions);
      } else if (!sounding.empty()) {
        sounding.front().first.set("duration", beats - sounding.front().second).set("rel", message.bytes[2] / 127.0);
        sounding.pop_front();
      }
    }
    for (auto& [key, sounding] : held) {
      for (auto& [note, start] : sounding) note.set("duration", beatsAt(end) - start);
    }
  }

  void addController(const MidiMessage& message, Element content, std::map<std::pair<int, int>, Element>& lanes) {
    const auto* kind = std::ranges::find(messageNames, message.kind(), &MessageName::kind);
    if (kind == messageNames.end()) return;
    const auto [status, first, second] = message.bytes;
    Element& lane = lanes[{status, kind->number ? first : 0}];
    if (!lane.node) {
      lane = content.add("Points").set("unit", "normalized");
      Element target = lane.add("Target").set("expression", kind->name).set("channel", message.channel());
      if (kind->number) target.set(kind->number, first);
    }
    const double value =
        kind->kind == MidiMessage::bend ? (first | second << 7) / 16383.0 : (kind->number ? second : first) / 127.0;
    lane.add("RealPoint").set("time", beatsAt(message.seconds)).set("value", value).set("interpolation", "hold");
  }

  void addExpressions(Element note, double start, Voice voice,
                      const std::multimap<std::int32_t, const WrittenLane*>& lanes) {
    Element all;
    for (const ExpressionName& name : expressionNames) {
      const WrittenLane* chosen = nullptr;
      for (const std::int32_t key : {-1, voice.note}) {
        for (auto [entry, end] = lanes.equal_range(key); entry != end; ++entry) {
          if (entry->second->voice.matches(voice) && entry->second->parameter.ends_with(name.ours))
            chosen = entry->second;
        }
      }
      if (!chosen) continue;
      if (!all.node) all = note.add("Lanes");
      Polyline line = drawnLine(*chosen);
      if (name.theirs == "gain") line = line.mapped([](double level) { return std::pow(10, level / 20); });
      const char* unit = name.theirs == "transpose" ? "semitones" : name.theirs == "gain" ? "linear" : "normalized";
      addPoints(all, line.within(start, INFINITY), unit, start).set("expression", name.theirs);
    }
  }

  const Project& project_;
  const TempoMap& tempo_;
  const Routing routing_;
  const bool hasOneTempo_ =
      std::ranges::all_of(tempo_.changes(), [&](double at) { return tempo_.at(at).bpm == tempo_.at(0).bpm; });
  ZipWriter archive_;
  pugi::xml_document document_;
  Element structure_, lanes_;
  MediaFiles files_;
  FileNames names_;
  std::map<std::string, Media> media_;
  std::size_t ids_ = 0;
  bool hasNowhere_ = false;
};

}  // namespace

void writeProject(const Project& project, const TempoMap& tempo, const std::string& path) {
  OutputFile file(path);
  ArchiveWriter(project, tempo, file).write();
  file.commit();
}

}  // namespace trimpot::dawproject
