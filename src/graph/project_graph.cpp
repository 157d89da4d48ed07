#include "graph/project_graph.h"
#include "base/quantity.h"
#include "io/input_file.h"
#include "project/validation.h"

#include "graph/chain_builder.h"
#include "model/mpe.h"
#include "plugin/labels.h"

namespace trimpot {
namespace {

Signal scaled(Signal signal, const ControlCurve& gain) {
  if (!gain.isAlways(1)) signal.gains.push_back(&gain);
  return signal;
}

}  // namespace

ProjectGraph::ProjectGraph(InstancePool& pool, const ProjectInputs& inputs, Use use)
    : pool_(pool),
      inputs_(inputs),
      project_(inputs.project),
      use_(use),
      routing_(project_),
      tracks_(project_.tracks.size()),
      graph_(project_.timing.block) {
  for (std::size_t i = 0; i < tracks_.size(); ++i)
    inTrack(i, {}, [&] { tracks_[i].fader.emplace(project_.tracks[i], inputs.silence.tempo, project_.timing.rate); });
  for (TrackState& track : tracks_) {
    track.hasOwnPan = track.fader->pan.has_value();
    if (use.playhead) track.fader->makeLive(*use.playhead);
  }

  auto loaded = pool.take(Lineup(project_));
  bool takesSidechain = false;
  std::vector<std::string> names;
  for (const std::size_t i : routing_.order()) {
    for (const PluginSpec& spec : project_.tracks[i].chain) {
      auto& instance = tracks_[i].loaded.emplace_back();
      if (spec.bypass) continue;
      instance = std::move(loaded.at(names.size()));
      names.push_back(instance->plugin().info().name);
      takesSidechain = takesSidechain || (spec.sidechain.empty() && instance->plugin().buses().sidechain() >= 0);
    }
  }
  if ((inputs.sidechain || use.hasSidechainPorts) && !takesSidechain) {
    fail("{}: {} a sidechain input. Leave it out; {} lists a plugin's buses", option("sidechain"),
         names.size() == 1 ? names.front() + " does not have" : "none of the plugins has", infoListing());
  }
  if (inputs.sidechain) sidechain_ = &addSource(*inputs.sidechain, false);

  for (const std::size_t i : routing_.order()) {
    tracks_[i].input = inputOf(i);
    tracks_[i].midi = midiInto(i);
    ChainBuilder(*this, i).build();
    inTrack(i, {}, [&] { route(i); });
  }
}

void ProjectGraph::inTrack(std::size_t track, const std::string& place, const std::function<void()>& work) {
  const Track& named = project_.tracks[track];
  if (project_.isChain() && named.place.empty()) return work();
  context().within(project_.placeOf(named, place), project_.isChain() ? "" : named.name, work);
}

void ProjectGraph::withTrackOf(const Instance& instance, const std::function<void()>& work) {
  inTrack(instance.track, specOf(instance).place, work);
}

void ProjectGraph::returnInstances() {
  for (Instance& instance : instances_) {
    if (specOf(instance).reuses)
      pool_.kept().put(specOf(instance), instance.plugin->instance().release(), project_.timing);
  }
}

Ring& ProjectGraph::addSource(AudioSource& audio, bool setsLength) {
  Ring& ring = graph_.addRing(audio.format().channels, audio.format().mask);
  sources_.push_back({&audio, &ring, setsLength});
  return ring;
}

// Null if none of the signals has audio.
Ring* ProjectGraph::sum(std::vector<Signal> signals) {
  std::erase_if(signals, [](const Signal& signal) { return !signal.ring || signal.ring->width() == 0; });
  if (signals.empty()) return nullptr;
  if (signals.size() == 1 && signals.front().isPlain()) return signals.front().ring;
  const Signal& widest = *std::ranges::max_element(signals, {}, &Signal::width);
  Ring& ring = graph_.addRing(widest.width(), widest.width() == widest.ring->width() ? widest.ring->mask() : 0);
  graph_.add<MixNode>(std::move(signals), ring);
  return &ring;
}

Ring* ProjectGraph::inputOf(std::size_t track) {
  std::vector<Signal> signals;
  for (const auto& audio : inputs_.tracks[track].audio) signals.push_back({&addSource(*audio, true)});
  auto& arrivals = tracks_[track].arrivals;
  std::ranges::stable_sort(arrivals, {}, &Arrival::from);
  const auto isWide = [](const Signal& signal) { return signal.ring && signal.width() > 1; };
  const bool isMono = std::ranges::none_of(signals, isWide) && std::ranges::none_of(arrivals, isWide, &Arrival::signal);
  for (const Arrival& arrival : arrivals) {
    signals.push_back(arrival.signal);
    if (isMono && std::exchange(signals.back().pan, nullptr)) tracks_[arrival.from].meetsMono = true;
  }
  return sum(std::move(signals));
}

Ring& ProjectGraph::addPort(std::size_t track, int width) {
  ports_.inputTracks.push_back(track);
  return *ports_.inputs.emplace_back(&graph_.addRing(width));
}

bool ProjectGraph::leadsToPlugin(std::size_t track) const {
  std::vector<bool> isReached(tracks_.size());
  isReached[track] = true;
  for (const std::size_t i : routing_.order()) {
    const Track& written = project_.tracks[i];
    if (!isReached[i]) continue;
    if (i != track && !std::ranges::all_of(written.chain, &PluginSpec::bypass)) return true;
    if (i != track && !written.matrix.empty()) return true;
    if (written.isRouted) isReached[routing_.find(written.to)] = true;
    for (const Send& send : written.sends) isReached[routing_.find(send.to)] = true;
  }
  return false;
}

bool ProjectGraph::canPan(std::size_t track) const {
  const TrackState& state = tracks_[track];
  if (!state.mapped || state.mapped->width() > 2 || state.meetsMono) return false;
  return state.mapped->width() == 2 || state.hasOwnPan || track > 0;
}

bool ProjectGraph::isOpen(std::size_t track) const {
  const Track& written = project_.tracks[track];
  if (!use_.hasPorts || written.hasAudio() || routing_.isFed(track)) return false;
  return project_.isChain() || (track > 0 && !written.hasMidi() && written.midiFrom.empty());
}

ProjectGraph::MidiFlow ProjectGraph::midiInto(std::size_t track) {
  const Track& written = project_.tracks[track];
  const auto& own = inputs_.tracks[track].midi;
  const MidiSequence* setup = &inputs_.silence;
  if (written.mpeZone) setup = &setups_.emplace_back(MidiSequence{mpeSetup(*written.mpeZone), setup->tempo});
  MidiFlow flow{.written = own ? &*own : setup,
                .setup = setup,
                .hasWritten = own || (use_.carriesOn && track == 0),
                .hasPort = use_.hasPorts && written.midiFrom.empty() && (project_.isChain() || isOpen(track))};
  for (const std::string& name : written.midiFrom) {
    paths_.push_back({routing_.find(name), track, "midi", nullptr, nullptr});
    const MidiFlow& more = tracks_[routing_.find(name)].midi;
    if (!more.exists())
      inTrack(track, {}, [&] {
        context().warn({Code::midiUnheard, say("{}: no MIDI leaves that track, {}", option("midi_from"), quote(name))});
      });
    flow.written = merged(*flow.written, *more.written);
    if (!written.mpeZone) flow.setup = merged(*flow.setup, *more.setup);
    flow.hasWritten = flow.hasWritten || more.hasWritten;
    flow.hasPort = flow.hasPort || more.hasPort;
    flow.plugins.insert(flow.plugins.end(), more.plugins.begin(), more.plugins.end());
  }
  return flow;
}

const MidiSequence* ProjectGraph::merged(const MidiSequence& first, const MidiSequence& second) {
  if (first.messages.empty() || second.messages.empty()) return first.messages.empty() ? &second : &first;
  MidiSequence& both = setups_.emplace_back(first);
  both.seconds = std::max(first.seconds, second.seconds);
  both.messages.insert(both.messages.end(), second.messages.begin(), second.messages.end());
  std::ranges::stable_sort(both.messages, {},
                           [&](const MidiMessage& each) { return project_.timing.frames(each.seconds); });
  return &both;
}

MidiQueue& ProjectGraph::midiFrom(PluginNode& node) { return *node.midiOutputs.emplace_back(&graph_.addMidiQueue()); }

Ring* ProjectGraph::mapped(Ring* ring, const ChannelMatrix& matrix) {
  if (!ring || ring->width() == 0 || matrix.empty()) return ring;
  checkColumns(matrix, ring->width());
  std::vector<Signal> parts;
  for (int row = 0; row < std::ssize(matrix); ++row) {
    for (int column = 0; column < std::ssize(matrix[row]); ++column) {
      if (matrix[row][column] == 0) continue;
      parts.push_back({.ring = ring,
                       .gains = {&constants_.emplace_back(matrix[row][column])},
                       .channel = row,
                       .source = std::min(column, ring->width() - 1)});
    }
  }
  Ring& output = graph_.addRing(static_cast<int>(matrix.size()));
  graph_.add<MixNode>(std::move(parts), output);
  return &output;
}

Signal ProjectGraph::faded(std::size_t track) const {
  const Fader& fader = faderOf(track);
  Signal signal = scaled(scaled({tracks_[track].mapped}, fader.gain), fader.open);
  if (fader.pan && canPan(track)) signal.pan = &*fader.pan;
  signal.widensForPan = tracks_[track].hasOwnPan || tracks_[track].isWidened;
  return signal;
}

void ProjectGraph::arrive(std::size_t from, std::size_t to, const char* kind, Signal signal) {
  paths_.push_back({from, to, kind, signal.ring, nullptr});
  tracks_[to].arrivals.push_back({from, std::move(signal)});
}

void ProjectGraph::route(std::size_t track) {
  const Track& written = project_.tracks[track];
  TrackState& state = tracks_[track];
  const Fader& fader = *state.fader;
  const bool isPanned = fader.pan && (!fader.pan->points().empty() || fader.pan->writtenAt(0) != 0);
  state.mapped = mapped(state.chained, written.matrix);
  state.isWidened = use_.playhead && track > 0 && !state.hasOwnPan && state.mapped && state.mapped->width() == 1 &&
                    !leadsToPlugin(track);
  if (isPanned && state.mapped && state.mapped->width() > 2)
    fail("{} balances a pair, and the track has {} channels. Leave it out", option("pan"), state.mapped->width());

  if (written.isRouted && (track > 0 || !written.to.empty()))
    arrive(track, routing_.find(written.to), "output", faded(track));
  for (std::size_t i = 0; i < written.sends.size(); ++i) {
    const Send& send = written.sends[i];
    arrive(track, routing_.find(send.to), send.isPre ? "pre-fader send" : "send",
           scaled(send.isPre ? Signal{state.chained} : faded(track), fader.sends[i]));
  }
  if (!written.midiOutput.empty()) {
    for (PluginNode* node : state.midi.plugins) state.midiOutputs.push_back(&midiFrom(*node));
  }
  const bool isWritten = !written.output.empty() || written.returnsAudio || !written.midiOutput.empty();
  if (track > 0 && !isWritten && !routing_.givesAudio(track) && !routing_.givesMidi(track))
    context().warn(
        {Code::audioUnheard, "it goes nowhere, so it is not heard. Route it to a track, or give it an output"});
}

Ring& ProjectGraph::outputOf(std::size_t track) {
  Ring*& output = tracks_[track].output;
  if (output) return *output;
  output = sum({faded(track)});
  // A node holds a source back from running far ahead of the other outputs, and gives the silence after its end.
  if (!output || std::ranges::count(sources_, output, &Source::ring) > 0) {
    auto signals = output ? std::vector<Signal>{{output}} : std::vector<Signal>();
    output = output ? &graph_.addRing(output->width(), output->mask()) : &graph_.addRing(2);
    graph_.add<MixNode>(std::move(signals), *output);
  }
  return *output;
}

void ProjectGraph::warnOfLateLanes(Frames length) {
  const Timing& timing = project_.timing;
  if (length == 0 || (timing.excerpt && length == timing.frames(timing.excerpt->to))) return;
  const auto check = [&](const std::string& owner, const std::string& name, Frames first) {
    const auto clock = [&](Frames time) { return formatClock(static_cast<double>(time) / timing.rate); };
    if (first >= length)
      context().warn({Code::laneUnheard, say("{}the first point of {} is at {}, after the output's end at {}", owner,
                                             name, clock(first), clock(length))});
  };
  for (Instance& instance : instances_) {
    if (instance.channel > 0) continue;
    withTrackOf(instance, [&] {
      for (const Lane& lane : instance.plugin->scheduler().lanes())
        check(instance.plugin->plugin().info().name + ": ", lane.name, lane.begins);
    });
  }
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    const auto checkControl = [&](const std::string& name, const ControlCurve& curve) {
      if (!curve.points().empty()) inTrack(i, {}, [&] { check("", name, curve.points().front().time); });
    };
    const Fader& fader = faderOf(i);
    checkControl("gain", fader.gain);
    checkControl("mute", fader.open);
    if (fader.pan) checkControl("pan", *fader.pan);
    for (std::size_t send = 0; send < fader.sends.size(); ++send)
      checkControl("send:" + project_.tracks[i].sends[send].to, fader.sends[send]);
  }
}

