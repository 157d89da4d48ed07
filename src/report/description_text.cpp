#include "report/description_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/table.h"
#include "base/text.h"

namespace trimpot {
namespace {

using Entry = Description::Entry;

std::string someOf(std::vector<std::string> items, std::size_t most) {
  if (const auto count = items.size(); count > most + 1) {
    items.resize(most);
    items.push_back(fmt::format("… {} more", count - most));
  }
  return joined(items);
}

// "1-4, 10"
std::string channelRanges(unsigned bits) {
  std::vector<std::string> ranges;
  const auto channels = midiChannelsOf(bits);
  for (std::size_t first = 0, last = 0; first < channels.size(); first = ++last) {
    while (last + 1 < channels.size() && channels[last + 1] == channels[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(channels[first])
                                   : fmt::format("{}-{}", channels[first], channels[last]));
  }
  return joined(ranges);
}

std::string rangeOf(const Entry& entry) {
  const bool areWords = std::ranges::any_of(entry.choices, [](const std::string& choice) {
    return choice.find_first_not_of("0123456789+-. ") != std::string::npos;
  });
  return areWords ? someOf(entry.choices, 8) : entry.minShown + " … " + entry.maxShown;
}

// Only what is not as usual.
std::string remarksOn(const ParameterFlags& flags) {
  auto words = wordsOf(flags);
  std::erase_if(words, [](const std::string& word) { return word == "automatable" || word == "list"; });
  if (!flags.automatable && !flags.readOnly) words.insert(words.begin(), "not automatable");
  return joined(words);
}

std::string parameterTable(const Description& description) {
  // JUCE and DPF declare a parameter for every controller on every channel, which would bury the real ones.
  std::set<ParamId> standIns;
  for (const auto& mapping : description.noteInput.mappings) standIns.insert(mapping.parameter);
  std::vector<std::string> order{""};
  std::map<std::string, std::vector<const Entry*>> groups{{"", {}}};
  std::size_t leftOut = 0;
  for (const Entry& entry : description.parameters) {
    const Parameter& parameter = entry.parameter;
    if (parameter.flags.hidden ||
        (standIns.size() > 256 && !parameter.flags.automatable && standIns.contains(parameter.id))) {
      ++leftOut;
      continue;
    }
    if (!groups.contains(parameter.group)) order.push_back(parameter.group);
    groups[parameter.group].push_back(&entry);
  }
  if (leftOut == description.parameters.size()) return "\nIt has no parameters to set.\n";
  // DPF's CLAP gives each parameter a group of its own, which is no use as a heading.
  const bool asColumn = order.size() > 1 && std::ranges::all_of(groups, [](auto& group) {
                          return group.first.empty() || group.second.size() == 1;
                        });
  Table table;
  table.add({"Id", "Parameter", "Value", "Range", asColumn ? "Group" : "", ""});
  for (const auto& group : order) {
    if (!group.empty() && !asColumn) table.addHeading(group);
    for (const Entry* entry : groups[group]) {
      table.add({std::to_string(raw(entry->parameter.id)), entry->parameter.name, entry->shown, rangeOf(*entry),
                 asColumn ? group : "", remarksOn(entry->parameter.flags)});
    }
  }
  return '\n' + table.text() + (leftOut ? fmt::format("{} hidden or MIDI-only; --json lists them.\n", leftOut) : "");
}

std::string busList(const std::vector<Bus>& buses) {
  std::vector<std::string> items;
  for (const Bus& bus : buses) {
    const auto width = bus.channels == 1   ? "mono"
                       : bus.channels == 2 ? "stereo"
                                           : fmt::format("{} channels", bus.channels);
    items.push_back(fmt::format("{} ({}{}{})", bus.name, width, bus.isMain ? "" : ", extra",
                                bus.midiChannels ? ", from MIDI channels " + channelRanges(bus.midiChannels) : ""));
  }
  return items.empty() ? "none" : joined(items);
}

void addNoteInput(Table& facts, const NoteInput& input) {
  if (!input.exists()) return;
  facts.add({"Notes", input.takesNotes && input.takesMidi ? "as events or MIDI"
                      : input.takesNotes                  ? "as events"
                                                          : "as MIDI"});
  std::vector<std::string> names, physical;
  for (const auto& expression : input.expressions) names.push_back(expression.name);
  for (std::size_t i = 0; i < dimensionNames.size(); ++i) {
    for (const auto& expression : input.expressions) {
      if (input.physical[i] == expression.id)
        physical.push_back(fmt::format("{} → {}", dimensionNames[i], expression.name));
    }
  }
  if (!names.empty()) facts.add({"Expressions", joined(names)});
  if (!physical.empty()) facts.add({"MPE", joined(physical)});
}

std::string mappingTable(const Description& description) {
  std::map<ParamId, std::string> names;
  for (const Entry& entry : description.parameters) names[entry.parameter.id] = entry.parameter.path();
  std::map<std::pair<int, ParamId>, unsigned> channels;
  for (const auto& mapping : description.noteInput.mappings)
    channels[{mapping.number, mapping.parameter}] |= 1U << mapping.channel;
  if (channels.empty()) return {};
  if (channels.size() > 64)
    return fmt::format("\n{} MIDI controllers are mapped; --json lists them.\n", description.noteInput.mappings.size());
  Table table;
  table.add({"MIDI", "Channels", "Moves"});
  for (const auto& [key, bits] : channels)
    table.add({controllerName(key.first), channelRanges(bits), names[key.second]});
  return '\n' + table.text();
}

}  // namespace

std::string toText(const Description& description) {
  const PluginInfo& plugin = description.plugin;
  Table facts;
  facts.add({"Plugin", fmt::format("{} ({})", trim(plugin.name + ' ' + plugin.version), plugin.format)});
  if (!plugin.vendor.empty()) facts.add({"Vendor", plugin.vendor});
  facts.add({"Path", plugin.path});
  facts.add({"Inputs", busList(description.buses.inputs)});
  facts.add({"Outputs", busList(description.buses.outputs)});
  facts.add({"Latency", fmt::format("{} samples", description.latency)});
  if (description.tail != 0)
    facts.add({"Tail", description.tail < 0 ? "endless" : fmt::format("{} samples", description.tail)});
  if (!description.programs.empty()) facts.add({"Programs", someOf(description.programs, 12)});
  for (const auto& [name, symbol, path] : description.files) {
    facts.add({"File", fmt::format("{} ({}): {}", name, symbol, path.empty() ? "none" : path)});
  }
  addNoteInput(facts, description.noteInput);
  return facts.text() + parameterTable(description) + mappingTable(description);
}

std::string parametersText(const Description& description) { return parameterTable(description); }

std::string controllerName(int number) {
  if (number == MidiMapping::pressure) return "pressure";
  if (number == MidiMapping::bend) return "pitch bend";
  return number == MidiMapping::program ? "program change" : fmt::format("CC {}", number);
}

std::vector<int> midiChannelsOf(unsigned bits) {
  std::vector<int> channels;
  for (int channel = 0; channel < 16; ++channel) {
    if (bits >> channel & 1U) channels.push_back(channel + 1);
  }
  return channels;
}

}  // namespace trimpot
