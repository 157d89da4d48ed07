#pragma once

#include "hosting/settings.h"
#include "project/habits.h"
#include "timeline/background_work.h"
#include "timeline/due_programs.h"
#include "timeline/named_values.h"

namespace trimpot {

/// What a plugin is joined to.
struct Wiring {
  int inputChannels = 0;
  std::uint32_t inputMask = 0;   ///< The input's speakers, as `AudioFormat::mask`.
  int channels = 0;              ///< The width that the user asked of the main output, or 0.
  bool isForOneChannel = false;  ///< Whoever wires such an instance checks its width.
  bool feedsSidechain = false;
  bool playsMidi = false;     ///< The sequence's messages are for this plugin.
  bool feedsMidi = false;     ///< Other plugins' MIDI arrives through `EventScheduler::feed`, block by block.
  bool collectsMidi = false;  ///< Someone takes the MIDI that it puts out.
  std::vector<int> extraOutputs;
  bool reportsEdits = false;
  bool carriesOn = false;  ///< Leaves room in each block for the lanes that `AutomatedPlugin::carryOn` may bring.
};

/// One plugin of a chain with its timeline, active and ready for time 0. [main] unless marked.
class AutomatedPlugin {
 public:
  /// Applies the spec and runs the pre-roll. `sequence` must outlive it.
  AutomatedPlugin(std::unique_ptr<Plugin> plugin, const PluginSpec& spec, const MidiSequence& sequence,
                  const Wiring& wiring, const Timing& timing);
  /// The same for an instance that has the spec's preset and program already.
  AutomatedPlugin(std::unique_ptr<PluginInstance> instance, const PluginSpec& spec, const MidiSequence& sequence,
                  const Wiring& wiring);

  PluginInstance& instance() { return instance_; }
  Plugin& plugin() { return instance_.plugin(); }
  Processor& processor() { return instance_.processor(); }
  EventScheduler& scheduler() { return *scheduler_; }
  Frames latency() const { return latency_; }
  /// With the audio paused: the values that the spec's settings were first heard at. Ask after the render, since MIDI
  /// may replace one before that.
  std::vector<Mailbox::Setting> settings() const;

  /// The values that it has at time 0 from settings and lanes.
  std::span<const Settings::Final> startingValues() const { return startingValues_; }
  /// Before the first block: does what a plugin with these habits needs to be at rest, and to stay undistorted.
  void allowFor(const Habits& habits);
  /// What that added to the pre-roll, if waiting was all that it took.
  Frames glide() const { return glide_; }
  /// Before the first block: if it has meters, cuts its blocks as a moving value would, so that they are read often.
  void cutForMeters();
  /// How many frames `allowFor` gives each value of a plugin that loses some.
  static constexpr Frames framesForEachValue = 512;

  /// [audio] The next block. Fill the processor's inputs for it, then `process` it. Offline it has no frames if
  /// the main thread must have its turn first, or if it hands over values ahead of the block that they belong to.
  Block plan(int most);
  void process(const Block& block);
  /// [audio] The MIDI that came out of the last block, if `Wiring::collectsMidi`. It lasts until the next one.
  std::span<const TimedMidi> midiOutput() {
    return isBlockEmpty_ ? std::span<const TimedMidi>() : processor().midiOutput();
  }
  /// [audio] A block of silence that takes no time, to bring out what the latency holds back.
  void drain(int frames);
  /// [audio] Passes over the time until `position`, when a live run has gone on without the plugin.
  void skipTo(Frames position) { scheduler_->resend(position_ = position); }
  /// [audio, or main with the audio paused] The first sample of the next block.
  Frames position() const { return position_; }

  /// With the audio paused: serves the plugin. True if `update` is due.
  bool idle();
  /// The same beside the audio thread, which must then pause.
  bool idleBesideAudio();
  bool needsRestart() const { return (instance_.changes & Change::restart) != 0; }
  /// With the audio paused: asks the plugin for its latency anew.
  Frames readLatency();
  /// With the audio paused: does what the plugin has asked for. After a restart, buses and latency may differ.
  void update();

  /// With the audio paused: takes the spec's settings, and goes on with its lanes and these messages in place of the
  /// old ones. Held notes stay held. Times still count from 0, and `sequence` must last until it is replaced.
  void carryOn(const PluginSpec& spec, const MidiSequence& sequence);

  /// With the audio paused: warns of what went wrong in the first `length` samples, unless it has done so before.
  void warnOfLosses(Frames length);
  /// [audio] Whether blocks without events have left something for that.
  bool hasLosses() const {
    return (hasLeftGrid_ && !hasToldOfGrid_) || firstNonFinite_ != LaneReader::never || !restarts_.empty() ||
           midiLosses_.overflowed > 0 || midiLosses_.uncarried > 0;
  }
  /// With the audio stopped: deactivates the plugin, and warns likewise.
  void finish(Frames length);

 private:
  struct Cleared {
    ParamId id;
    bool automation, modulation;
  };
  void bringToRest(const PluginSpec& spec, const Wiring& wiring);
  bool needsUpdate();
  void warnOfGrid();
  void warnOfRenamedLanes();
  void scrubOutputs(int frames);
  void watchNamedValues(const PluginSpec& spec, const Wiring& wiring);
  void announcePrograms();
  void warnOfMidi();
  void checkBuses(const Wiring& wiring);
  Block sendValuesAhead(const Block& block);
  void warnOfRestarts(Frames length);
  void endLanes(const char* reason, const std::function<bool(const Lane&)>& test);
  std::string now() const;

  std::vector<Cleared> cleared_;  // Before the instance, since a plugin may clear while it is deactivated.
  std::unique_ptr<PluginInstance> owned_;
  PluginInstance& instance_ = *owned_;
  const MidiSequence& sequence_;
  MidiSources midi_;
  std::vector<Mailbox::Setting> settings_;
  std::vector<Settings::Final> startingValues_;
  std::optional<EventScheduler> scheduler_;
  std::optional<Block> planned_;  // The one whose values have gone ahead.
  std::vector<Event> valuesAhead_;
  bool readsOneValueABlock_ = false;
  std::vector<Frames> restarts_;
  std::set<ParamId> renamed_;
  Frames position_ = 0, latency_ = 0, meterStride_ = 0, glide_ = 0;
  Frames firstNonFinite_ = LaneReader::never;
  DuePrograms programs_;
  NamedValues named_;
  BackgroundWork background_;
  bool isBlockEmpty_ = false;
  bool hasLeftGrid_ = false, hasToldOfGrid_ = false;
  bool yields_ = false;  // The next block is empty, to give the main thread another turn.
  std::string undelivered_;
  MidiOutput::Losses midiLosses_;
};

}  // namespace trimpot
