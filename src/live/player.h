#pragma once

#include <deque>
#include <exception>
#include <mutex>

#include "live/gesture_inlet.h"
#include "live/midi_tap.h"
#include "live/mixer_inlet.h"
#include "live/period_crew.h"
#include "render/source_feeder.h"

namespace trimpot::live {

/// Plays a graph from a real-time callback. Time 0 is the first frame that it is asked for. [main] unless marked.
class Player {
 public:
  struct Widths {
    int input = 0, sidechain = 0, output = 0;
  };
  /// What came in at the ports, for one other thread to read.
  struct Capture {
    std::deque<Ring> inputs;  ///< One for each width that a port has.
    MidiQueue midi;
  };

  /// Keeps the audio thread out of the graph for as long as it lasts. A period that falls into it is silent.
  class [[nodiscard]] Pause {
   public:
    explicit Pause(Player& player);
    Pause(const Pause&) = delete;
    Pause& operator=(const Pause&) = delete;
    ~Pause();

   private:
    Player& player_;
    /// Not always 0 at rest: catching what a plugin's own C++ library threw upsets the count of ours.
    int exceptionsBefore_ = std::uncaught_exceptions();
  };

  /// The project must have been prepared with ports.
  explicit Player(ProjectGraph& project);

  /// [audio] A message for this frame of the next period. They come in order.
  void feed(int offset, std::span<const std::uint8_t> message);
  /// [any thread but the audio thread] A message for the first frame of the next period.
  void send(std::span<const std::uint8_t> message);
  /// Before it plays: the plugins get the transport of `setTransport`, in place of the project's.
  void followTransport();
  /// [audio] At the first frame of the next period. With no `music`, the project's first tempo holds.
  void setTransport(bool isPlaying, Frames position, const std::optional<MusicalTime>& music);
  /// [audio] One period, of any length.
  void play(int frames, std::span<float* const> input, std::span<float* const> sidechain,
            std::span<float* const> output);

  /// Reads the project's files ahead of the audio. Call it often.
  void readAhead();
  /// Does what a plugin has asked for. Meanwhile its input passes it by, and all else plays on.
  void update(std::size_t index);
  /// Does `work` between two periods of these plugins. If it takes longer, they are passed by as for `update`.
  void atRest(std::span<const std::size_t> instances, const std::function<void()>& work);
  /// Before it plays.
  Capture& capture();

  /// As the graph had them at the start. Later changes are fitted to them.
  const Widths& widths() const { return widths_; }
  GestureInlet& inlet(std::size_t index) { return inlets_[index]; }
  MixerInlet& mixer() { return mixer_; }
  MidiTap& tap() { return tap_; }
  SendGate& gate() { return gate_; }
  /// [any thread]
  Frames latency() const { return latency_; }
  Frames clock() const { return clock_; }
  /// The time on the clock that the output has reached.
  Frames heard() const { return std::max<Frames>(clock_ - latency_, 0); }
  /// How many blocks have played without audio that a file should have given.
  std::size_t lateReads() const { return lateReads_; }
  std::size_t lostMessages() const { return sent_.lost() + (capture_ ? capture_->midi.lost() : 0); }
  /// Those that came in for no plugin, control or scene.
  std::size_t unheardMessages() const { return unheardMessages_; }
  /// The highest level of each output since that meter's last call.
  std::vector<float> takePeaks(Meter meter) { return peaks_.take(meter); }

 private:
  enum class Holder { nobody, audio, main };
  void refit();
  void awaitEndOfPeriod() const;
  PluginNode& claim(std::size_t index);
  void admitMoves();
  void takeSentMidi();
  void route(Frames time, std::span<const std::uint8_t> message);
  Transport transportAt(Frames time) const;
  void adoptThread(Pulse& pulse);
  void playBlock(Frames clock, int frames, Pulse& pulse);
  void readOutput(Frames clock, int frames, std::span<float* const> output, int first);
  void measure(int frames, std::span<float* const> output);

  ProjectGraph& project_;
  Ring::Reader& output_;
  SourceFeeder sources_;
  Widths widths_;
  int block_;
  SendGate gate_;
  std::deque<GestureInlet> inlets_;
  MixerInlet mixer_;
  MidiTap tap_;
  std::optional<Capture> capture_;
  std::optional<PeriodCrew> crew_;
  std::atomic<Holder> owner_{Holder::nobody};
  std::atomic<Frames> clock_{0}, latency_{0};
  std::atomic<std::size_t> lateReads_{0}, unheardMessages_{0};
  Peaks peaks_;
  std::mutex sending_;  // Among the senders. The audio thread never takes it.
  MidiQueue sent_;
  bool hasTakenSent_ = false, hasTapped_ = false;
  Transport transport_;
  TempoMap tempo_;
  std::thread::id thread_;
};

}  // namespace trimpot::live
