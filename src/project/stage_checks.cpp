#include "project/stage_checks.h"

#include <algorithm>
#include <set>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/input_file.h"
#include "project/options.h"

namespace trimpot {
namespace {

std::string afterPlace(const std::string& place, const std::string& what) {
  return place.empty() ? what : place + ": " + what;
}

// A plugin's parameters are checked once it is loaded.
void checkTarget(const Project& project, const Routing& routing, const Target& target,
                 std::span<const std::string> values) {
  const Track& track = project.tracks[routing.find(target.track)];
  if (target.plugin) {
    if (*target.plugin >= 0 && *target.plugin < std::ssize(track.chain)) return;
    fail<Code::outOfRange>("track {} has no plugin at place {}. It has {}, and places count from 0", quote(track.name),
                           *target.plugin, track.chain.size());
  }
  std::vector<std::string> names{"gain", "pan", "mute", "solo"};
  std::ranges::transform(track.sends, std::back_inserter(names), [](const Send& send) { return "send:" + send.to; });
  const auto name = fold(target.name);
  if (std::ranges::count(names, name, [](const std::string& each) { return fold(each); }) == 0) {
    fail<Code::unknownName>("track {} has no {}. Write {}, or name a plugin for its parameters", quote(track.name),
                            quote(target.name), quotedList(names));
  }
  for (const std::string& value : values)
    name == "pan" ? void(panOf(value)) : name == "mute" || name == "solo" ? void(switchOf(value)) : void(gainOf(value));
}

void checkScenes(const Project& project, const Routing& routing) {
  std::set<std::string> names;
  std::set<int> programs;
  for (const Scene& scene : project.scenes) {
    withPlace([&] { return placeOf(scene); },
              [&] {
                if (trim(scene.name).empty()) fail("{}", R"(a scene needs a "name")");
                if (!names.insert(fold(scene.name)).second) fail("another scene has this name. Give each its own");
                if (!scene.program) return;
                if (*scene.program < 0 || *scene.program > 127)
                  fail<Code::outOfRange>("a program goes from 0 to 127; {} is outside that", *scene.program);
                if (!programs.insert(*scene.program).second)
                  fail("another scene has the program {}. Give each its own", *scene.program);
              });
    for (const Scene::Value& value : scene.values)
      withPlace([&] { return placeOf(scene, value.place); },
                [&] { checkTarget(project, routing, value.target, {&value.text, 1}); });
  }
}

void checkSceneName(const Project& project, const std::string& name) {
  std::vector<std::string> names(project.scenes.size());
  std::ranges::transform(project.scenes, names.begin(), &Scene::name);
  if (std::ranges::any_of(names, [&](const std::string& each) { return fold(each) == fold(name); })) return;
  fail<Code::unknownName>("there is no scene {}. It has {}", quote(name), names.empty() ? "none" : quotedList(names));
}

void checkPasses(const Project& project) {
  if (project.passes.empty()) return;
  if (project.passes.back().rolls) fail("{}", R"(the last of the "passes" must have "stop", or they would never end)");
  for (const Track& track : project.tracks) {
    if (std::ranges::any_of(track.clips, [](const Clip& clip) { return !clip.audio.exists(); }))
      fail(R"(clips of MIDI cannot follow "passes". Give track {} its notes as "midi")", quote(track.name));
  }
}

}  // namespace

std::string placeOf(const Scene& scene, const std::string& within) {
  return afterPlace(within.empty() ? scene.place : within, "scene " + quote(scene.name));
}

std::string placeOf(const MidiControl& control) {
  return afterPlace(control.place, fmt::format("{} {}", control.isNote ? "note" : "cc", control.number));
}

void checkControl(const MidiControl& control) {
  const bool isRelative = control.encoder != MidiControl::Encoder::none;
  const int kinds = control.toggles + isRelative + (control.isWide || control.takesOver);
  if (control.number < 0 || control.number > 127) fail<Code::outOfRange>("its number goes from 0 to 127");
  if (control.channel < 0 || control.channel > 16)
    fail<Code::outOfRange>("a channel goes from 1 to 16; {} is outside that", control.channel);
  if (control.scene.empty() == control.target.name.empty()) fail("{}", R"(give it either a "parameter" or a "scene")");
  if (!control.scene.empty() &&
      (kinds > 0 || !control.range.empty() || control.target.plugin || !control.target.track.empty()))
    fail("a control that calls a scene has only its number and its channel. Leave the rest out");
  if (kinds > 1)
    fail("{}", R"(it is either a "toggle", "relative", or a fader with "bits" and "takeover". Choose one)");
  if (control.isNote && kinds > control.toggles) fail("{}", R"(a note is a switch. Leave out all but "toggle")");
  if (control.isWide && control.number > 31)
    fail("only controllers 0 to 31 have 14 bits. Give the one for the high bits");
}

void checkStage(const Project& project, const Routing& routing) {
  if (project.scenes.size() > limits::scenes || project.controls.size() > limits::midiControls ||
      project.passes.size() > limits::passes) {
    fail("a project holds up to {} scenes, {} controls and {} passes. Split it", limits::scenes, limits::midiControls,
         limits::passes);
  }
  checkScenes(project, routing);
  for (const MidiControl& control : project.controls) {
    withPlace([&] { return placeOf(control); },
              [&] {
                checkControl(control);
                control.scene.empty() ? checkTarget(project, routing, control.target, control.range)
                                      : checkSceneName(project, control.scene);
              });
  }
  withPlace([&] { return project.file; }, [&] { checkPasses(project); });
}

}  // namespace trimpot
