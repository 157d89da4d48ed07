// The extensions that a probe offers.
#include <cstdio>
#include <string_view>

#include "probes/clap/base.h"

namespace trimpot::probes {
namespace {

std::uint32_t flagsOf(const Parameter& parameter) {
  std::uint32_t flags = parameter.formatFlags;
  if (parameter.flags & automatable) flags |= CLAP_PARAM_IS_AUTOMATABLE;
  if (parameter.flags & readOnly) flags |= CLAP_PARAM_IS_READONLY;
  if (parameter.flags & hidden) flags |= CLAP_PARAM_IS_HIDDEN;
  if (parameter.flags & periodic) flags |= CLAP_PARAM_IS_PERIODIC;
  if (parameter.flags & bypass) flags |= CLAP_PARAM_IS_BYPASS;
  if (parameter.stepped) flags |= CLAP_PARAM_IS_STEPPED;
  if (!parameter.choices.empty()) flags |= clap::paramIsEnum;
  return flags;
}

}  // namespace

const void* ClapProbe::extension(const char* id) {
  using P = ClapProbe;
  static const clap_plugin_params_t params{call<&P::parameterCount>, call<&P::parameterInfo>, call<&P::parameterValue>,
                                           call<&P::valueToText>,    call<&P::textToValue>,   call<&P::flush>};
  static const clap_plugin_audio_ports_t audioPorts{call<&P::audioPortCount>, call<&P::audioPort>};
  static const clap_plugin_note_ports_t notePorts{call<&P::notePortCount>, call<&P::notePort>};
  static const clap_plugin_latency_t latencies{call<&P::reportedLatency>};
  static const clap::PluginTail tails{call<&P::reportedTail>};
  static const clap::PluginRender renderModes{call<&P::needsRealTime>, call<&P::setRenderMode>};
  static const clap_plugin_state_t state{call<&P::saveState>, call<&P::loadState>};
  static const clap_plugin_timer_support_t timers{call<&P::onTimer>};
  static const clap::PluginPosixFd descriptors{call<&P::onDescriptor>};

  const std::string_view wanted = id;
  if (wanted == CLAP_EXT_PARAMS && !parameters.empty()) return &params;
  if (wanted == CLAP_EXT_AUDIO_PORTS) return &audioPorts;
  if (wanted == CLAP_EXT_NOTE_PORTS && takesNotes) return &notePorts;
  if (wanted == CLAP_EXT_LATENCY) return &latencies;
  if (wanted == clap::tailId && tail > 0) return &tails;
  if (wanted == clap::renderId) return &renderModes;
  if (wanted == CLAP_EXT_STATE && hasState) return &state;
  if (wanted == CLAP_EXT_TIMER_SUPPORT) return &timers;
  if (wanted == clap::posixFdId) return &descriptors;
  return nullptr;
}

void* ClapProbe::cookieOf(const Parameter& parameter) const {
  return reinterpret_cast<void*>(cookieEdition << 32 | parameter.id);  // NOLINT(performance-no-int-to-ptr)
}

bool ClapProbe::parameterInfo(std::uint32_t index, clap_param_info_t* info) {
  expectMainThread("params.get_info");
  if (index >= parameters.size()) return false;
  if (index == 0) trace("getParameterInfo");
  const Parameter& p = parameters[index];
  *info = {p.id, flagsOf(p), cookieOf(p), {}, {}, p.min, p.max, p.initial};
  p.name.copy(info->name, sizeof info->name - 1);
  p.group.copy(info->module, sizeof info->module - 1);
  return true;
}

bool ClapProbe::parameterValue(clap_id id, double* value) {
  expectMainThread("params.get_value");
  const Parameter* parameter = find(id);
  if (parameter == parameters.data()) trace("get_value");
  if (parameter) *value = parameter->value;
  return parameter;
}

bool ClapProbe::valueToText(clap_id id, double value, char* text, std::uint32_t size) {
  expectMainThread("params.value_to_text");
  trace("to_text\tid=%u", id);
  const Parameter* parameter = find(id);
  if (parameter) std::snprintf(text, size, "%s", parameter->toText(value).c_str());
  return parameter;
}

bool ClapProbe::textToValue(clap_id id, const char* text, double* value) {
  expectMainThread("params.text_to_value");
  const Parameter* parameter = find(id);
  const auto plain = parameter ? parameter->fromText(text) : std::nullopt;
  if (plain) *value = *plain;
  return plain.has_value();
}

bool ClapProbe::audioPort(std::uint32_t index, bool input, clap_audio_port_info_t* info) {
  expectMainThread("audio_ports.get");
  if (index >= audioPortCount(input)) return false;
  const Bus& bus = (input ? inputs : outputs)[index];
  *info = {
      .id = 100 + index, .channel_count = static_cast<std::uint32_t>(bus.channels), .in_place_pair = CLAP_INVALID_ID};
  if (index == 0 && worksInPlace) info->in_place_pair = info->id;
  if (index == 0) info->flags = CLAP_AUDIO_PORT_IS_MAIN;
  if (bus.channels <= 2) info->port_type = bus.channels == 1 ? CLAP_PORT_MONO : CLAP_PORT_STEREO;
  bus.name.copy(info->name, sizeof info->name - 1);
  return true;
}

bool ClapProbe::notePort(std::uint32_t index, bool input, clap_note_port_info_t* info) {
  expectMainThread("note_ports.get");
  expect(!active_, "note_ports.get", "only while inactive");
  *info = {200, dialects, preferredDialect, "Notes"};
  return index < notePortCount(input);
}

std::uint32_t ClapProbe::reportedLatency() {
  expectMainThread("latency.get");
  expect(active_, "latency.get", "only while active");
  return latency;
}

bool ClapProbe::setRenderMode(clap::RenderMode mode) {
  expectMainThread("render.set");
  trace("mode\toffline=%d", mode == clap::RenderMode::offline);
  return true;
}

// Streams may take and give less than was asked, so both directions loop.
bool ClapProbe::saveState(const clap_ostream_t* stream) {
  expectMainThread("state.save");
  const std::string state = save();
  for (std::string_view left = state; !left.empty();) {
    const auto written = stream->write(stream, left.data(), left.size());
    if (written <= 0) return false;
    left.remove_prefix(written);
  }
  return true;
}

bool ClapProbe::loadState(const clap_istream_t* stream) {
  expectMainThread("state.load");
  trace("setState");
  std::string state;
  char piece[50];
  for (std::int64_t count = 0; (count = stream->read(stream, piece, sizeof piece)) > 0;) state.append(piece, count);
  return load(state);
}

bool ClapProbe::restore(const std::string& state) {
  later([this] { hostParameters().rescan(host, CLAP_PARAM_RESCAN_VALUES); });
  return Probe::restore(state);
}

}  // namespace trimpot::probes
