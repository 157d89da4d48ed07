#pragma once

#include "model/moved_controllers.h"
#include "model/mpe.h"
#include "timeline/event_buffer.h"
#include "timeline/note_routes.h"
#include "timeline/undelivered.h"
#include "timeline/voices.h"

namespace trimpot {

/// Turns MIDI into the events that one plugin takes, and gives each note its id. [audio] unless marked.
class MidiTranslator {
 public:
  /// No message makes more events than this, for each route of modulation and one more.
  static constexpr std::size_t widestMessage = 2 * Voices::capacity + 12;

  explicit MidiTranslator(int rate) : rate_(rate) {}

  /// [main, with the audio paused]
  void setRoutes(NoteRoutes routes);
  const NoteRoutes& routes() const { return routes_; }

  /// A system exclusive message must outlive the block.
  void play(const MidiMessage& message, Frames time, EventBuffer& out);
  /// Whether a block should start at this message, for plugins that look at events only there.
  bool startsBlock(const MidiMessage& message) const;
  /// Whether it must wait a sample, since the plugin would otherwise take it before a message that it has to follow.
  bool mustWait(const MidiMessage& message, Frames time) const;
  /// The value that it gives to a program parameter, if any.
  std::optional<Mailbox::Setting> programOf(const MidiMessage& message) const;
  /// Adds a new global amount to the voices that have their own modulation of this parameter.
  void followModulation(ParamId parameter, double amount, EventBuffer& out);

  /// A sounding note as events address it.
  Voice addressOf(Voice voice) const;
  Voices& voices() { return voices_; }
  const Undelivered& undelivered() const { return undelivered_; }
  /// How many notes have ended inside a longer one of their key, in a plugin that has no note ids to tell them apart.
  std::size_t takeNestedNotes() { return std::exchange(nestedNotes_, 0); }

 private:
  // The last value of each dimension on a channel, from -1 or 0 to 1; none until one is sent.
  using Touch = std::array<std::optional<double>, 3>;
  // When each of these was last played on a channel.
  struct Latest {
    Frames noteOn = -1, noteOff = -1, pedalUp = -1;
  };

  void noteOn(const MidiMessage& message, Frames time, EventBuffer& out);
  void noteOff(Voices::Note* note, int channel, int key, int velocity, Frames time, EventBuffer& out);
  void release(const MidiMessage& message, Frames time, EventBuffer& out);
  void movePedal(int channel, unsigned pedal, bool isDown, Frames time);
  bool isUnderPedal(int channel) const;
  void keyPressure(const MidiMessage& message, EventBuffer& out);
  void controller(const MidiMessage& message, Frames time, EventBuffer& out);
  void touch(const MidiMessage& message, Dimension dimension, double value, EventBuffer& out);
  bool bendsByOwnRange(int channel) const;
  bool goesByNote(int channel, Dimension dimension) const;
  void sendTouch(Voices::Note& note, Dimension dimension, EventBuffer& out);
  void sendModulation(const Voices::Note& note, std::size_t route, EventBuffer& out);
  bool sendToChannel(const MidiMessage& message, EventBuffer& out);

  int rate_;
  NoteRoutes routes_;
  std::vector<double> globalAmounts_;  // For each route of modulation.
  MpeZones zones_;
  MovedControllers moved_;
  Voices voices_;
  std::array<Touch, 16> touches_;
  std::array<Latest, 16> latest_;
  Frames latestSysex_ = -1;
  std::array<unsigned, 16> pedals_{};  // A bit for each that is down.
  Undelivered undelivered_;
  std::size_t nestedNotes_ = 0;
};

}  // namespace trimpot
