#include "formats/clap/processor.h"

#include <cmath>

namespace trimpot::clap {
namespace {

void point(std::vector<clap_audio_buffer_t>& ports, BusBuffers& buffers) {
  for (std::size_t i = 0; i < ports.size(); ++i) {
    const auto channels = buffers[static_cast<int>(i)];
    ports[i] = {.data32 = channels.data(), .channel_count = static_cast<std::uint32_t>(channels.size())};
  }
}

clap_event_transport_t describe(const Transport& transport, int rate) {
  const auto fixed = [](double value) { return static_cast<std::int64_t>(std::llrint(value * CLAP_BEATTIME_FACTOR)); };
  const auto& music = transport.music;
  return {.header = {sizeof(clap_event_transport_t), 0, CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT, 0},
          .flags = CLAP_TRANSPORT_HAS_TEMPO | CLAP_TRANSPORT_HAS_BEATS_TIMELINE | CLAP_TRANSPORT_HAS_SECONDS_TIMELINE |
                   CLAP_TRANSPORT_HAS_TIME_SIGNATURE |
                   (transport.playing ? std::uint32_t{CLAP_TRANSPORT_IS_PLAYING} : 0U),
          .song_pos_beats = fixed(music.beats),
          .song_pos_seconds = fixed(static_cast<double>(transport.position) / rate),
          .tempo = music.bpm,
          .bar_start = fixed(music.barStart),
          .bar_number = music.bar,
          .tsig_num = static_cast<std::uint16_t>(music.numerator),
          .tsig_denom = static_cast<std::uint16_t>(music.denominator)};
}

}  // namespace

Processor::Processor(Callbacks& callbacks, const Buses& buses, Ranges ranges, const Setup& setup)
    : trimpot::Processor(buses, setup.maxFrames),
      callbacks_(callbacks),
      params_(callbacks.extension<clap_plugin_params_t>(CLAP_EXT_PARAMS)),
      ranges_(std::move(ranges)),
      rate_(setup.rate),
      inputPorts_(inputs.size()),
      outputPorts_(outputs.size()),
      eventsIn_(ranges_, callbacks.cookiesAreStale, setup.maxEvents + settingsPerBlock),
      eventsOut_(ranges_, callbacks.owner.mailbox(), setup.reportsEdits) {
  endedNotes_.reserve(1024);
  eventsOut_.endedNotes = &endedNotes_;
  moved_.reserve(ranges_.size() + settingsPerBlock);
  eventsOut_.moved = &moved_;
  if (!setup.collectsMidi) return;
  midiOutput_ = MidiOutput(callbacks.owner.noteOutput().isEffect);
  eventsOut_.midi = &midiOutput_;
}

Processor::~Processor() {
  const auto guard = callbacks_.owner.busy("deactivating");
  callbacks_.audioThread = std::thread::id();
  callbacks_.isActive = false;
  callbacks_.plugin->deactivate(callbacks_.plugin);
}

bool Processor::start() {
  enter();
  return callbacks_.plugin->start_processing(callbacks_.plugin);
}

void Processor::stop() {
  enter();
  callbacks_.plugin->stop_processing(callbacks_.plugin);
}

bool Processor::reset() {
  enter();
  callbacks_.plugin->reset(callbacks_.plugin);
  return true;
}

Frames Processor::latency() {
  const auto guard = callbacks_.owner.busy("reporting its latency");
  const auto* latency = callbacks_.extension<clap_plugin_latency_t>(CLAP_EXT_LATENCY);
  return latency ? latency->get(callbacks_.plugin) : 0;
}

Frames Processor::tail() {
  const auto guard = callbacks_.owner.busy("reporting its tail");
  const auto* extension = callbacks_.extension<PluginTail>(tailId);
  const Frames tail = extension ? extension->get(callbacks_.plugin) : 0;
  return tail >= INT32_MAX ? -1 : tail;
}

bool Processor::process(const Block& block) {
  enter();
  eventsIn_.clear();
  endedNotes_.clear();
  moved_.clear();
  midiOutput_.beginBlock();
  Mailbox::Setting setting;
  for (std::size_t i = 0; i < settingsPerBlock && callbacks_.owner.mailbox().receive(setting); ++i)
    eventsIn_.add(setting);
  for (const Event& event : block.events) eventsIn_.add(event);
  eventsOut_.blockStart = block.transport.playing ? block.transport.position : Edit::now;
  eventsOut_.blockFrames = block.frames;
  if (block.frames == 0) {
    if (params_ && params_->flush) params_->flush(callbacks_.plugin, eventsIn_.list(), eventsOut_.list());
    return true;
  }

  point(inputPorts_, inputs);
  point(outputPorts_, outputs);
  const auto transport = describe(block.transport, rate_);
  const clap_process_t process{.steady_time = processed_,
                               .frames_count = static_cast<std::uint32_t>(block.frames),
                               .transport = &transport,
                               .audio_inputs = inputPorts_.data(),
                               .audio_outputs = outputPorts_.data(),
                               .audio_inputs_count = static_cast<std::uint32_t>(inputPorts_.size()),
                               .audio_outputs_count = static_cast<std::uint32_t>(outputPorts_.size()),
                               .in_events = eventsIn_.list(),
                               .out_events = eventsOut_.list()};
  processed_ += block.frames;
  const auto status =
      callbacks_.relay ? callbacks_.relay(process) : callbacks_.plugin->process(callbacks_.plugin, &process);
  midiOutput_.endBlock(block);
  isAsleep_ = status == CLAP_PROCESS_SLEEP;
  sleepsIfQuiet_ = status == CLAP_PROCESS_CONTINUE_IF_NOT_QUIET;
  return status != CLAP_PROCESS_ERROR;
}

}  // namespace trimpot::clap
