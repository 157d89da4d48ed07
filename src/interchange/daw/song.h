// What the readers of DAWs' files fill in: a mixer as DAWs have it, with all times in seconds.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "interchange/daw/media_search.h"
#include "interchange/daw/polyline.h"
#include "interchange/import.h"

namespace trimpot::daw {

struct Route {
  enum class Tap { postFader, preFader, preChain };
  std::size_t to = 0;
  Tap tap = Tap::postFader;
  Polyline gain{1}, pan{0};
  bool feedsSidechain = false;
  ChannelMatrix matrix;
  struct Pair {
    std::size_t slot, firstPin;
    auto operator<=>(const Pair&) const = default;
  };
  std::optional<Pair> pair;  ///< Of a device's outputs, in place of the channel's own sound.
};

struct Device {
  enum class Sidechain { no, yes, unknown };
  PluginSpec spec;
  std::string name;
  bool isInstrument = false;
  bool isMono = false;  ///< The file says so.
  bool isOn = true;     ///< In the DAW. One that trimpot cannot play is bypassed in `spec` all the same.
  Sidechain sidechain = Sidechain::no;
  /// Each pin has a bit for each of the channel's own channels that it is joined to.
  std::vector<std::uint64_t> outputPins;
};

struct Channel {
  std::string name, place;
  std::vector<Clip> clips;
  std::vector<MidiMessage> midi;         ///< In any order.
  std::vector<WrittenLane> expressions;  ///< A voice's `note` is the `pair` of its messages.
  std::vector<Device> devices;
  Polyline inputGain{1}, gain{1}, pan{0}, open{1};
  ChannelMatrix matrix;
  std::vector<std::size_t> midiFrom;  ///< The channels whose devices give it MIDI.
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
  /// Adds what lies between `from` and `to`. Gives the note's `pair`, or 0 if that is nothing.
  std::uint32_t addNote(std::size_t channel, PlayedNote note, double from, double to);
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
  /// Of equal texts, only the first is kept.
  void remark(Code code, const std::string& place, const std::string& text);

  Project project;  ///< All but its tracks.
  TempoMap tempo;
  bool hasOneTempo = true;
  std::string application;
  std::deque<Channel> channels;
  std::vector<Obstacle> obstacles;
  std::vector<Diagnostic> remarks;
  MediaSearch media;

 private:
  std::map<std::tuple<std::size_t, std::optional<std::size_t>, std::string>, std::size_t> known_;
  std::set<std::string> remarked_;
  std::size_t clips_ = 0, messages_ = 0, points_ = 0, steps_ = 0;
  double passes_ = 0;
};

/// Turns the mixer into trimpot's tracks. They keep their indices; some routes need a further track after them.
Import importOf(Song song);

/// For numbers from a file: throws `InputError` unless it is a time that a project may have.
double checkedTime(double amount);

}  // namespace trimpot::daw
