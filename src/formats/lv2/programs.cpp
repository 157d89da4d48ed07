// A plugin's programs are the presets that apply to it, in its own bundle and in the other installed ones.
#include <lv2/presets/presets.h>

#include <set>

#include "base/input_limits.h"
#include "formats/lv2/lv2_plugin.h"
#include "formats/lv2/turtle.h"
#include "formats/program_names.h"
#include "io/input_file.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"

namespace trimpot::lv2 {
namespace {

void addPresets(const World& world, const std::string& plugin, const std::string& bundle,
                std::vector<Program>& programs) {
  const auto first = std::ssize(programs);
  for (const Node& preset : world.subjects(LV2_CORE__appliesTo, world.uri(plugin).get())) {
    if (!lilv_node_is_uri(preset.get()) || !contains(world.objects(preset.get(), rdfType), LV2_PRESETS__Preset))
      continue;
    const auto uri = textOf(preset.get());
    if (std::ranges::count(programs, uri, &Program::key) > 0) continue;
    if (!world.object(preset.get(), rdfsLabel)) lilv_world_load_resource(world.get(), preset.get());
    const auto label = textOf(world.object(preset.get(), rdfsLabel).get());
    const auto name = label.empty() ? uri.substr(uri.find_last_of("#/") + 1) : label;
    const Node bank = world.object(preset.get(), LV2_PRESETS__bank);
    const auto folder = bank ? textOf(world.object(bank.get(), rdfsLabel).get()) : "";
    programs.push_back({.name = inFolder(folder, name), .location = bundle, .key = uri, .ownName = name});
  }
  std::ranges::stable_sort(programs.begin() + first, programs.end(), {}, &Program::ownName);
}

// Quicker than lilv, and quiet about a damaged bundle that is another plugin's.
bool hasPresetsFor(const std::string& bundle, const std::string& plugin) {
  const auto path = bundle + "/manifest.ttl";
  bool applies = false;
  try {
    const auto text = pathExists(path) ? readWholeFile(path, 64 * limits::megabyte, "a manifest") : "";
    if (text.find("ext/presets") == std::string::npos) return false;
    readTurtle(baseLineFor(path) + text, [&](const Statement& statement) {
      applies = applies || (statement.object == plugin && statement.predicate == LV2_CORE__appliesTo);
    });
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
  }
  return applies;
}

}  // namespace

std::vector<Program> Lv2Plugin::programs() {
  if (programs_) return *programs_;
  auto& programs = programs_.emplace();
  addPresets(world, info().id, {}, programs);
  auto folders = foldersInVariable(format().traits.pathVariable);
  std::ranges::move(format().standardFolders(), std::back_inserter(folders));
  std::set seen{fileIdentity(info().path)};
  for (const auto& folder : folders) {
    for (const auto& entry : entriesOf(folder)) {
      std::error_code error;
      const std::string bundle = std::filesystem::absolute(entry, error);
      if (seen.insert(fileIdentity(bundle)).second && hasPresetsFor(bundle, info().id)) {
        addPresets(World(bundle), info().id, bundle, programs);
      }
    }
  }
  numberRepeatedNames(programs);
  return programs;
}

void Lv2Plugin::loadProgram(const Program& program) {
  const auto guard = busy("loading a preset");
  std::optional<World> other;
  const World& source = program.location.empty() ? world : other.emplace(program.location);
  const Node preset = source.uri(program.key);
  const bool isRead = lilv_world_load_resource(source.get(), preset.get()) >= 0;
  const bool holdsValues = source.object(preset.get(), LV2_CORE__port) || source.object(preset.get(), LV2_STATE__state);
  const LoadedState state(isRead && holdsValues ? lilv_state_new_from_world(source.get(), &urids.map, preset.get())
                                                : nullptr);
  if (!state)
    fail("{}: the preset \"{}\" of {} holds nothing that can be read. Choose another", program.key, program.name,
         info().name);
  restorePorts(*state);
  if (!restoreProperties(*state))
    fail<Code::refused>("{} refused its program \"{}\". Choose another", info().name, program.name);
}

}  // namespace trimpot::lv2
