// Buses and their layouts as CLAP's ports.
#include "kit/clap/extensions.h"

namespace trimpot::kit {
namespace {

const std::vector<Bus>& busesOf(Self self, bool input) {
  return input ? instanceOf(self).buses().inputs : instanceOf(self).buses().outputs;
}

bool hasNotePort(Self self, bool input) {
  return input ? instanceOf(self).buses().notes : instanceOf(self).buses().sendsNotes;
}

const char* portTypeOf(std::size_t channels) {
  return channels == 1 ? CLAP_PORT_MONO : channels == 2 ? CLAP_PORT_STEREO : nullptr;
}

// Such as "mono + stereo in, mono out".
std::string nameOf(const BusLayout& layout) {
  std::string name;
  for (const auto& [widths, way] : {std::pair(&layout.inputs, " in"), std::pair(&layout.outputs, " out")}) {
    for (std::size_t i = 0; i < widths->size(); ++i) {
      const auto width = (*widths)[i];
      name += i > 0 ? " + " : name.empty() ? "" : ", ";
      name += portTypeOf(width) ? portTypeOf(width) : std::to_string(width) + " channels";
    }
    if (!widths->empty()) name += way;
  }
  return name.empty() ? "no audio" : name;
}

// The chosen layout with the requested widths. Empty if a request is for no port, or for named speakers.
std::optional<BusLayout> requestedLayout(Self self, std::span<const clap::PortRequest> requests) {
  BusLayout layout = instanceOf(self).layouts().chosen();
  for (const auto& request : requests) {
    auto& widths = request.isInput ? layout.inputs : layout.outputs;
    const std::string_view type = request.type ? request.type : "";
    const char* ours = portTypeOf(request.channels);
    if (request.index >= widths.size() || !(type.empty() || (ours && type == ours))) return {};
    widths[request.index] = request.channels;
  }
  return layout;
}

}  // namespace

const clap_plugin_audio_ports_t clapAudioPorts{
    .count = [](Self self, bool input) -> uint32_t { return busesOf(self, input).size(); },
    .get =
        [](Self self, uint32_t index, bool input, clap_audio_port_info_t* info) {
          if (index >= busesOf(self, input).size()) return false;
          const auto& bus = busesOf(self, input)[index];
          const auto& opposite = busesOf(self, !input);
          const bool inPlace = index == 0 && !opposite.empty() && opposite[0].channels == bus.channels;
          *info = {.id = index,
                   .flags = index == 0 ? uint32_t{CLAP_AUDIO_PORT_IS_MAIN} : 0,
                   .channel_count = static_cast<uint32_t>(bus.channels),
                   .port_type = portTypeOf(bus.channels),
                   .in_place_pair = inPlace ? 0 : CLAP_INVALID_ID};
          copyText(bus.name, info->name);
          return true;
        },
};

const clap::PluginPortConfigs clapPortConfigs{
    .count = [](Self self) -> uint32_t { return instanceOf(self).layouts().all().size(); },
    .get =
        [](Self self, uint32_t index, clap::PortConfig* config) {
          const auto& all = instanceOf(self).layouts().all();
          if (index >= all.size()) return false;
          const auto& [inputs, outputs] = all[index];
          const auto input = static_cast<uint32_t>(inputs.empty() ? 0 : inputs[0]);
          const auto output = static_cast<uint32_t>(outputs.empty() ? 0 : outputs[0]);
          *config = {.id = index,
                     .inputPorts = static_cast<uint32_t>(inputs.size()),
                     .outputPorts = static_cast<uint32_t>(outputs.size()),
                     .hasMainInput = input > 0,
                     .mainInputChannels = input,
                     .mainInputType = portTypeOf(input),
                     .hasMainOutput = output > 0,
                     .mainOutputChannels = output,
                     .mainOutputType = portTypeOf(output)};
          copyText(nameOf(all[index]), config->name);
          return true;
        },
    .select =
        [](Self self, clap_id id) {
          const auto& all = instanceOf(self).layouts().all();
          return id < all.size() && instanceOf(self).chooseLayout(all[id]);
        },
};

const clap::PluginConfigurablePorts clapConfigurablePorts{
    .canApply =
        [](Self self, const clap::PortRequest* requests, uint32_t count) {
          const auto layout = requestedLayout(self, {requests, count});
          return layout && std::ranges::count(instanceOf(self).layouts().all(), *layout) > 0;
        },
    .apply =
        [](Self self, const clap::PortRequest* requests, uint32_t count) {
          const auto layout = requestedLayout(self, {requests, count});
          return layout && instanceOf(self).chooseLayout(*layout);
        },
};

// A host still gives buffers for a port that it has switched off, and silence in an input's.
const clap::PluginPortActivation clapPortActivation{
    .worksWhileActive = [](Self) { return false; },
    .set = [](Self self, bool input, uint32_t index, bool, uint32_t) { return index < busesOf(self, input).size(); },
};

const clap_plugin_note_ports_t clapNotePorts{
    .count = [](Self self, bool input) { return hasNotePort(self, input) ? 1U : 0U; },
    .get =
        [](Self self, uint32_t index, bool input, clap_note_port_info_t* info) {
          if (index > 0 || !hasNotePort(self, input)) return false;
          const uint32_t mpe = input ? CLAP_NOTE_DIALECT_MIDI_MPE : 0;
          *info = {0, CLAP_NOTE_DIALECT_CLAP | CLAP_NOTE_DIALECT_MIDI | mpe, CLAP_NOTE_DIALECT_CLAP, "Notes"};
          return true;
        },
};

}  // namespace trimpot::kit
