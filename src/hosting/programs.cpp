#include "hosting/programs.h"

#include <algorithm>

#include "base/text.h"
#include "hosting/condition.h"

namespace trimpot {
namespace {

const Program* programWith(std::span<const Program> programs, std::string Program::* field, const std::string& name) {
  auto found = std::ranges::find(programs, name, field);
  if (found == programs.end())
    found = std::ranges::find(programs, fold(name), [&](const Program& program) { return fold(program.*field); });
  return found == programs.end() ? nullptr : &*found;
}

[[noreturn]] void failNoProgram(const Plugin& plugin, std::span<const Program> programs, const std::string& name) {
  std::vector<std::string> names, lastParts;
  for (const Program& program : programs) {
    names.push_back(program.name);
    lastParts.push_back(program.name.substr(program.name.rfind('/') + 1));
  }
  auto near = closest(name, names);
  if (near.empty()) {
    near = closest(name.substr(name.rfind('/') + 1), lastParts);
    for (auto& part : near) part = names[std::ranges::find(lastParts, part) - lastParts.begin()];
  }
  fail("{}: {} has no program \"{}\". {}", option("program"), plugin.info().name, name,
       near.empty() ? "It has " + quotedList(names) : "Did you mean " + quotedList(near) + "?");
}

const Program& programNamed(const Plugin& plugin, std::span<const Program> programs, const std::string& name) {
  if (const Program* listed = programWith(programs, &Program::name, name)) return *listed;
  std::vector<const Program*> meant;
  const auto ending = '/' + fold(name);
  for (const Program& program : programs) {
    if (fold(program.name).ends_with(ending)) meant.push_back(&program);
  }
  const Program* own = programWith(programs, &Program::ownName, name);
  if (own && std::ranges::count(meant, own) == 0) meant.push_back(own);
  if (meant.empty()) failNoProgram(plugin, programs, name);
  if (meant.size() == 1) return *meant.front();

  std::vector<std::string> names;
  names.reserve(meant.size());
  for (const Program* program : meant) names.push_back(program->name);
  // The first is taken only if it is the first both by the names of files and by the plugin's own names.
  if (own != meant.front()) {
    fail("{}: \"{}\" may mean {} programs of {}. Write {}", option("program"), name, names.size(), plugin.info().name,
         quotedList(names));
  }
  plugin.context().warn(
      {Code::ambiguousName, say("{}: \"{}\" may mean {} programs of {}, and the first is used. To choose, write {}",
                                option("program"), name, names.size(), plugin.info().name, quotedList(names))});
  return *own;
}

void loadAndSettle(PluginInstance& instance, const Program& program) {
  instance.plugin().loadProgram(program);
  instance.idle();
  instance.settle();
}

// Dexed ignores a change of program for two seconds after it has been given a state.
void loadProgramStep(PluginInstance& instance, const Program& program) {
  constexpr double patience = 2.5;
  constexpr int pauseMilliseconds = 100;
  Plugin& plugin = instance.plugin();
  if (plugin.value(program.parameter) == program.value) return loadAndSettle(instance, program);
  const Condition before = conditionOf(plugin);
  for (const double end = secondsNow() + patience; secondsNow() < end;) {
    loadAndSettle(instance, program);
    if (conditionOf(plugin) != before) return;
    plugin.context().loop.runOnce(pauseMilliseconds);
  }
  plugin.context().warn({Code::presetChangedNothing,
                         say("{}: \"{}\" changed nothing in {}. It is an empty slot, or the sound that the plugin had",
                             option("program"), program.name, plugin.info().name)});
}

}  // namespace

void chooseProgram(PluginInstance& instance, const std::string& name) {
  Plugin& plugin = instance.plugin();
  auto programs = plugin.programs();
  // The user may have saved it since they were listed.
  const auto isMeant = [ending = '/' + fold(name)](const Program& each) {
    return ('/' + fold(each.name)).ends_with(ending) || '/' + fold(each.ownName) == ending;
  };
  if (std::ranges::none_of(programs, isMeant) && plugin.forgetPrograms()) programs = plugin.programs();
  if (programs.empty())
    fail("{} {}: {} has no factory programs. Use {}", option("program"), name, plugin.info().name, option("preset"));
  const Program& program = programNamed(plugin, programs, name);
  if (program.location.empty() && program.key.empty()) return loadProgramStep(instance, program);
  instance.tellRate();  // As for any other preset.
  loadAndSettle(instance, program);
}

}  // namespace trimpot
