#include "interchange/presets/preset_reader.h"

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "formats/preset_file.h"
#include "interchange/presets/readers.h"
#include "interchange/project_json.h"
#include "io/input_file.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "plugin/format.h"
#include "project/plugin_spec.h"

namespace trimpot {
namespace {

// Before the bytes of `raw:FILE`. Pickles hold it.
constexpr std::string_view rawStateMagic = "\x89trimpot-raw\r\n\x1a";

std::optional<Preset> parseBinaryPreset(std::string_view bytes) {
  if (bytes.empty() || bytes == rawStateMagic) fail("the file is empty. Save the preset again, or fetch another copy");
  if (bytes.starts_with(rawStateMagic)) {
    const State state{std::string(bytes.substr(rawStateMagic.size()))};
    return Preset{.kind = "a raw state", .sounds = {{ForeignSound::Form::raw, state}}};
  }
  for (const auto parse : {parseIfPreset, presets::parseVst2, presets::parseNks, presets::parseSysex,
                           presets::parseBinaryAudioUnit, presets::parsePackedAbleton}) {
    if (auto preset = parse(bytes)) return preset;
  }
  return {};
}

// Empty if the bytes are not text.
std::string presetTextIn(std::string_view bytes, const std::string& source) {
  if (bytes.size() > limits::presetTextBytes) {
    fail(
        "{}: this is no binary preset that trimpot can read, and one of text may be up to {} MB. Check that it is the "
        "right file",
        source, limits::presetTextBytes / limits::megabyte);
  }
  // Some plugins end their text as C does.
  if (const auto zero = bytes.find('\0'); bytes.find_first_not_of('\0', zero) == std::string_view::npos)
    bytes = bytes.substr(0, zero);
  try {
    return decodeText(bytes, source);
  } catch (const InputError&) {
    return {};
  }
}

// `live -p PLUGIN --save state.json` writes a project, which stands for that plugin's preset too.
std::string presetOfSavedChain(const std::string& bytes, const std::string& path) {
  if (!bytes.starts_with("{\n  \"project\": ")) return {};
  const Project project = parseProjectJson(bytes, path, fs::path(path).parent_path());
  for (const Track& track : project.tracks) {
    if (!track.chain.empty()) return track.chain.back().presetFile;
  }
  return {};
}

}  // namespace

std::string readPresetBytes(const std::string& given) {
  if (given.starts_with(rawPresetPrefix) && !pathExists(given)) {
    const auto path = given.substr(rawPresetPrefix.size());
    if (path.empty()) fail("{}: no file follows. Write {}FILE", given, rawPresetPrefix);
    return std::string(rawStateMagic) + readWholeFile(path, limits::presetBytes, "a preset");
  }
  std::string path = given;
  for (const PluginFormat* format : pluginFormats()) {
    if (auto inside = isFolder(path) ? format->presetInBundle(path) : ""; !inside.empty()) path = std::move(inside);
  }
  auto bytes = readWholeFile(path, limits::presetBytes, "a preset");
  if (const auto inside = presetOfSavedChain(bytes, path); !inside.empty())
    bytes = readWholeFile(path = inside, limits::presetBytes, "a preset");
  for (const PluginFormat* format : pluginFormats()) format->anchorPreset(bytes, path);
  return bytes;
}

Preset readPreset(const std::string& path) { return parseAnyPreset(readPresetBytes(path), path); }

void refuseSavingOver(const std::string& input, const std::string& output) {
  const auto path = input.substr(input.starts_with(rawPresetPrefix) ? rawPresetPrefix.size() : 0);
  if (path.empty() || path == "-" || !isSameFile(path, output)) return;
  if (const auto kind = readPreset(input).kind; !kind.empty())
    fail("{}: this is {}, which trimpot reads but does not write. Save to another file", output, kind);
}

Preset parseAnyPreset(std::string_view bytes, const std::string& source) {
  const auto place = [&] { return source; };
  if (auto preset = withPlace(place, [&] { return parseBinaryPreset(bytes); })) return std::move(*preset);
  const auto text = presetTextIn(bytes, source);
  if (auto preset = presets::parseReaper(text, source)) return std::move(*preset);
  return withPlace(place, [&] {
    if (auto preset = presets::parseDocument(text)) return std::move(*preset);
    fail("this is not a preset that trimpot can read. If it is the plugin's state as it is, write {} before its path",
         rawPresetPrefix);
  });
}

}  // namespace trimpot
