#pragma once

#include "live/controller.h"
#include "live/scenes.h"

namespace trimpot::live {

/// The MIDI controllers that move things and call scenes, and the learning of new ones. [main]
class MidiMap {
 public:
  /// Throws `InputError`, with its place, for a control that cannot be played.
  MidiMap(Rig& rig, Scenes& scenes, MidiTap& tap, std::span<const MidiControl> written);

  /// Plays what has come in.
  void serve();
  /// Call it when the scenes have changed.
  void listen();
  bool isListening() const { return isListening_; }

  /// As for `surface::Desk`.
  std::vector<surface::MappingView> views();
  void learn(const surface::Lesson& lesson);
  const surface::Lesson& lesson() const { return lesson_; }
  void setKind(std::size_t index, const std::string& kind);
  void remove(std::size_t index);

  bool hasChanged() const { return hasChanged_; }
  std::vector<MidiControl> written() const;

 private:
  struct Entry {
    Controller controller;
    Rig::Address address;
    double low = 0, high = 1;  // Normalised.
    std::optional<double> pending;
  };

  Entry entryFor(MidiControl control);
  Entry& entryAt(std::size_t index);
  void take(std::span<const std::uint8_t> message);
  void callProgram(int program);
  void learnFrom(bool isNote, int channel, int number);
  void move(Entry& entry);

  Rig& rig_;
  Scenes& scenes_;
  MidiTap& tap_;
  std::vector<Entry> entries_;
  surface::Lesson lesson_;
  bool hasChanged_ = false, isListening_ = false;
};

}  // namespace trimpot::live
