#include "interchange/project_json.h"

#include <set>

#include "base/fail.h"
#include "base/quantity.h"
#include "interchange/json_fields.h"
#include "interchange/stage_json.h"
#include "io/automation/automation_file.h"
#include "io/input_file.h"
#include "model/notes.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "plugin/format.h"
#include "project/options.h"

namespace trimpot {
namespace {

using namespace json;

double gainIn(const Json& value) { return gainOf(wordsOf(value)); }

ChannelMatrix matrixOf(const Json& rows) {
  constexpr const char* wanted = "rows of factors, such as [[0, 1], [1, 0]]";
  ChannelMatrix matrix;
  for (const Json& row : listOf(rows, wanted)) {
    auto& factors = matrix.emplace_back();
    for (const Json& factor : listOf(row, wanted)) factors.push_back(numberOf(factor));
  }
  return matrix;
}

TempoPoint tempoPointOf(const Json& point) {
  if (!point.is_array() || point.size() < 2 || point.size() > 3)
    failKind(point, R"(points such as [0, 120] or ["32 beats", 140, "linear"])");
  const Shape shape = point.size() == 3 ? parseShape(textOf(point[2])) : Shape::step;
  if (shape != Shape::step && shape != Shape::linear) failKind(point[2], R"("step" or "linear")");
  return {timeOf(point[0]), numberOf(point[1]), shape == Shape::linear};
}

Signature signatureOf(Time time, const Json& written) {
  const auto text = written.is_string() ? textOf(written) : "";
  const auto slash = text.find('/');
  const auto count = parseNumber(text.substr(0, slash));
  const auto value = slash == std::string::npos ? std::nullopt : parseNumber(text.substr(slash + 1));
  if (!count || !value) failKind(written, R"(a signature such as "3/4")");
  return {time, wholeOf(*count), wholeOf(*value)};
}

std::string wordsFor(ProjectOption::Kind kind, const Json& value) {
  using enum ProjectOption::Kind;
  if (kind == number) numberOf(value);
  if (kind == whole) wholeOf(value);
  if (kind == flag) flagOf(value);
  return kind == text ? textOf(value) : wordsOf(value);
}

class ProjectReader {
 public:
  ProjectReader(std::string folder, std::string source, const JsonLines* lines)
      : folder_(std::move(folder)), source_(std::move(source)), cursor_{lines} {}

  Project read(const Json& written) {
    withPlace([&] { return here(); }, [&] { readAll(written); });
    return std::move(project_);
  }

 private:
  std::string here() const { return cursor_.line > 0 ? fmt::format("{}:{}", source_, cursor_.line) : source_; }

  void readAll(const Json& written) {
    const bool hasTracks = written.contains("tracks") || written.contains("master");
    const bool hasChain = written.contains("chain");
    Fields fields(written, hasTracks ? "a project" : hasChain ? "a job with a chain" : "a job", cursor_);
    fields.with("project", [](const Json& version) {
      if (wholeOf(version) == projectVersion) return;
      fail<Code::unsupported>("this trimpot reads version {}, not {}. Use a newer trimpot", projectVersion,
                              wholeOf(version));
    });
    if (hasTracks) {
      readTracks(fields, written);
    } else if (hasChain) {
      readChain(fields, project_.master());
    } else {
      project_.master().chain.push_back(readPlugin(fields));
    }
    readSources(fields, project_.master());
    if (!hasTracks) readPath(fields, "midi_output", project_.master().midiOutput);
    readPath(fields, "sidechain", project_.sidechain.path);
    std::vector<std::string> outputs;
    fields.forEachItemOf("output", [&](const Json& value) { outputs.push_back(pathOf(value)); });
    if (!outputs.empty()) project_.setMixFiles(std::move(outputs));
    readPath(fields, "plot", project_.plotFile);
    readPath(fields, "meters", project_.metersFile);
    readTempo(fields);
    if (hasTracks) readStage(fields, cursor_, [this] { return here(); }, project_);
    for (const ProjectOption& each : projectOptions())
      fields.with(each.key, [&](const Json& value) { each.set(project_, wordsFor(each.kind, value)); });
    fields.with("meta", [](const Json&) {});
    fields.refuseOthers();
    if (hasTracks || hasChain) return;
    onlyConverts(written) ? project_.master().chain.clear() : requirePlugin(project_.master().chain.front());
  }

