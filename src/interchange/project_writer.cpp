#include "interchange/project_writer.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/fail.h"
#include "base/quantity.h"
#include "formats/preset_file.h"
#include "interchange/media_files.h"
#include "interchange/project_json.h"
#include "io/csv_writer.h"
#include "io/midi/midi_file.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "plugin/format.h"
#include "project/options.h"
#include "timeline/project_tempo.h"

namespace trimpot {
namespace {

Json writtenTime(Time time) {
  return time.unit == Time::Unit::beats ? Json(formatNumber(time.amount) + " beats") : Json(time.amount);
}

// Short lists and objects stay on one line, so that a clip or a point reads as a row.
void appendReadable(std::string& text, const Json& value, int depth) {
  const auto isFlat = [](const Json& item) { return !item.is_structured(); };
  if (!value.is_structured() || (depth > 1 && std::ranges::all_of(value, isFlat))) {
    text += lineOf(value);
    return;
  }
  text += value.is_object() ? '{' : '[';
  const char* separator = "\n";
  for (const auto& item : value.items()) {
    text.append(std::exchange(separator, ",\n")).append(2 * depth + 2, ' ');
    if (value.is_object()) text += lineOf(item.key()) + ": ";
    appendReadable(text, item.value(), depth + 1);
  }
  text.append("\n").append(2 * depth, ' ') += value.is_object() ? '}' : ']';
}

class JsonWriter {
 public:
  JsonWriter(const Project& project, const fs::path& path)
      : project_(project), base_(path.parent_path()), folder_(path.stem().string() + "-files") {}

  std::string text() {
    Json root{{"project", projectVersion}};
    if (project_.fixesRate) root["rate"] = project_.timing.rate;
    for (const auto& [time, bpm, ramps] : project_.tempo)
      root["tempo"].push_back(ramps ? Json{writtenTime(time), bpm, "linear"} : Json{writtenTime(time), bpm});
    for (const auto& [time, numerator, denominator] : project_.signatures)
      root["signature"].push_back(Json::array({writtenTime(time), fmt::format("{}/{}", numerator, denominator)}));
    for (const Track& track : std::span(project_.tracks).subspan(1)) root["tracks"].push_back(trackOf(track));
    root["master"] = trackOf(project_.master());
    std::string written;
    appendReadable(written, root, 0);
    return written + '\n';
  }

 private:
  // Gives the path from the project.
  std::string addFile(const std::string& name, const std::function<void(const ByteSink&)>& produce) {
    const fs::path path = base_ / folder_ / name;
    std::error_code error;
    if (fs::is_symlink(base_ / folder_, error) || fs::is_symlink(path, error))
      fail<Code::unwritable>(
          "{}: is a link, and may lead out of the folder. Remove it, or give the output another name", path.string());
    fs::create_directory(base_ / folder_, error);
    OutputFile file(path);
    produce([&](std::string_view bytes) { file.write(bytes); });
    file.commit();
    return folder_ / name;
  }
  std::string addFile(const std::string& stem, std::string_view ending, const std::string& bytes) {
    return addFile(names_.add(stem, ending), [&](const ByteSink& sink) { sink(bytes); });
  }

  const std::string& mediaOf(const std::string& path) {
    const auto [known, isNew] = media_.try_emplace(path);
    if (!isNew) return known->second;
    // What already lies in the folder must not be replaced by a namesake.
    std::string name = names_.addLike(path);
    while (sources_.contains(fileKey(base_ / folder_ / name)) && !isSameFile(path, base_ / folder_ / name))
      name = names_.addLike(path);
    return known->second = files_.exists(path) ? addFile(name, [&](const ByteSink& sink) { files_.copy(path, sink); })
                                               : fs::absolute(path).lexically_normal().string();
  }

  Json clipOf(const Clip& clip) {
    Json written{{"file", mediaOf(clip.audio.path)}, {"start", writtenTime(clip.start)}};
    if (clip.offset.amount != 0) written["offset"] = writtenTime(clip.offset);
    if (clip.duration) written["duration"] = writtenTime(*clip.duration);
    if (clip.gain != 1) written["gain"] = formatNumber(clip.gain) + 'x';
    if (clip.fadeIn.amount > 0) written["fade_in"] = writtenTime(clip.fadeIn);
    if (clip.fadeInShape != FadeShape::linear) written["fade_in_shape"] = nameOf(clip.fadeInShape);
    if (clip.fadeOut.amount > 0) written["fade_out"] = writtenTime(clip.fadeOut);
    if (clip.fadeOutShape != FadeShape::linear) written["fade_out_shape"] = nameOf(clip.fadeOutShape);
    if (clip.loops) written["loop"] = true;
    if (clip.rate != 1) written["rate"] = clip.rate;
    if (clip.stretch != 1) written["stretch"] = clip.stretch;
    if (clip.pitch != 0) written["pitch"] = clip.pitch;
    if (clip.reverses) written["reverse"] = true;
    if (!clip.matrix.empty()) written["matrix"] = clip.matrix;
    return written;
  }

