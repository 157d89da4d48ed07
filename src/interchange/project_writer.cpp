#include "interchange/project_writer.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/fail.h"
#include "base/quantity.h"
#include "formats/preset_file.h"
#include "interchange/media_files.h"
#include "interchange/project_json.h"
#include "interchange/stage_json.h"
#include "io/midi/midi_file.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "plugin/format.h"
#include "project/options.h"
#include "timeline/project_tempo.h"

namespace trimpot {
namespace {

Json writtenTime(Time time) { return time.unit == Time::Unit::seconds ? Json(time.amount) : Json(timeText(time)); }

// In decibels where that is short and loses nothing that a sample could show.
std::string writtenGain(double gain) {
  const auto decibels = formatNumber(20 * std::log10(gain), 5) + " dB";
  return gain > 0 && std::abs(gainOf(decibels) / gain - 1) < 1e-14 ? decibels : formatNumber(gain) + 'x';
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
  /// With `kept`, files are gathered there and not written, and media stays where it is.
  JsonWriter(const Project& project, const fs::path& path, std::map<std::string, std::string>* kept = nullptr)
      : project_(project), base_(path.parent_path()), folder_(fs::path(folderBeside(path)).filename()), kept_(kept) {}

  std::string text(const std::string& original = {}) {
    Json root{{"project", projectVersion}};
    addTime(root);
    for (const Track& track : std::span(project_.tracks).subspan(1)) root["tracks"].push_back(trackOf(track));
    root["master"] = trackOf(project_.master());
    if (project_.sidechain.exists()) root["sidechain"] = mediaOf(project_.sidechain.path);
    root.update(writtenStage(project_));
    if (!original.empty()) keepTheRest(root, JsonDocument(original, project_.file).root);
    std::string written;
    appendReadable(written, root, 0);
    return written + '\n';
  }

 private:
  void addTime(Json& root) const {
    const Timing &timing = project_.timing, usual;
    if (project_.fixesRate) root["rate"] = timing.rate;
    if (timing.block != usual.block) root["block"] = timing.block;
    if (timing.resolution != usual.resolution) root["resolution"] = timing.resolution;
    if (timing.split != usual.split) root["split"] = timing.split;
    if (timing.preroll) root["preroll"] = *timing.preroll;
    if (timing.loadWait > 0) root["load_wait"] = timing.loadWait;
    if (project_.setsBpm) root["bpm"] = project_.bpm;
    for (const auto& [time, bpm, ramps] : project_.tempo)
      root["tempo"].push_back(ramps ? Json{writtenTime(time), bpm, "linear"} : Json{writtenTime(time), bpm});
    for (const auto& [time, numerator, denominator] : project_.signatures)
      root["signature"].push_back(Json::array({writtenTime(time), fmt::format("{}/{}", numerator, denominator)}));
  }

  void keepTheRest(Json& root, const Json& original) const {
    const auto keep = [&](std::string_view key) {
      if (const auto found = original.find(key); found != original.end() && !root.contains(key)) root[key] = *found;
    };
    for (const ProjectOption& option : projectOptions()) keep(option.key);
    for (const char* key : {"output", "plot", "meters", "meta"}) keep(key);
    const auto rebase = [&](Json& path) {
      path = pathTo(fs::path(project_.file).parent_path() / path.get<std::string>());
    };
    for (const char* key : {"output", "plot", "meters"}) {
      if (!root.contains(key)) continue;
      for (Json& path : root[key]) {
        if (!path.get<std::string>().starts_with("~/")) rebase(path);
      }
    }
    const auto keepMeta = [](Json& track, const Json& before) {
      if (before.contains("meta")) track["meta"] = before["meta"];
    };
    keepMeta(root["master"], original.value("master", Json()));
    if (!root.contains("tracks") || !original.contains("tracks")) return;
    for (std::size_t i = 0; i < std::min(root["tracks"].size(), original["tracks"].size()); ++i)
      keepMeta(root["tracks"][i], original["tracks"][i]);
  }

  // From the project, unless the way leads far out of its folder.
  std::string pathTo(const fs::path& file) const {
    const auto whole = fs::absolute(file).lexically_normal();
    const auto way = whole.lexically_relative(fs::absolute(base_ / "").lexically_normal()).string();
    return way.empty() || way.starts_with("../../") ? whole.string() : way;
  }

  // Gives the path from the project.
  std::string addFile(const std::string& name, const std::function<void(const ByteSink&)>& produce) {
    const fs::path path = base_ / folder_ / name;
    std::error_code error;
    if (fs::is_symlink(base_ / folder_, error) || fs::is_symlink(path, error))
      fail<Code::unwritable>(
          "{}: is a link, and may lead out of the folder. Remove it, or give the output another name", path.string());
    if (kept_) {
      produce([&bytes = (*kept_)[path]](std::string_view more) { bytes += more; });
      return folder_ / name;
    }
    fs::create_directory(base_ / folder_, error);
    OutputFile file(path);
    produce([&](std::string_view bytes) { file.write(bytes); });
    file.commit();
    return folder_ / name;
  }
  std::string addFile(const std::string& stem, std::string_view ending, const std::string& bytes) {
    std::string name = names_.add(stem, ending);
    while (sources_.contains(fileKey(base_ / folder_ / name))) name = names_.add(stem, ending);
    return addFile(name, [&](const ByteSink& sink) { sink(bytes); });
  }

  const std::string& mediaOf(const std::string& path) {
    const auto [known, isNew] = media_.try_emplace(path);
    if (!isNew) return known->second;
    if (kept_) return known->second = pathTo(path);
    // What already lies in the folder must not be replaced by a namesake.
    std::string name = names_.addLike(path);
    while (sources_.contains(fileKey(base_ / folder_ / name)) && !isSameFile(path, base_ / folder_ / name))
      name = names_.addLike(path);
    return known->second = files_.exists(path) ? addFile(name, [&](const ByteSink& sink) { files_.copy(path, sink); })
                                               : fs::absolute(path).lexically_normal().string();
  }

  Json clipOf(const Clip& clip) {
    Json written = Json::object();
    if (clip.audio.exists()) written["file"] = mediaOf(clip.audio.path);
    if (!clip.audio.exists()) addMidi(written, clip.midi, "clip");
    written["start"] = writtenTime(clip.start);
    if (clip.offset.amount != 0) written["offset"] = writtenTime(clip.offset);
    if (clip.duration) written["duration"] = writtenTime(*clip.duration);
    if (clip.gain != 1) written["gain"] = writtenGain(clip.gain);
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

  void addMidi(Json& written, const MidiInput& midi, const std::string& stem) {
    if (!midi.content.empty()) {
      written["midi"] = addFile(stem, ".mid", midi.content);
    } else if (!midi.file.empty()) {
      written["midi"] = mediaOf(midi.file);
    } else if (!midi.messages.empty()) {
      written["midi"] = addFile(stem, ".mid", midiOnBeats(midi.messages, tempo_));
    }
    if (!midi.filter.tracks.empty()) written["midi_track"] = midi.filter.tracks;
    if (!midi.filter.channels.empty()) written["midi_channel"] = midi.filter.channels;
    if (!midi.filter.ignored.empty()) written["midi_ignore"] = midi.filter.ignored;
  }

  template <class Owner>
  void addAutomation(Json& written, const Owner& owner, const std::string& stem) {
    Json all = Json::array();
    if (!owner.lanes.empty()) all.push_back(addFile(stem, ".csv", lanesCsv(owner.lanes, std::is_same_v<Owner, Track>)));
    for (const auto& [path, parameter] : owner.automationFiles)
      all.push_back(parameter.empty() ? Json(mediaOf(path)) : Json::object({{parameter, mediaOf(path)}}));
    if (!all.empty()) written["automation"] = all.size() == 1 ? all.front() : all;
  }

  Json pluginOf(const Track& track, const PluginSpec& spec) {
    const auto& preset = spec.initial.preset;
    const auto stem = track.name + " - " + (preset && !preset->pluginName.empty() ? preset->pluginName : spec.plugin);
    Json written{{"plugin", kept_ && isPluginPath(spec.plugin) ? fs::absolute(spec.plugin).string() : spec.plugin}};
    if (preset) {
      written["preset"] = addFile(stem, formatNamed(preset->format).traits.presetEnding, encodePreset(*preset));
    } else if (const std::string& file = spec.presetFile; !file.empty()) {
      const std::size_t prefix = file.starts_with(rawPresetPrefix) ? rawPresetPrefix.size() : 0;
      written["preset"] = file.substr(0, prefix) + mediaOf(file.substr(prefix));
    }
    if (!spec.initial.program.empty()) written["program"] = spec.initial.program;
    for (const auto& [name, value] : spec.initial.settings) {
      if (written.contains("set")) written["set"].erase(name);  // They apply in order.
      written["set"][name] = value;
    }
    addAutomation(written, spec, stem);
    for (const auto& [dimension, parameter, depth] : spec.mpeMaps) {
      // A key stands once, so further maps of a dimension take its other names.
      constexpr std::array<std::array<const char*, 3>, 3> names{
          {{"bend", "x", "pitch"}, {"timbre", "y", "slide"}, {"pressure", "z", "Z"}}};
      const auto& own = names.at(static_cast<std::size_t>(dimension));
      const auto* name =
          std::ranges::find_if(own, [&](const char* each) { return !written["mpe_map"].contains(each); });
      if (name == own.end()) fail("a project file holds up to three MPE maps of one dimension. Leave some out");
      written["mpe_map"][*name] = parameter + '@' + formatNumber(depth);
    }
    if (!spec.sidechain.empty()) written["sidechain"] = spec.sidechain;
    for (const BusRoute& bus : spec.buses) written["buses"][bus.bus] = bus.file.empty() ? bus.track : pathTo(bus.file);
    if (spec.mix != 1) written["mix"] = spec.mix;
    if (spec.bypass) written["bypass"] = true;
    if (spec.channels > 0) written["channels"] = spec.channels;
    if (spec.eachChannel) written["each_channel"] = true;
    if (spec.reuses) written["reuse"] = true;
    return written;
  }

  Json trackOf(const Track& track) {
    Json written{{"name", track.name}};
    if (track.input.exists()) written["input"] = mediaOf(track.input.path);
    for (const Clip& clip : track.clips) written["clips"].push_back(clipOf(clip));
    // One clip is as long as the project, whose last bars may have no note.
    if (const auto& messages = track.midi.messages;
        !messages.empty() && project_.seconds > messages.back().seconds && !std::exchange(hasLength_, true)) {
      Json clip = Json::object();
      addMidi(clip, track.midi, track.name);
      clip["duration"] = project_.seconds;
      written["clips"].push_back(std::move(clip));
    } else {
      addMidi(written, track.midi, track.name);
    }
    if (track.mpeZone) written["mpe"] = track.mpeZone->empty() ? Json(true) : Json(*track.mpeZone);
    for (const PluginSpec& spec : track.chain) written["chain"].push_back(pluginOf(track, spec));
    if (!track.midiFrom.empty()) written["midi_from"] = track.midiFrom;
    if (!track.matrix.empty()) written["matrix"] = track.matrix;
    if (track.gain != 1) written["gain"] = writtenGain(track.gain);
    if (track.pan) written["pan"] = *track.pan;
    if (track.mute) written["mute"] = true;
    addAutomation(written, track, track.name);
    if (!track.isRouted || !track.to.empty()) written["to"] = track.isRouted ? Json(track.to) : Json(false);
    for (const auto& [to, gain, isPre] : track.sends)
      written["sends"].push_back({{"to", to}, {"gain", writtenGain(gain)}, {"pre", isPre}});
    if (kept_ && !track.output.empty()) written["output"] = pathTo(track.output);
    if (kept_ && !track.midiOutput.empty()) written["midi_output"] = pathTo(track.midiOutput);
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
  std::map<std::string, std::string>* kept_;
  FileNames names_;
  MediaFiles files_;
  std::map<std::string, std::string> media_;
  bool hasLength_ = false;
};

}  // namespace

std::string folderBeside(const std::string& path) {
  return fs::path(path).parent_path() / (fs::path(path).stem().string() + "-files");
}

ProjectTexts projectTexts(const Project& project, const std::string& path, const std::string& original) {
  ProjectTexts texts;
  texts.json = JsonWriter(project, path, &texts.files).text(original);
  return texts;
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