  // It has an input, and no key that is for a plugin.
  bool onlyConverts(const Json& job) const {
    constexpr std::array plain{"project", "input", "output", "plot", "meta", "tempo", "signature"};
    for (const auto& item : job.items()) {
      if (!item.value().is_null() && std::ranges::count(plain, item.key()) == 0 &&
          std::ranges::count(projectOptions(), item.key(), &ProjectOption::key) == 0)
        return false;
    }
    return project_.master().input.exists();
  }

  std::string pathOf(const Json& value) const {
    const auto path = textOf(value);
    if (path == "-") fail("a job cannot use a pipe. Give a file");
    if (std::ranges::any_of(path, [](unsigned char c) { return c < ' '; }))
      fail("{} holds a control character. Write a backslash as \\\\, or use /", quote(path));
    if (path.starts_with("~/") && !homeFolder().empty()) return homeFolder() + path.substr(1);
    return fs::path(folder_) / path;
  }

  bool readPath(Fields& fields, const char* key, std::string& path) const {
    return fields.with(key, [&](const Json& value) {
      if (!path.empty()) fail("the master has it already. Give it once");
      path = pathOf(value);
    });
  }

  void readTempo(Fields& fields) {
    fields.with("tempo", [&](const Json& value) {
      if (value.is_number()) return project_.tempo.push_back({{}, value});
      for (const Json& point : listOf(value, "a number or a list of points"))
        project_.tempo.push_back(tempoPointOf(point));
    });
    fields.with("signature", [&](const Json& value) {
      if (!value.is_array()) return project_.signatures.push_back(signatureOf({}, value));
      for (const Json& point : value) {
        if (!point.is_array() || point.size() != 2) failKind(point, R"(points such as ["8 beats", "3/4"])");
        project_.signatures.push_back(signatureOf(timeOf(point[0]), point[1]));
      }
    });
  }

  void readAutomation(Fields& fields, std::vector<WrittenLane>& lanes, std::vector<AutomationFile>& files) const {
    fields.forEachItemOf("automation", [&](const Json& value) {
      if (!value.is_object()) return files.push_back({pathOf(value)});
      Json points = Json::object();
      for (const auto& item : value.items()) {
        if (item.value().is_string()) {
          files.push_back({pathOf(item.value()), item.key()});
        } else {
          points[item.key()] = item.value();
        }
      }
      std::ranges::move(parseInlineLanes(lineOf(points)), std::back_inserter(lanes));
    });
  }

  // A track's name wins over a file's, and a word with no ending is no file.
  BusRoute busOf(const std::string& bus, const Json& value) const {
    const auto target = textOf(value);
    const bool isTrack = !names_.empty() && (names_.contains(target) || target.find('.') == std::string::npos);
    return isTrack ? BusRoute{bus, "", target} : BusRoute{bus, pathOf(value)};
  }

