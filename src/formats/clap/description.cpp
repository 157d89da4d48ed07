#include "formats/clap/description.h"

#include "base/text.h"

namespace trimpot::clap {
namespace {

ParameterFlags flagsOf(clap_param_info_flags flags) {
  const auto has = [&](std::uint32_t flag) { return (flags & flag) != 0; };
  return {.automatable = has(CLAP_PARAM_IS_AUTOMATABLE),
          .readOnly = has(CLAP_PARAM_IS_READONLY),
          .hidden = has(CLAP_PARAM_IS_HIDDEN),
          .bypass = has(CLAP_PARAM_IS_BYPASS),
          .list = has(paramIsEnum),
          .periodic = has(CLAP_PARAM_IS_PERIODIC),
          .modulatable = has(CLAP_PARAM_IS_MODULATABLE),
          .requiresProcess = has(CLAP_PARAM_REQUIRES_PROCESS),
          .automation = {has(CLAP_PARAM_IS_AUTOMATABLE_PER_NOTE_ID), has(CLAP_PARAM_IS_AUTOMATABLE_PER_KEY),
                         has(CLAP_PARAM_IS_AUTOMATABLE_PER_CHANNEL), has(CLAP_PARAM_IS_AUTOMATABLE_PER_PORT)},
          .modulation = {has(CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID), has(CLAP_PARAM_IS_MODULATABLE_PER_KEY),
                         has(CLAP_PARAM_IS_MODULATABLE_PER_CHANNEL), has(CLAP_PARAM_IS_MODULATABLE_PER_PORT)}};
}

std::string groupOf(const clap_param_info_t& info) {
  auto group = std::string(trim(textIn(info.module)));
  while (group.ends_with('/')) group.pop_back();
  return group.substr(std::min(group.find_first_not_of('/'), group.size()));
}

}  // namespace

std::vector<Parameter> parametersOf(const Callbacks& callbacks, Ranges& ranges) {
  const auto* params = callbacks.extension<clap_plugin_params_t>(CLAP_EXT_PARAMS);
  std::vector<Parameter> parameters;
  ranges.clear();
  for (std::uint32_t i = 0, count = params ? params->count(callbacks.plugin) : 0; i < count; ++i) {
    clap_param_info_t info{};
    if (!params->get_info(callbacks.plugin, i, &info)) continue;
    Range range{info.min_value, info.max_value, false, info.cookie};
    const double steps = std::trunc(info.max_value) - std::trunc(info.min_value);
    if ((info.flags & (CLAP_PARAM_IS_STEPPED | CLAP_PARAM_IS_BYPASS)) && steps >= 1 && steps < INT32_MAX) {
      range = {std::trunc(info.min_value), std::trunc(info.max_value), true, info.cookie};
    }
    ranges.emplace(ParamId{info.id}, range);
    parameters.push_back({.id = ParamId{info.id},
                          .name = std::string(trim(textIn(info.name))),
                          .group = groupOf(info),
                          .steps = range.isStepped ? static_cast<int>(steps) : 0,
                          .initial = range.fromPlain(info.default_value),
                          .flags = flagsOf(info.flags)});
  }
  return parameters;
}

Buses busesOf(const Callbacks& callbacks) {
  const auto* ports = callbacks.extension<clap_plugin_audio_ports_t>(CLAP_EXT_AUDIO_PORTS);
  const auto read = [&](bool isInput) {
    std::vector<Bus> buses;
    for (std::uint32_t i = 0, count = ports ? ports->count(callbacks.plugin, isInput) : 0; i < count; ++i) {
      clap_audio_port_info_t info{};
      ports->get(callbacks.plugin, i, isInput, &info);
      buses.push_back({textIn(info.name), static_cast<int>(std::min(info.channel_count, 1024U)),
                       (info.flags & CLAP_AUDIO_PORT_IS_MAIN) != 0});
    }
    return buses;
  };
  return {read(true), read(false)};
}

std::uint32_t noteDialectsOf(const Callbacks& callbacks) {
  const auto* ports = callbacks.extension<clap_plugin_note_ports_t>(CLAP_EXT_NOTE_PORTS);
  clap_note_port_info_t port{};
  const bool exists = ports && ports->count(callbacks.plugin, true) > 0 && ports->get(callbacks.plugin, 0, true, &port);
  return exists ? port.supported_dialects : 0;
}

NoteInput noteInputOf(std::uint32_t dialects) {
  NoteInput input;
  input.takesNotes = (dialects & CLAP_NOTE_DIALECT_CLAP) != 0;
  input.takesMidi = input.takesSysex = (dialects & (CLAP_NOTE_DIALECT_MIDI | CLAP_NOTE_DIALECT_MIDI_MPE)) != 0;
  if (!input.takesNotes) return input;

  // CLAP has one fixed set of expressions, and no way to say which of them a plugin uses.
  for (const char* name : NoteExpression::kindNames) {
    const auto id = static_cast<std::uint32_t>(input.expressions.size());
    input.expressions.push_back({id, static_cast<NoteExpression::Kind>(id), name});
  }
  input.physical = {CLAP_NOTE_EXPRESSION_TUNING, CLAP_NOTE_EXPRESSION_BRIGHTNESS, CLAP_NOTE_EXPRESSION_PRESSURE};
  return input;
}

}  // namespace trimpot::clap
