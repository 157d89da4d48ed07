#include "surface/osc_desk.h"

#include <charconv>
#include <cmath>

#include "base/fail.h"
#include "base/quantity.h"
#include "io/input_file.h"

namespace trimpot::surface {
namespace {

// OSC keeps these characters for itself.
std::string asPathPart(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char c) { return c <= ' ' || std::string_view("#*,/?[]{}").find(c) != std::string_view::npos; },
      '_');
  return name;
}

std::size_t trackIn(const MixerMap& mixer, std::string_view name) {
  const auto channels = mixer.channels();
  const auto named = std::ranges::find(channels, name, [](const auto& channel) { return asPathPart(channel.name); });
  if (named != channels.end()) return named - channels.begin();
  return wholeIn(name) ? placeIn(name, channels.size() - 1, "track") + 1 : mixer.trackNamed(name);
}

std::string timeIn(const OscMessage::Argument& argument) {
  const auto* text = std::get_if<std::string>(&argument);
  return text ? *text : formatNumber(numberIn(argument)) + 's';
}

std::string sceneIn(Desk& desk, const OscMessage::Argument& argument) {
  if (const auto* name = std::get_if<std::string>(&argument)) return *name;
  const auto scenes = desk.scenes();
  return scenes[placeIn(fmt::format("{}", numberIn(argument)), scenes.size(), "scene")].name;
}

}  // namespace

std::string_view takePart(std::string_view& path) {
  if (!path.empty()) path.remove_prefix(1);
  const auto part = path.substr(0, path.find('/'));
  path.remove_prefix(part.size());
  return part;
}

std::optional<std::uint32_t> wholeIn(std::string_view text) {
  std::uint32_t whole = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), whole);
  return fault == std::errc() && end == text.data() + text.size() ? std::optional(whole) : std::nullopt;
}

std::size_t placeIn(std::string_view text, std::size_t count, const char* what) {
  const auto number = wholeIn(text).value_or(0);
  if (number < 1 || number > count) fail("there is no {} {}. They go from 1 to {}", what, quote(text), count);
  return number - 1;
}

double numberIn(const OscMessage::Argument& argument) {
  const auto* number = std::get_if<double>(&argument);
  if (!number || !std::isfinite(*number)) fail("this address takes a finite number");
  return *number;
}

std::variant<Control, std::size_t> takeTrackPart(const SurfaceModel& model, std::string_view& path) {
  const MixerMap& mixer = model.desk().mixer();
  const auto controlOf = [&](ParamId id) { return Control{Address::mixer, mixer.layerOf(id)}; };
  const std::size_t track = trackIn(mixer, takePart(path));
  const auto kind = takePart(path);
  if (kind == "send")
    return controlOf(mixer.named(track, "send:" + mixer.channels()[trackIn(mixer, takePart(path))].name));
  if (kind != "plugin") return controlOf(mixer.named(track, kind));
  const auto& inserts = mixer.channels()[track].inserts;
  const auto& insert = inserts[placeIn(takePart(path), inserts.size(), "plugin")];
  std::string_view rest = path;
  if (const auto part = takePart(rest); part == "bypass" || part == "mix") {
    path = rest;
    return controlOf(part == "mix" ? insert.mix : insert.bypass);
  }
  if (!insert.plugin) mixer.requireMovable(insert.bypass);
  return *insert.plugin;
}

std::string pathInMixer(const MixerMap& mixer, ParamId id) {
  using enum MixerMap::Kind;
  const auto& [kind, track, index, fixed] = mixer.knob(id);
  const auto part = kind == send                    ? "send/" + asPathPart(mixer.find(id)->name)
                    : kind == bypass || kind == mix ? fmt::format("plugin/{}/{}", index + 1, mixer.keyOf(id))
                                                    : mixer.keyOf(id);
  return fmt::format("/track/{}/{}", asPathPart(mixer.channels()[track].name), part);
}

bool workDesk(SurfaceModel& model, const OscMessage& message) {
  const auto& [path, argument] = message;
  const bool isRelease = argument == OscMessage::Argument(0.0);
  const auto loops = [&] { return model.desk().transport().value_or(TransportView{}).loops; };
  if (path == "/play" || path == "/stop") {
    if (!isRelease) model.desk().roll(path == "/play");
  } else if (path == "/position") {
    model.desk().seek(timeIn(argument));
  } else if (path == "/loop") {
    model.desk().setLoop(!isRelease, "", "");
  } else if (path == "/loop/start" || path == "/loop/end") {
    const bool isStart = path == "/loop/start";
    model.desk().setLoop(loops(), isStart ? timeIn(argument) : "", isStart ? "" : timeIn(argument));
  } else if (path == "/scene") {
    model.callScene(sceneIn(model.desk(), argument));
  } else if (path == "/scene/store") {
    model.desk().storeScene(sceneIn(model.desk(), argument), {});
  } else if (path == "/undo" || path == "/redo" || path == "/save") {
    if (!isRelease) path == "/undo" ? model.undo() : path == "/redo" ? model.redo() : void(model.desk().save());
  } else {
    return false;
  }
  return true;
}

std::vector<OscMessage> deskMessages(const SurfaceModel& model) {
  Desk& desk = model.desk();
  std::vector<OscMessage> messages;
  if (const auto now = desk.transport()) {
    messages = {{"/play", now->rolls ? 1 : 0},
                {"/position", now->position},
                {"/loop", now->loops ? 1 : 0},
                {"/loop/start", now->loopStart},
                {"/loop/end", now->loopEnd}};
  }
  for (const SceneView& scene : desk.scenes()) {
    if (scene.isCurrent) messages.push_back({"/scene", scene.name});
  }
  const auto levels = model.trackLevels();
  for (std::size_t track = 0; levels.size() > 2 && 2 * track < levels.size(); ++track) {
    messages.push_back({fmt::format("/track/{}/meter", asPathPart(desk.mixer().channels()[track].name)),
                        double{std::max(levels[2 * track], levels[2 * track + 1])}});
  }
  return messages;
}

}  // namespace trimpot::surface
