#pragma once

#include <lv2/atom/forge.h>
#include <lv2/midi/midi.h>
#include <lv2/patch/patch.h>
#include <lv2/time/time.h>
#include <lv2/urid/urid.h>

#include <deque>
#include <mutex>
#include <optional>
#include <string>
#include <unordered_map>

namespace trimpot::lv2 {

/// The numbers that stand for URIs between one plugin and its host.
class Urids {
  std::mutex mutex_;
  std::deque<std::string> uris_;
  std::unordered_map<std::string_view, LV2_URID> numbers_;

 public:
  Urids() { lv2_atom_forge_init(&types, &map); }
  Urids(const Urids&) = delete;
  Urids& operator=(const Urids&) = delete;

  /// [any thread but audio]
  LV2_URID of(std::string_view uri);
  const char* uriOf(LV2_URID number);

  /// [any thread] Nothing unless it is a finite number or a boolean.
  std::optional<double> numberIn(LV2_URID type, const void* body, std::size_t size) const;

  LV2_URID_Map map{this, [](void* self, const char* uri) { return uri ? static_cast<Urids*>(self)->of(uri) : 0; }};
  LV2_URID_Unmap unmap{this, [](void* self, LV2_URID number) { return static_cast<Urids*>(self)->uriOf(number); }};
  /// Has the atoms' types. A copy of it can write.
  LV2_Atom_Forge types{};

  const LV2_URID midiEvent = of(LV2_MIDI__MidiEvent);
  const LV2_URID get = of(LV2_PATCH__Get), set = of(LV2_PATCH__Set), put = of(LV2_PATCH__Put);
  const LV2_URID property = of(LV2_PATCH__property), value = of(LV2_PATCH__value), body = of(LV2_PATCH__body);
  const LV2_URID position = of(LV2_TIME__Position), frame = of(LV2_TIME__frame), speed = of(LV2_TIME__speed);
  const LV2_URID bar = of(LV2_TIME__bar), barBeat = of(LV2_TIME__barBeat), beat = of(LV2_TIME__beat);
  const LV2_URID beatUnit = of(LV2_TIME__beatUnit), beatsPerBar = of(LV2_TIME__beatsPerBar);
  const LV2_URID beatsPerMinute = of(LV2_TIME__beatsPerMinute);
};

}  // namespace trimpot::lv2
