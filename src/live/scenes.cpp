#include "live/scenes.h"

#include "base/input_limits.h"
#include "base/text.h"
#include "io/input_file.h"
#include "plugin/stand_ins.h"
#include "project/stage_checks.h"

namespace trimpot::live {
namespace {

void requireMidiProgram(std::optional<int> program) {
  if (program && (*program < 0 || *program > 127))
    fail<Code::outOfRange>("a program goes from 0 to 127; {} is outside that", *program);
}

}  // namespace

Scenes::Scenes(Rig& rig, std::span<const Scene> written) : rig_(rig) {
  for (const Scene& scene : written) {
    auto& values = entries_.emplace_back(Entry{scene}).values;
    for (const Scene::Value& each : scene.values) {
      withPlace([&] { return placeOf(scene, each.place); },
                [&] {
                  const auto address = rig.find(each.target);
                  values.push_back({address, rig.read(address, each.text), rig.canGlide(address, each.text)});
                });
    }
  }
}

std::vector<surface::SceneView> Scenes::views() const {
  std::vector<surface::SceneView> all(entries_.size());
  std::ranges::transform(entries_, all.begin(), [&](const Entry& each) {
    return surface::SceneView{each.scene.name, each.scene.program, each.scene.name == current_};
  });
  return all;
}

bool Scenes::has(const std::string& name) const {
  return std::ranges::any_of(entries_,
                             [folded = fold(name)](const Entry& each) { return fold(each.scene.name) == folded; });
}

std::vector<Scenes::Entry>::iterator Scenes::find(const std::string& name) {
  const auto found = std::ranges::find(entries_, fold(name), [](const Entry& each) { return fold(each.scene.name); });
  if (found != entries_.end()) return found;
  std::vector<std::string> names(entries_.size());
  std::ranges::transform(entries_, names.begin(), [](const Entry& each) { return each.scene.name; });
  fail<Code::unknownName>("there is no scene {}. {}", quote(name),
                          names.empty() ? "Store one first" : "Write " + quotedList(names));
}

surface::Undo Scenes::call(const std::string& name) {
  const Entry& entry = *find(name);
  std::vector<Rig::Value> moves;
  surface::Undo before;
  std::set<std::size_t> withProgram;
  for (const Rig::Value& each : entry.values) {
    if (const Parameter* parameter = rig_.parameter(each.address); parameter && parameter->flags.program)
      withProgram.insert(each.address.plugin);
  }
  for (Rig::Value move : entry.values) {
    if (!rig_.parameter(move.address)) continue;
    const Normalized now = rig_.value(move.address);
    const bool isKnown = !withProgram.contains(move.address.plugin);
    if (isKnown && std::abs(now.value - move.value.value) < 1e-7 && !rig_.followsLane(move.address)) continue;
    move.glides = move.glides && isKnown;
    moves.push_back(move);
    before.emplace_back(move.address, now);
  }
  rig_.setAndHold(moves, true);
  current_ = entry.scene.name;
  return before;
}

void Scenes::remove(const std::string& name) {
  entries_.erase(find(name));
  hasChanged_ = true;
}

void Scenes::setProgram(const std::string& name, std::optional<int> program) {
  requireMidiProgram(program);
  const auto own = find(name);
  for (Entry& other : entries_) {
    if (program && other.scene.program == program) other.scene.program.reset();
  }
  own->scene.program = program;
  hasChanged_ = true;
}

void Scenes::store(const std::string& name, std::optional<int> program) {
  if (trim(name).empty() || name.size() > limits::textBytes)
    fail("a scene needs a name, of up to {} bytes", limits::textBytes);
  requireMidiProgram(program);
  if (!has(name) && entries_.size() == limits::scenes)
    fail("a project holds up to {} scenes. Remove one", limits::scenes);
  Entry& entry = has(name) ? *find(name) : entries_.emplace_back(Entry{{std::string(trim(name))}});
  entry.scene.values.clear();
  entry.values.clear();
  const auto add = [&](Rig::Address address) {
    const auto& flags = rig_.parameter(address)->flags;
    if (!flags.readOnly && !flags.program && !rig_.followsLane(address))
      entry.values.push_back({address, rig_.value(address), rig_.canGlide(address)});
  };
  const auto& mixer = rig_.mixer().map();
  for (const Parameter& parameter : mixer.parameters()) {
    if (mixer.knob(parameter.id).kind != surface::MixerMap::Kind::solo) add({Rig::Address::mixer, parameter.id});
  }
  for (std::size_t i = 0; i < rig_.plugins().size(); ++i) {
    Plugin& plugin = rig_.plugins()[i].plugin();
    for (const Parameter& parameter : visibleParameters(plugin.parameters(), plugin.noteInput()))
      add({i, parameter.id});
  }
  current_ = entry.scene.name;
  hasChanged_ = true;
  if (program) setProgram(current_, program);
}

std::vector<Scene> Scenes::written() {
  // Finding the text that gives a value takes a search, which a plugin of thousands is spared.
  constexpr std::size_t mostTexts = 200;
  std::vector<Scene> all;
  all.reserve(entries_.size());
  for (auto& [scene, values] : entries_) {
    for (const auto& [address, value, glides] : scene.values.empty() ? values : std::span<Rig::Value>()) {
      if (!rig_.parameter(address)) continue;
      const bool isLarge = address.plugin != Rig::Address::mixer &&
                           rig_.plugins()[address.plugin].plugin().parameters().size() > mostTexts;
      scene.values.push_back(
          {rig_.targetOf(address), isLarge ? fmt::format("norm:{}", value.value) : rig_.exactText(address, value)});
    }
    all.push_back(scene);
  }
  return all;
}

}  // namespace trimpot::live
