#include "interchange/stage_json.h"

#include "base/fail.h"
#include "interchange/lane_csv.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

using namespace json;

MidiControl::Encoder encoderOf(const Json& value) {
  if (value.is_boolean()) return value == true ? MidiControl::Encoder::twosComplement : MidiControl::Encoder::none;
  const auto& names = MidiControl::encoderNames;
  const auto* found = std::find(names.begin() + 1, names.end(), textOf(value));
  if (found == names.end()) failKind(value, R"(true, "twos_complement", "offset" or "sign_bit")");
  return static_cast<MidiControl::Encoder>(found - names.begin());
}

Json pairOf(const Json& value, const char* wanted) {
  if (!value.is_array() || value.size() != 2) failKind(value, wanted);
  return value;
}

class StageReader {
 public:
  StageReader(Cursor& cursor, const std::function<std::string()>& here) : cursor_(cursor), here_(here) {}

  Scene sceneOf(const Json& written) {
    Fields fields(written, "a scene", cursor_);
    Scene scene{.place = here_()};
    fields.read("name", scene.name, textOf);
    fields.read("program", scene.program, wholeOf);
    fields.forEachKeyOf("tracks", [&](const std::string& name, const Json& track) { readTrack(name, track, scene); });
    fields.refuseOthers();
    return scene;
  }

  MidiControl controlOf(const Json& written) {
    Fields fields(written, "a control", cursor_);
    MidiControl control{.place = here_()};
    const bool isController = fields.read("cc", control.number, wholeOf);
    control.isNote = fields.read("note", control.number, wholeOf);
    fields.read("channel", control.channel, [](const Json& value) {
      if (wholeOf(value) == 0) failKind(value, "a channel from 1 to 16");
      return wholeOf(value);
    });
    fields.read("track", control.target.track, textOf);
    fields.read("plugin", control.target.plugin, wholeOf);
    fields.read("parameter", control.target.name, textOf);
    fields.read("scene", control.scene, textOf);
    fields.with("range", [&](const Json& range) {
      pairOf(range, "two values, such as [2, 9]");
      control.range = {json::wordsOf(range[0]), json::wordsOf(range[1])};
    });
    fields.read("toggle", control.toggles, flagOf);
    fields.read("bits", control.isWide, [](const Json& bits) {
      if (bits != 7 && bits != 14) failKind(bits, "7 or 14");
      return bits == 14;
    });
    fields.read("relative", control.encoder, encoderOf);
    fields.read("takeover", control.takesOver, flagOf);
    fields.refuseOthers();
    if (isController == control.isNote) fail("{}", R"(a control needs either a "cc" or a "note")");
    return control;
  }

  WrittenPass passOf(const Json& written) {
    Fields fields(written, "a pass", cursor_);
    WrittenPass pass;
    fields.read("at", pass.at, timeOf);
    fields.read("from", pass.from, timeOf);
    fields.read("stop", pass.rolls, [](const Json& stops) { return !flagOf(stops); });
    fields.with("loop", [&](const Json& loop) {
      std::ranges::transform(pairOf(loop, "a start and an end"), std::back_inserter(pass.loop), timeOf);
    });
    fields.refuseOthers();
    return pass;
  }

 private:
  void add(Scene& scene, Target target, const Json& value) {
    scene.values.push_back({std::move(target), wordsOf(value), here_()});
  }

  void readPlugin(const std::string& track, int place, const Json& written, Scene& scene) {
    Fields fields(written, "a plugin in a scene", cursor_);
    fields.forEachKeyOf("set", [&](auto& name, auto& value) { add(scene, {track, place, name, true}, value); });
    fields.with("mix", [&](const Json& value) { add(scene, {track, place, "host:mix"}, value); });
    fields.with("bypass", [&](const Json& value) { add(scene, {track, place, "bypass"}, Json(flagOf(value))); });
    fields.refuseOthers();
  }