  PluginSpec readPlugin(Fields& fields) const {
    PluginSpec plugin;
    fields.read("plugin", plugin.plugin,
                [&](const Json& value) { return isPluginPath(textOf(value)) ? pathOf(value) : textOf(value); });
    fields.read("preset", plugin.presetFile, [&](const Json& value) {
      const auto path = textOf(value);
      if (!path.starts_with(rawPresetPrefix)) return pathOf(value);
      return std::string(rawPresetPrefix) + pathOf(Json(path.substr(rawPresetPrefix.size())));
    });
    plugin.initial.folder = folder_;
    fields.read("program", plugin.initial.program, textOf);
    fields.forEachKeyOf("set",
                        [&](auto& name, auto& value) { plugin.initial.settings.push_back({name, wordsOf(value)}); });
    readAutomation(fields, plugin.lanes, plugin.automationFiles);
    fields.forEachKeyOf("mpe_map",
                        [&](auto& name, auto& value) { plugin.mpeMaps.push_back(mpeMapOf(name, textOf(value))); });
    fields.forEachKeyOf("buses", [&](auto& name, auto& value) { plugin.buses.push_back(busOf(name, value)); });
    fields.read("mix", plugin.mix, [](const Json& value) { return mixOf(wordsOf(value)); });
    fields.read("bypass", plugin.bypass, flagOf);
    fields.read("channels", plugin.channels, [](const Json& value) { return channelsOf(wordsOf(wholeOf(value))); });
    fields.read("each_channel", plugin.eachChannel, flagOf);
    fields.read("reuse", plugin.reuses, flagOf);
    return plugin;
  }

  static void requirePlugin(const PluginSpec& plugin) {
    if (plugin.plugin.empty()) fail("{}", R"(there is no "plugin". Give its name or its path)");
  }

  void readChain(Fields& outer, Track& track) {
    outer.with("chain", [&](const Json& list) {
      for (const Json& written : listOf(list, "a list of objects")) {
        Fields fields(written, "a plugin in a chain", cursor_);
        PluginSpec& plugin = track.chain.emplace_back(readPlugin(fields));
        if (!names_.empty()) fields.read("sidechain", plugin.sidechain, textOf);
        fields.refuseOthers();
        requirePlugin(plugin);
        plugin.place = here();
      }
    });
  }

  Note noteOf(const Json& written) {
    Note note;
    Fields fields(written, "a note", cursor_);
    const bool hasKey = fields.read("key", note.key, wholeOf);
    fields.read("start", note.start, numberOf);
    const bool hasDuration = fields.read("duration", note.duration, numberOf);
    fields.read("velocity", note.velocity, wholeOf);
    fields.read("channel", note.channel, wholeOf);
    fields.refuseOthers();
    if (!hasKey || !hasDuration) fail("{}", R"(a note needs a "key" and a "duration")");
    return note;
  }

  bool readMidi(Fields& fields, MidiInput& midi) {
    auto& [tracks, channels, ignored] = midi.filter;
    fields.forEachItemOf("midi_track", [&, &to = tracks](const Json& value) { to.push_back(wordsOf(value)); });
    fields.forEachItemOf("midi_channel", [&, &to = channels](const Json& value) { to.push_back(wholeOf(value)); });
    fields.forEachItemOf("midi_ignore", [&, &to = ignored](const Json& value) { to.push_back(textOf(value)); });
    return fields.with("midi", [&](const Json& value) {
      if (midi.exists()) fail("the master has it already. Give it once");
      if (!value.is_array()) return void(midi.file = pathOf(value));
      for (const Json& note : value) addNote(midi.messages, noteOf(note));
      putInOrder(midi.messages);
    });
  }

  void readSources(Fields& fields, Track& track) {
    readPath(fields, "input", track.input.path);
    readMidi(fields, track.midi);
    fields.with("mpe", [&](const Json& zone) {
      if (zone != false) track.mpeZone = zone == true ? "" : textOf(zone);
    });
  }