void ProjectGraph::addSettings(Report& report) {
  auto entry = report.plugins.begin();
  for (Instance& instance : instances_) {
    const auto seconds = instance.plugin->instance().blockSeconds();
    report.blockSeconds.resize(seconds.size());
    std::ranges::transform(seconds, report.blockSeconds, report.blockSeconds.begin(), std::plus());
    report.glide = std::max(report.glide, static_cast<double>(instance.plugin->glide()) / project_.timing.rate);
    if (instance.channel > 0) continue;
    Plugin& plugin = instance.plugin->plugin();
    for (const auto& [id, value] : instance.plugin->settings()) {
      const Parameter* parameter = plugin.find(id);
      if (!parameter) continue;
      entry->settings.push_back({parameter->path(), shownText(plugin, *parameter, value)});
      entry->settingIds.push_back(id);
    }
    for (const Parameter& each : plugin.parameters()) {
      if (each.flags.readOnly) entry->readings.push_back({each.id, plugin.value(each.id)});
    }
    for (const auto& file : plugin.files()) {
      if (!file.path.empty()) entry->settings.push_back({file.name, file.path});
    }
    ++entry;
  }
}

Report ProjectGraph::describe() {
  Report report;
  const auto lagOf = [&](const Ring* ring) { return ring ? graph_.lagOf(*ring) : 0; };
  for (Instance& instance : instances_) {
    if (instance.channel > 0) continue;
    const Plugin& plugin = instance.plugin->plugin();
    auto& entry = report.plugins.emplace_back(Report::Plugin{plugin.info(), instance.plugin->latency()});
    if (!project_.isChain()) entry.track = project_.tracks[instance.track].name;
  }
  report.latency = lagOf(tracks_.front().chained);
  if (project_.isChain()) return report;
  for (const std::size_t track : routing_.order()) {
    const Signal signal = faded(track);
    report.tracks.push_back({project_.tracks[track].name, signal.ring ? signal.width() : 0, lagOf(signal.ring)});
  }
  for (const auto& [from, to, kind, ring, target] : paths_) {
    Frames latency = lagOf(ring), meeting = target ? target->inputLag : lagOf(tracks_[to].input);
    if (!ring) {
      for (const PluginNode* node : tracks_[from].midi.plugins) latency = std::max(latency, node->outputLag);
      meeting = std::max(meeting, latency);
    }
    report.paths.push_back({project_.tracks[from].name, project_.tracks[to].name, kind, latency, meeting - latency});
  }
  return report;
}

}  // namespace trimpot
