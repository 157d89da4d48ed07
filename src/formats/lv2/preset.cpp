#include "formats/lv2/preset.h"

#include <lv2/presets/presets.h>
#include <lv2/state/state.h>

#include <map>

#include "base/input_limits.h"
#include "base/text.h"
#include "formats/lv2/module.h"
#include "formats/lv2/turtle.h"
#include "formats/lv2/world.h"
#include "io/input_file.h"
#include "platform/output_file.h"
#include "platform/plugin_places.h"

namespace trimpot::lv2 {
namespace {

struct Listed {
  bool isPreset = false, hasValues = false;
  std::string plugin, file;
};

Listed presetIn(const std::string& turtle) {
  std::map<std::string, Listed> subjects;
  readTurtle(turtle, [&](const Statement& statement) {
    const auto& [subject, predicate, object] = statement;
    if (predicate == rdfType && object == LV2_PRESETS__Preset) subjects[subject].isPreset = true;
    if (predicate == LV2_CORE__appliesTo) subjects[subject].plugin = object;
    if (predicate == LILV_NS_RDFS "seeAlso") subjects[subject].file = pathInUri(object);
    if (predicate == LV2_CORE__port || predicate == LV2_STATE__state) subjects[subject].hasValues = true;
  });
  std::vector<Listed> presets;
  for (auto& [subject, listed] : subjects) {
    if (listed.isPreset) presets.push_back(std::move(listed));
  }
  if (presets.empty()) fail("this is Turtle, but holds no LV2 preset. Give a preset's bundle, or the file in it");
  if (presets.size() > 1) {
    fail("this holds {} presets. Put its bundle in LV2_PATH, and choose one with {}", presets.size(),
         option("program"));
  }
  return presets.front();
}

std::string turtleString(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : printable(validUtf8(text))) (c == '"' || c == '\\' ? quoted += '\\' : quoted) += c;
  return quoted + '"';
}

void writeText(const std::filesystem::path& path, const std::string& text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace

std::optional<Preset> parsePreset(std::string_view bytes) {
  if (!startsLikeTurtle(bytes)) return {};
  const Listed listed = presetIn(baseLineFor("preset.ttl") + std::string(bytes));
  if (listed.plugin.empty()) fail("this LV2 preset does not say which plugin it applies to. Add its lv2:appliesTo");
  if (!listed.hasValues && !listed.file.empty())
    fail("this only lists a preset. Give its bundle, or {}", printable(listed.file));
  return Preset{.format = formatName, .pluginId = printable(validUtf8(listed.plugin)), .state = {std::string(bytes)}};
}

std::string presetFileIn(const std::string& bundle) {
  auto manifest = bundle + "/manifest.ttl";
  const auto text = baseLineFor(manifest) + readWholeFile(manifest, limits::presetBytes, "a manifest");
  const Listed listed = withPlace([&] { return manifest; }, [&] { return presetIn(text); });
  return listed.hasValues || listed.file.empty() ? manifest : listed.file;
}

void writeBundle(const Preset& preset, const std::string& bundle) {
  const std::filesystem::path folder(bundle);
  constexpr const char* stateFile = "state.ttl";
  const auto entries = entriesOf(folder);
  const auto isOurs = [&](const auto& entry) {
    return entry.filename() == stateFile || entry.filename() == "manifest.ttl";
  };
  if (!entries.empty() && (entries.size() != 2 || !std::ranges::all_of(entries, isOurs))) {
    fail("{}: this folder holds other things than a preset of trimpot's, so it is left as it is. Give another name",
         bundle);
  }
  std::error_code error;
  std::filesystem::create_directory(folder, error);
  if (error) fail<Code::unwritable>("{}: cannot be made: {}. Choose another path", bundle, error.message());

  auto name = folder.stem();
  if (name.extension() == ".preset") name = name.stem();
  const auto label = fmt::format("<{}> {}", rdfsLabel, turtleString(name));
  writeText(folder / stateFile, fmt::format("{}\n<> {} .\n", preset.state.main, label));
  writeText(folder / "manifest.ttl",
            fmt::format("<{0}> a <{1}> ;\n  <{2}> <{3}> ;\n  {4} ;\n  <{5}> <{0}> .\n", stateFile, LV2_PRESETS__Preset,
                        LV2_CORE__appliesTo, preset.pluginId, label, LILV_NS_RDFS "seeAlso"));
}

}  // namespace trimpot::lv2