  Clip clipOf(const Json& written) {
    Clip clip;
    Fields fields(written, "a clip", cursor_);
    const bool hasAudio = readPath(fields, "file", clip.audio.path), hasMidi = readMidi(fields, clip.midi);
    fields.read("start", clip.start, timeOf);
    fields.read("offset", clip.offset, timeOf);
    fields.read("duration", clip.duration, timeOf);
    fields.read("gain", clip.gain, gainIn);
    fields.read("fade_in", clip.fadeIn, timeOf);
    fields.read("fade_out", clip.fadeOut, timeOf);
    const auto shapeOf = [](const Json& value) { return fadeShapeOf(textOf(value)); };
    fields.read("fade_in_shape", clip.fadeInShape, shapeOf);
    fields.read("fade_out_shape", clip.fadeOutShape, shapeOf);
    fields.read("loop", clip.loops, flagOf);
    fields.read("rate", clip.rate, numberOf);
    fields.with("stretch", [&](const Json& value) {
      if (value != false) clip.stretch = value == true ? 1 / std::exchange(clip.rate, 1) : numberOf(value);
    });
    fields.read("pitch", clip.pitch, numberOf);
    fields.read("reverse", clip.reverses, flagOf);
    fields.read("matrix", clip.matrix, matrixOf);
    fields.refuseOthers();
    if (!hasAudio && !hasMidi) fail("{}", R"(a clip needs a "file" or "midi")");
    clip.place = here();
    return clip;
  }

  Send sendOf(const Json& written) {
    Send send;
    Fields fields(written, "a send", cursor_);
    const bool hasTarget = fields.read("to", send.to, textOf);
    fields.read("gain", send.gain, gainIn);
    fields.read("pre", send.isPre, flagOf);
    fields.refuseOthers();
    if (!hasTarget) fail("{}", R"(a send needs a "to". Give the name of a track)");
    return send;
  }

  void readTrack(const Json& written, Track& track, const char* kind) {
    Fields fields(written, kind, cursor_);
    track.place = here();
    fields.read("name", track.name, textOf);
    readSources(fields, track);
    fields.forEachItemOf("clips", [&](const Json& clip) { track.clips.push_back(clipOf(clip)); });
    fields.forEachItemOf("midi_from", [&](const Json& name) { track.midiFrom.push_back(textOf(name)); });
    readChain(fields, track);
    fields.read("matrix", track.matrix, matrixOf);
    fields.read("gain", track.gain, gainIn);
    fields.read("pan", track.pan, [](const Json& value) { return panOf(wordsOf(value)); });
    fields.read("mute", track.mute, flagOf);
    readAutomation(fields, track.lanes, track.automationFiles);
    fields.with("to", [&](const Json& value) {
      track.isRouted = value != false;
      if (track.isRouted) track.to = textOf(value);
    });
    fields.forEachItemOf("sends", [&](const Json& send) { track.sends.push_back(sendOf(send)); });
    readPath(fields, "output", track.output);
    readPath(fields, "midi_output", track.midiOutput);
    fields.with("meta", [](const Json&) {});
    fields.refuseOthers();
  }

  static std::string nameIn(const Json& track, std::string otherwise) {
    const auto name = track.is_object() ? track.find("name") : track.end();
    return name != track.end() && name->is_string() ? name->get<std::string>() : std::move(otherwise);
  }

  void readTracks(Fields& fields, const Json& written) {
    names_.insert(nameIn(written.value("master", Json()), Project::masterName));
    if (const auto list = written.find("tracks"); list != written.end() && list->is_array()) {
      for (const Json& track : *list) names_.insert(nameIn(track, ""));
    }
    fields.forEachObjectOf("tracks", [&](const Json& each) {
      Track track{nameIn(each, std::to_string(project_.tracks.size()))};
      withPlace([&] { return "track " + quote(track.name); }, [&] { readTrack(each, track, "a track"); });
      project_.tracks.push_back(std::move(track));
    });
    fields.with("master", [&](const Json& master) { readTrack(master, project_.master(), "the master"); });
  }

  std::string folder_, source_;
  Cursor cursor_;
  std::set<std::string> names_;  // Of the tracks. A plain job has none.
  Project project_;
};

}  // namespace

Project projectOf(const Json& written, const std::string& folder) {
  return ProjectReader(folder, "", nullptr).read(written);
}

Project parseProjectJson(std::string_view text, const std::string& source, const std::string& folder) {
  const JsonDocument document(text, source);
  return ProjectReader(folder, source, &document.lines).read(document.root);
}

}  // namespace trimpot