  void readTrack(const std::string& track, const Json& written, Scene& scene) {
    Fields fields(written, "a track in a scene", cursor_);
    for (const char* key : {"gain", "pan", "mute", "solo"})
      fields.with(key, [&](const Json& value) { add(scene, {track, {}, key}, value); });
    fields.forEachItemOf("sends", [&](const Json& send) {
      Fields own(send, "a send in a scene", cursor_);
      std::string to;
      const bool hasTarget = own.read("to", to, textOf);
      const bool hasGain = own.with("gain", [&](const Json& value) { add(scene, {track, {}, "send:" + to}, value); });
      own.refuseOthers();
      if (!hasTarget || !hasGain) fail("{}", R"(a send in a scene needs a "to" and a "gain")");
    });
    fields.with("chain", [&](const Json& chain) {
      for (int place = 0; const Json& plugin : listOf(chain, "a list of objects")) {
        if (!plugin.is_null()) readPlugin(track, place, plugin, scene);
        ++place;
      }
    });
    fields.refuseOthers();
  }

  Cursor& cursor_;
  const std::function<std::string()>& here_;
};

Json writtenScene(const Scene& scene) {
  constexpr std::string_view sendPrefix = "send:";
  Json written{{"name", scene.name}};
  if (scene.program) written["program"] = *scene.program;
  for (const auto& [target, text, place] : scene.values) {
    Json& track = written["tracks"][target.track];
    const Json flag = text == "on" || text == "true";
    if (target.plugin) {
      Json& chain = track["chain"];
      while (std::ssize(chain) <= *target.plugin) chain.push_back(Json::object());
      Json& plugin = chain[*target.plugin];
      target.isParameter  ? plugin["set"][target.name] = text
      : target.isBypass() ? plugin["bypass"] = flag
                          : plugin["mix"] = text;
    } else if (target.name.starts_with(sendPrefix)) {
      track["sends"].push_back({{"to", target.name.substr(sendPrefix.size())}, {"gain", text}});
    } else {
      track[target.name] = flag == true || text == "off" || text == "false" ? flag : Json(text);
    }
  }
  return written;
}

Json writtenControl(const MidiControl& control) {
  Json written{{control.isNote ? "note" : "cc", control.number}};
  if (control.channel > 0) written["channel"] = control.channel;
  if (!control.target.track.empty()) written["track"] = control.target.track;
  if (control.target.plugin) written["plugin"] = *control.target.plugin;
  control.scene.empty() ? written["parameter"] = control.target.name : written["scene"] = control.scene;
  if (!control.range.empty()) written["range"] = control.range;
  if (control.toggles) written["toggle"] = true;
  if (control.isWide) written["bits"] = 14;
  if (control.encoder != MidiControl::Encoder::none)
    written["relative"] = MidiControl::encoderNames.at(static_cast<std::size_t>(control.encoder));
  if (control.takesOver) written["takeover"] = true;
  return written;
}

Json writtenPass(const WrittenPass& pass) {
  Json written{{"at", timeText(pass.at)}, {"from", timeText(pass.from)}};
  if (!pass.rolls) written["stop"] = true;
  for (const Time& time : pass.loop) written["loop"].push_back(timeText(time));
  return written;
}

}  // namespace

void readStage(Fields& fields, Cursor& cursor, const std::function<std::string()>& here, Project& project) {
  StageReader reader(cursor, here);
  fields.forEachObjectOf("scenes", [&](const Json& each) { project.scenes.push_back(reader.sceneOf(each)); });
  fields.forEachObjectOf("controls", [&](const Json& each) { project.controls.push_back(reader.controlOf(each)); });
  fields.forEachObjectOf("passes", [&](const Json& each) { project.passes.push_back(reader.passOf(each)); });
}

Json writtenStage(const Project& project) {
  Json written = Json::object();
  for (const Scene& scene : project.scenes) written["scenes"].push_back(writtenScene(scene));
  for (const MidiControl& control : project.controls) written["controls"].push_back(writtenControl(control));
  for (const WrittenPass& pass : project.passes) written["passes"].push_back(writtenPass(pass));
  return written;
}

}  // namespace trimpot
