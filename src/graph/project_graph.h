#pragma once

#include "graph/graph.h"
#include "graph/mix_node.h"
#include "graph/plugin_node.h"
#include "hosting/instance_pool.h"
#include "project/report.h"
#include "project/routing.h"
#include "timeline/fader.h"
#include "timeline/project_inputs.h"

namespace trimpot {

/// A project, prepared: its plugins loaded and ready for time 0, its names resolved and its widths fitted. A player
/// fills its sources and empties the rings that it asks for. [main]
class ProjectGraph {
 public:
  /// How it will be played.
  struct Use {
    bool reportsEdits = false;
    bool carriesOn = false;
    /// Tracks that nothing feeds get ports for audio and for MIDI.
    bool hasPorts = false, hasSidechainPorts = false;
    /// With one, lanes and MIDI follow it, and the faders can be moved. It must outlive the graph.
    const Playhead* playhead = nullptr;
  };
  struct Instance {
    std::size_t track = 0, slot = 0;
    int channel = 0;  ///< Above 0 for the further instances of a plugin that has one for each channel.
    std::unique_ptr<AutomatedPlugin> plugin;
    PluginNode* node = nullptr;
    bool hearsTrackMidi = true;  ///< No MIDI effect stands before it.
  };
  struct Source {
    AudioSource* audio;
    Ring* ring;
    bool setsLength;
  };
  struct BusFile {
    std::string path;
    Ring* ring;
  };
  struct Ports {
    std::vector<Ring*> inputs, sidechains;
    std::vector<MidiQueue*> midi;
    std::vector<std::size_t> inputTracks, midiTracks;  ///< The track of each input, and those that take MIDI.
  };

  /// `inputs` must outlive it.
  ProjectGraph(InstancePool& pool, const ProjectInputs& inputs, Use use);

  /// Whether any audio reaches the end of a track's chain.
  bool hasAudio(std::size_t track) const { return tracks_[track].chained != nullptr; }
  /// A track after its fader. Ask for all before the graph is compensated.
  Ring& outputOf(std::size_t track);

  Graph& graph() { return graph_; }
  HostContext& context() { return pool_.host().context(); }
  const Project& project() const { return project_; }
  const PluginSpec& specOf(const Instance& instance) const {
    return project_.tracks[instance.track].chain[instance.slot];
  }
  std::span<Instance> instances() { return instances_; }
  std::span<const Source> sources() const { return sources_; }
  std::span<const BusFile> busFiles() const { return busFiles_; }
  const Ports& ports() const { return ports_; }
  const Fader& faderOf(std::size_t track) const { return *tracks_[track].fader; }
  Fader& faderOf(std::size_t track) { return *tracks_[track].fader; }
  const Routing& routing() const { return routing_; }
  /// A track before its fader; null if it has no audio.
  Ring* beforeFader(std::size_t track) const { return tracks_[track].mapped; }
  /// In a live run: whether a track's pan can be moved, and whether it is a pair only for that.
  bool canPan(std::size_t track) const;
  bool isWidened(std::size_t track) const { return tracks_[track].isWidened; }
  /// Whether a loaded plugin's mix and feed can be moved.
  bool canBlend(std::size_t track, std::size_t slot) const { return tracks_[track].blends.at(slot); }

  /// The MIDI that leaves a track's chain: what was written for it, and what its plugins put out.
  const MidiSequence& writtenMidiOf(std::size_t track) const { return *tracks_[track].midi.written; }
  std::span<MidiQueue* const> midiOutputsOf(std::size_t track) const { return tracks_[track].midiOutputs; }

  /// Runs `work`, and names the instance's track in what it throws, warns of or crashes in.
  void withTrackOf(const Instance& instance, const std::function<void()>& work);
  /// Of those that start at or after the output's `length`.
  void warnOfLateLanes(Frames length);
  /// Its plugins, tracks and paths. The graph must be compensated.
  Report describe();
  /// Adds the values that were heard to what `describe` gave.
  void addSettings(Report& report);
  /// After a render that went well: leaves the plugins that are to be reused in the pool. It is of no more use.
  void returnInstances();

 private:
  class ChainBuilder;
  /// The MIDI at one place of a chain.
  struct MidiFlow {
    const MidiSequence* written = nullptr;
    const MidiSequence* setup = nullptr;  ///< What is left of `written` behind a MIDI effect.
    bool hasWritten = false, hasPort = false;
    std::vector<PluginNode*> plugins;

    bool exists() const { return hasWritten || hasPort || !plugins.empty(); }
  };
  struct Arrival {
    std::size_t from;
    Signal signal;
  };
  struct TrackState {
    std::optional<Fader> fader;
    std::vector<std::unique_ptr<PluginInstance>> loaded;  // Until its chain is built.
    std::vector<Arrival> arrivals;
    Ring *input = nullptr, *chained = nullptr, *mapped = nullptr, *output = nullptr;
    MidiFlow midi;
    std::vector<MidiQueue*> midiOutputs;
    std::vector<bool> blends;
    // A live run gives each track a pan, but must not change what a plugin is fed.
    bool hasOwnPan = false, isWidened = false, meetsMono = false;
  };
  struct Path {
    std::size_t from, to;
    const char* kind;
    const Ring* ring;
    const Node* target;  // Null where it joins the track's input.
  };

  void inTrack(std::size_t track, const std::string& place, const std::function<void()>& work);
  Ring& addSource(AudioSource& audio, bool setsLength);
  Ring* sum(std::vector<Signal> signals);
  Ring* inputOf(std::size_t track);
  MidiFlow midiInto(std::size_t track);
  const MidiSequence* merged(const MidiSequence& first, const MidiSequence& second);
  MidiQueue& midiFrom(PluginNode& node);
  Ring* mapped(Ring* ring, const ChannelMatrix& matrix);
  Signal faded(std::size_t track) const;
  void route(std::size_t track);
  void arrive(std::size_t from, std::size_t to, const char* kind, Signal signal);
  bool leadsToPlugin(std::size_t track) const;
  Ring& addPort(std::size_t track, int width);
  bool isOpen(std::size_t track) const;

  InstancePool& pool_;
  const ProjectInputs& inputs_;
  const Project& project_;
  Use use_;
  Routing routing_;
  std::deque<MidiSequence> setups_;
  std::deque<ControlCurve> constants_;
  std::vector<TrackState> tracks_;
  std::vector<Instance> instances_;
  Graph graph_;
  Ring* sidechain_ = nullptr;
  std::vector<Source> sources_;
  std::vector<BusFile> busFiles_;
  Ports ports_;
  std::vector<Path> paths_;
};

}  // namespace trimpot
