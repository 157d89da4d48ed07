// The plugins in REAPER's chains, track templates, projects and libraries of presets.
#include <algorithm>

#include "base/fail.h"
#include "base/text.h"
#include "interchange/presets/readers.h"
#include "interchange/reaper/plugin_chunk.h"

namespace trimpot::presets {
namespace {

using reaper::Line;

void readReaperVst(const Line& stored, bool isVst3, ForeignSound& sound) {
  const auto bytes = stored.bytes();
  const auto block = reaper::parseVstBlock(bytes);
  using reaper::valuesMark;
  if (!isVst3) sound.code = block.code;
  if (block.payload.starts_with(valuesMark)) {
    sound.form = ForeignSound::Form::values;
    sound.values = valuesFrom(block.payload.substr(valuesMark.size()), false);
  } else if (isVst3) {
    sound.form = ForeignSound::Form::state;
    sound.format = "vst3";
    sound.state = reaper::vst3StateIn(block.payload);
  } else {
    sound.state.main = block.payload;
  }
}

[[noreturn]] void failReaperKind(std::string_view kind) {
  fail("it was saved from a plugin of the kind {}. In REAPER, save a chain with the VST3", nameFrom(kind));
}

void readReaperPlugin(const Line& plugin, ForeignSound& sound) {
  if (plugin.key == "CLAP") {
    sound.form = ForeignSound::Form::state;
    sound.format = "clap";
    sound.pluginId = nameFrom(plugin.text(1));
    sound.state.main = plugin["STATE"].bytes();
    return;
  }
  if (plugin.key != "VST") failReaperKind(plugin.key);
  sound.pluginId = reaper::classIdOf(plugin);
  if (!sound.pluginId.empty()) sound.format = "vst3";
  readReaperVst(plugin, !sound.pluginId.empty(), sound);
}

// What the lines after a plugin's own add to it.
void noteExtra(const Line& line, ForeignSound& sound) {
  const char* extra = line.key == "WET" && line.value(0, 1) != 1          ? "its wet level"
                      : line.key == "PARMENV" || line.key == "PROGRAMENV" ? "its automation"
                                                                          : nullptr;
  if (extra && std::ranges::count(sound.leftOut, extra) == 0) sound.leftOut.emplace_back(extra);
}

void readReaperChain(const Line& chain, const std::string& track, Preset& preset) {
  const auto count = std::ranges::count_if(chain.lines, reaper::isDevice);
  const std::size_t first = preset.sounds.size();
  bool isBypassed = false;
  for (const Line& line : chain.lines) {
    if (line.key == "BYPASS") isBypassed = line.whole(0) != 0;
    if (!reaper::isDevice(line)) {
      if (preset.sounds.size() > first) noteExtra(line, preset.sounds.back());
      continue;
    }
    ForeignSound sound{.name = track, .pluginName = reaper::titleOf(line).name};
    if (sound.pluginName.empty()) sound.pluginName = nameFrom(line.key);
    if (count > 1)
      sound.leftOut.push_back(count == 2 ? "the other plugin of its chain"
                                         : fmt::format("the {} other plugins of its chain", count - 1));
    if (std::exchange(isBypassed, false)) sound.leftOut.emplace_back("that it is bypassed");
    addSound(preset, std::move(sound), [&](ForeignSound& added) { readReaperPlugin(line, added); });
  }
}

void findReaperChains(const Line& chunk, std::string track, Preset& preset) {
  if (chunk.key == "TRACK") track = nameFrom(chunk["NAME"].text(0));
  if (chunk.key == "MASTERFXLIST") return readReaperChain(chunk, "Master", preset);
  if (chunk.key.starts_with("FXCHAIN") || chunk.key == "TAKEFX") return readReaperChain(chunk, track, preset);
  for (const Line& line : chunk.lines) {
    if (line.isChunk) findReaperChains(line, track, preset);
  }
}

void readReaperLibrary(const Line& library, Preset& preset) {
  const reaper::PluginTitle title = reaper::titleOf(library);
  for (const Line& line : library.lines) {
    if (line.key != "PRESET") continue;
    addSound(preset, {.name = nameFrom(line.text(0)), .pluginName = title.name}, [&](ForeignSound& sound) {
      if (!title.kind.starts_with("VST")) failReaperKind(title.kind.empty() ? "JS" : title.kind);
      readReaperVst(line, title.kind.starts_with("VST3"), sound);
    });
  }
}

}  // namespace

std::optional<Preset> parseReaper(std::string_view text, const std::string& source) {
  const auto start = trim(reaper::withoutHeader(text));
  const auto first = start.substr(0, start.find_first_of(" \t\n"));
  // A patch in XML may start with the same words.
  const bool isXml = start.substr(0, start.find('\n')).find("=\"") != std::string_view::npos || start.ends_with("/>");
  const bool isBareChain = first == "BYPASS" || first == "REQUIRED_CHANNELS" || first == "SHOW" || first == "WNDRECT" ||
                           (!isXml && (first == "<VST" || first == "<CLAP" || first == "<JS"));
  Preset preset{.kind = first == "<REAPER_PRESET_LIBRARY"    ? "a REAPER preset library"
                        : first == "<REAPER_PROJECT"         ? "a REAPER project"
                        : first == "<TRACK" && !isXml        ? "a REAPER track template"
                        : first == "<FXCHAIN" || isBareChain ? "a REAPER chain"
                                                             : ""};
  if (preset.kind.empty()) return {};
  const Line file = reaper::parseLines(text, source);
  withPlace([&] { return source; },
            [&] {
              for (const Line& line : file.lines) {
                if (line.key == "REAPER_PRESET_LIBRARY") readReaperLibrary(line, preset);
              }
              isBareChain ? readReaperChain(file, {}, preset) : findReaperChains(file, {}, preset);
              if (preset.sounds.empty())
                fail("this is {} that holds no plugin. Give one that was saved with the plugin", preset.kind);
            });
  return preset;
}

}  // namespace trimpot::presets