  Json pluginOf(const Track& track, const PluginSpec& spec) {
    const auto& preset = spec.initial.preset;
    const auto stem = track.name + " - " + (preset && !preset->pluginName.empty() ? preset->pluginName : spec.plugin);
    Json written{{"plugin", spec.plugin}};
    if (preset)
      written["preset"] = addFile(stem, formatNamed(preset->format).traits.presetEnding, encodePreset(*preset));
    for (const auto& [name, value] : spec.initial.settings) written["set"][name] = value;
    if (!spec.lanes.empty()) written["automation"] = addFile(stem, ".csv", lanesCsv(spec.lanes));
    if (!spec.sidechain.empty()) written["sidechain"] = spec.sidechain;
    for (const BusRoute& bus : spec.buses) written["buses"][bus.bus] = bus.track;
    if (spec.mix != 1) written["mix"] = spec.mix;
    if (spec.bypass) written["bypass"] = true;
    return written;
  }

  Json trackOf(const Track& track) {
    Json written{{"name", track.name}};
    for (const Clip& clip : track.clips) written["clips"].push_back(clipOf(clip));
    if (const auto& messages = track.midi.messages; !messages.empty()) {
      const auto file = addFile(track.name, ".mid", midiOnBeats(messages, tempo_));
      // One clip is as long as the project, whose last bars may have no note.
      if (project_.seconds > messages.back().seconds && !std::exchange(hasLength_, true)) {
        written["clips"].push_back({{"midi", file}, {"duration", project_.seconds}});
      } else {
        written["midi"] = file;
      }
    }
    for (const PluginSpec& spec : track.chain) written["chain"].push_back(pluginOf(track, spec));
    if (!track.midiFrom.empty()) written["midi_from"] = track.midiFrom;
    if (!track.matrix.empty()) written["matrix"] = track.matrix;
    if (track.gain != 1) written["gain"] = formatNumber(track.gain) + 'x';
    if (track.pan) written["pan"] = *track.pan;
    if (track.mute) written["mute"] = true;
    if (!track.lanes.empty()) written["automation"] = addFile(track.name, ".csv", lanesCsv(track.lanes));
    if (!track.isRouted || !track.to.empty()) written["to"] = track.isRouted ? Json(track.to) : Json(false);
    for (const auto& [to, gain, isPre] : track.sends)
      written["sends"].push_back({{"to", to}, {"gain", formatNumber(gain) + 'x'}, {"pre", isPre}});
    return written;
  }

  static std::set<std::string> keysOfInputs(const Project& project) {
    const auto files = project.inputFiles();
    std::set<std::string> keys;
    for (const auto& file : std::set(files.begin(), files.end())) keys.insert(fileKey(file));
    keys.erase("");
    return keys;
  }

  const Project& project_;
  const TempoMap tempo_ = writtenTempo(project_);
  const std::set<std::string> sources_ = keysOfInputs(project_);
  fs::path base_, folder_;
  FileNames names_;
  MediaFiles files_;
  std::map<std::string, std::string> media_;
  bool hasLength_ = false;
};

}  // namespace

std::string lanesCsv(std::span<const WrittenLane> lanes) {
  const bool hasNotes = std::ranges::any_of(lanes, [](const WrittenLane& lane) { return lane.voice.note >= 0; });
  std::string text = hasNotes ? "time,parameter,value,curve,note\n" : "time,parameter,value,curve\n";
  for (const WrittenLane& lane : lanes) {
    const auto note = lane.voice.note < 0 ? "" : std::to_string(lane.voice.note);
    for (const WrittenPoint& point : lane.points) {
      const auto time = formatNumber(point.time.amount) + 's';  // Its unit settles that the point is a decimal one.
      const char* curve = point.shape == Shape::step ? "step" : point.shape == Shape::even ? "even" : "linear";
      text += hasNotes ? csvRow({time, lane.parameter, point.value, curve, note})
                       : csvRow({time, lane.parameter, point.value, curve});
    }
  }
  return text;
}

std::string midiOnBeats(std::vector<MidiMessage> messages, const TempoMap& tempo) {
  constexpr double stepBeats = 0.25, ticksPerBeat = 32760;
  TempoMap stepped;
  const auto setTempo = [&](double beats, double bpm) {
    stepped.setTempo(std::round(beats * ticksPerBeat) / ticksPerBeat, 60e6 / std::round(60e6 / bpm));
  };
  auto starts = tempo.changes();
  starts.insert(starts.begin(), 0);
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const MusicalTime first = tempo.at(starts[i]);
    setTempo(first.beats, first.bpm);
    if (i + 1 == starts.size() || tempo.at((starts[i] + starts[i + 1]) / 2).bpm == first.bpm) continue;
    const double end = tempo.at(starts[i + 1]).beats,
                 last = messages.empty() ? 0 : tempo.at(messages.back().seconds).beats;
    for (int step = 0; first.beats + step * stepBeats < std::min(end, last); ++step) {
      const double from = first.beats + step * stepBeats, to = std::min(from + stepBeats, end);
      if (to - from > 1e-6) setTempo(from, 60 * (to - from) / (tempo.secondsAt(to) - tempo.secondsAt(from)));
    }
  }
  for (MidiMessage& message : messages) message.seconds = stepped.secondsAt(tempo.at(message.seconds).beats);
  return encodeMidi(messages, stepped);
}

void writeProjectJson(const Project& project, const std::string& path) {
  OutputFile file(path);
  file.write(JsonWriter(project, path).text());
  file.commit();
}

}  // namespace trimpot
