#include "check/formats/clap/liberties.h"

#include "check/double_buffers.h"

namespace trimpot::check {
namespace {

std::span<float*> channelsOf(const clap_audio_buffer_t& port) { return {port.data32, port.channel_count}; }

std::vector<clap_audio_port_info_t> portInfos(const clap::Callbacks& callbacks, bool areInputs) {
  const auto* ports = callbacks.extension<clap_plugin_audio_ports_t>(CLAP_EXT_AUDIO_PORTS);
  std::vector<clap_audio_port_info_t> infos(ports ? ports->count(callbacks.plugin, areInputs) : 0);
  for (std::uint32_t i = 0; i < infos.size(); ++i) ports->get(callbacks.plugin, i, areInputs, &infos[i]);
  return infos;
}

clap_process_status processDoubles(const clap_plugin_t& plugin, clap_process_t process) {
  DoubleBuffers buffers(process.frames_count);
  std::vector inputs(process.audio_inputs, process.audio_inputs + process.audio_inputs_count);
  for (const auto ports : {std::span(inputs), std::span(process.audio_outputs, process.audio_outputs_count)}) {
    for (auto& port : ports) port = {.data64 = buffers.copyOf(channelsOf(port)), .channel_count = port.channel_count};
  }
  process.audio_inputs = inputs.data();
  const auto status = plugin.process(&plugin, &process);
  buffers.copyBack();
  return status;
}

clap_process_status processWithMasks(const clap_plugin_t& plugin, clap_process_t process) {
  std::vector inputs(process.audio_inputs, process.audio_inputs + process.audio_inputs_count);
  for (auto& port : inputs) port.constant_mask = maskOfSilence(channelsOf(port), process.frames_count);
  process.audio_inputs = inputs.data();
  return plugin.process(&plugin, &process);
}

clap_process_status processWithTransport(const clap_plugin_t& plugin, clap_process_t process, bool isThere) {
  const clap_event_transport_t empty{process.transport->header};
  process.transport = isThere ? &empty : nullptr;
  return plugin.process(&plugin, &process);
}

}  // namespace

bool takeClapLiberty(Specimen& specimen, Liberty liberty) {
  clap::Callbacks& callbacks = callbacksOf(specimen.plugin());
  const clap_plugin_t& plugin = *callbacks.plugin;
  const Buses buses = specimen.plugin().buses();
  const auto guard = specimen.plugin().busy("describing its ports");
  const auto inputs = portInfos(callbacks, true), outputs = portInfos(callbacks, false);
  const auto lacksDoubles = [](const clap_audio_port_info_t& port) {
    return !(port.flags & CLAP_AUDIO_PORT_SUPPORTS_64BITS);
  };
  switch (liberty) {
    case Liberty::sharedBuffers:
      return buses.mainInput() >= 0 && buses.mainOutput() >= 0 &&
             inputs[buses.mainInput()].in_place_pair != CLAP_INVALID_ID &&
             inputs[buses.mainInput()].in_place_pair == outputs[buses.mainOutput()].id;
    case Liberty::noTransport:
    case Liberty::emptyTransport:
      callbacks.relay = [&plugin, liberty](const clap_process_t& process) {
        return processWithTransport(plugin, process, liberty == Liberty::emptyTransport);
      };
      return true;
    case Liberty::doubles:
      if (outputs.empty() || std::ranges::any_of(inputs, lacksDoubles) || std::ranges::any_of(outputs, lacksDoubles))
        return false;
      callbacks.relay = std::bind_front(processDoubles, std::cref(plugin));
      return true;
    case Liberty::looseSidechain:
      if (const auto* activation = callbacks.extension<clap::PluginPortActivation>(clap::portActivationId))
        activation->set(&plugin, true, buses.sidechain(), false, 0);
      [[fallthrough]];
    case Liberty::silenceFlags:
      callbacks.relay = std::bind_front(processWithMasks, std::cref(plugin));
  }
  return true;
}

void auditClap(Specimen& specimen, const char*& breach) {
  clap::Callbacks& callbacks = callbacksOf(specimen.plugin());
  callbacks.relay = [&](clap_process_t process) {
    struct Tap {
      const clap_output_events_t* host;
      std::uint32_t frames, last;
      const char*& breach;
    } tap{process.out_events, process.frames_count, 0, breach};
    const clap_output_events_t events{&tap, [](const clap_output_events_t* self, const clap_event_header_t* event) {
                                        auto& [host, frames, last, breach] = *static_cast<Tap*>(self->ctx);
                                        if (event->time >= frames)
                                          breach = "puts out an event that lies after the block";
                                        if (event->time < std::exchange(last, event->time))
                                          breach = "puts out events that are not in order of time";
                                        return host->try_push(host, event);
                                      }};
    process.out_events = &events;
    const auto status = callbacks.plugin->process(callbacks.plugin, &process);
    for (const auto& port : std::span(process.audio_outputs, process.audio_outputs_count)) {
      const std::uint64_t existing =
          port.channel_count < 64 ? (std::uint64_t{1} << port.channel_count) - 1 : UINT64_MAX;
      if (port.constant_mask & existing & ~maskOfSilence(channelsOf(port), process.frames_count, true))
        breach = "marks a channel that moves as constant";
    }
    return status;
  };
}

std::vector<Offer> clapLayoutsOf(Plugin& plugin) {
  const auto guard = plugin.busy("listing its layouts");
  const clap::Callbacks& callbacks = callbacksOf(plugin);
  std::vector<Offer> offers;
  const auto* configs = callbacks.extension<clap::PluginPortConfigs>(clap::portConfigsId);
  for (std::uint32_t i = 0, count = configs ? configs->count(callbacks.plugin) : 0; i < count; ++i) {
    clap::PortConfig config{};
    if (!configs->get(callbacks.plugin, i, &config)) continue;
    offers.push_back({fmt::format("its layout \"{}\"", textIn(config.name)), [id = config.id](Specimen& specimen) {
                        const clap::Callbacks& own = callbacksOf(specimen.plugin());
                        return own.extension<clap::PluginPortConfigs>(clap::portConfigsId)->select(own.plugin, id);
                      }});
  }
  if (!callbacks.extension<void>(clap::configurablePortsId)) return offers;
  for (const std::uint32_t width : {1U, 2U, 4U, 6U}) {
    offers.push_back(
        {"main ports of " + counted(width, "channel"), [width](Specimen& specimen) {
           const clap::Callbacks& own = callbacksOf(specimen.plugin());
           const char* type = width == 1 ? CLAP_PORT_MONO : width == 2 ? CLAP_PORT_STEREO : nullptr;
           const std::array<clap::PortRequest, 2> wanted{{{false, 0, width, type}, {true, 0, width, type}}};
           const std::uint32_t count = specimen.plugin().buses().inputs.empty() ? 1 : 2;
           const auto* ports = own.extension<clap::PluginConfigurablePorts>(clap::configurablePortsId);
           return ports->canApply(own.plugin, wanted.data(), count) && ports->apply(own.plugin, wanted.data(), count);
         }});
  }
  return offers;
}

void alterEvents(Specimen& specimen, std::function<void(const clap_process_t&, ClapEvents&)> change) {
  clap::Callbacks& callbacks = callbacksOf(specimen.plugin());
  callbacks.relay = [&callbacks, change = std::move(change)](clap_process_t process) {
    ClapEvents events(process.in_events->size(process.in_events));
    for (std::uint32_t i = 0; i < events.size(); ++i) events[i] = process.in_events->get(process.in_events, i);
    change(process, events);
    const clap_input_events_t list{&events,
                                   [](const clap_input_events_t* self) {
                                     return static_cast<std::uint32_t>(static_cast<ClapEvents*>(self->ctx)->size());
                                   },
                                   [](const clap_input_events_t* self, std::uint32_t index) {
                                     const auto& all = *static_cast<ClapEvents*>(self->ctx);
                                     return index < all.size() ? all[index] : nullptr;
                                   }};
    process.in_events = &list;
    return callbacks.plugin->process(callbacks.plugin, &process);
  };
}

}  // namespace trimpot::check
