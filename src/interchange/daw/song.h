// What the readers of DAWs' files fill in: a mixer as DAWs have it, with all times in seconds.
#pragma once

#include <deque>
#include <map>

#include "interchange/daw/polyline.h"
#include "interchange/import.h"

namespace trimpot::daw {

struct Route {
  enum class Tap { postFader, preFader, preChain };
  std::size_t to = 0;
  Tap tap = Tap::postFader;
  Polyline gain{1}, pan{0};
  bool feedsSidechain = false;
};

struct Device {
  enum class Sidechain { no, yes, unknown };
  PluginSpec spec;
  std::string name;
  bool isInstrument = false;
  bool isMono = false;  ///< The file says so.
  bool isOn = true;     ///< In the DAW. One that trimpot cannot play is bypassed in `spec` all the same.
  Sidechain sidechain = Sidechain::no;
};

struct Channel {
  std::string name, place;
  std::vector<Clip> clips;
  std::vector<MidiMessage> midi;         ///< In any order.
  std::vector<WrittenLane> expressions;  ///< A voice's `note` is the `pair` of its messages.
  std::vector<Device> devices;
  Polyline inputGain{1}, gain{1}, pan{0}, open{1};
  std::optional<std::size_t> to = 0;
  std::vector<Route> sends;
  bool isSolo = false;
  bool soloCutsSends = false;  ///< Otherwise its solo is in place.
  bool playsSolo = false;      ///< It plays the MIDI of a soloed channel.
  bool isMono = false, hasStereoClips = false;
  Contents contents;

  bool hasActiveDevice() const;
  bool hasInstrument() const;
};

struct PlayedNote {
  double start, end;
  int channel, key, velocity, release;  ///< As MIDI's bytes have them.
};

class Song {
 public:
  /// Only the master exists at first.
  explicit Song(const std::string& file);

  std::size_t addChannel(std::string name, std::string place);
  /// After `project` has its tempo and signatures.
  void fixTempo();
  double beatsAt(double seconds) const { return tempo.at(seconds).beats; }

  /// Each of these counts towards a limit, and throws `InputError` past it.
  void addClip(std::size_t channel, Clip clip);
  /// Gives the note's `pair`, or 0 if it is too short to play.
  std::uint32_t addNote(std::size_t channel, const PlayedNote& note);
  void addMessage(std::size_t channel, MidiMessage message);
  void countPasses(double passes);
  void countPoints(std::size_t points);
  void countSteps(std::size_t steps);

  /// Something that would make sound of its own, something that would change the channel's, and one of its devices.
  void lacksSource(std::size_t channel, std::string place, std::string what);
  void lacksEffect(std::size_t channel, std::string place, std::string what, std::string instead = {});
  void lacksInDevice(std::size_t channel, std::size_t slot, std::string what);
  /// Keeps the device in the chain, bypassed, so that its lanes can still be taken.
  void lacksDevice(std::size_t channel, std::size_t slot, std::string what);
  void add(Obstacle obstacle);

  Project project;  ///< All but its tracks.
  TempoMap tempo;
  bool hasOneTempo = true;
  std::string application;
  std::deque<Channel> channels;
  std::vector<Obstacle> obstacles;

 private:
  std::map<std::tuple<std::size_t, std::optional<std::size_t>, std::string>, std::size_t> known_;
  std::size_t clips_ = 0, messages_ = 0, points_ = 0, steps_ = 0;
  double passes_ = 0;
};

/// Turns the mixer into trimpot's tracks. They keep their indices; some routes need a further track after them.
Import importOf(Song song);

/// For numbers from a file: throws `InputError` unless it is a time that a project may have.
double checkedTime(double amount);

}  // namespace trimpot::daw
