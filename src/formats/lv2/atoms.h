// The buffers of atom ports, and the messages that go through them.
#pragma once

#include <lv2/atom/util.h>

#include <array>
#include <span>
#include <vector>

#include "formats/lv2/urids.h"
#include "model/event.h"

namespace trimpot::lv2 {

/// Timed atoms. [audio] It allocates only when it is made.
class Sequence {
 public:
  Sequence(const Urids& urids, std::size_t bytes);

  void* buffer() { return words_.data(); }
  std::size_t capacity() const { return words_.size() * sizeof(std::uint64_t); }

  /// Empties an input.
  void clear();
  /// Tells the plugin how much an output holds.
  void offer();
  /// False if there is no room.
  bool add(std::int64_t frame, LV2_URID type, std::uint32_t size, const void* body);
  bool add(std::int64_t frame, const LV2_Atom& atom) { return add(frame, atom.type, atom.size, &atom + 1); }

  /// Goes through the events, trusting no size that a plugin wrote. False if one is too large.
  template <class Take>
  bool forEach(Take take) const {
    if (head().atom.type != sequence_) return true;
    const std::size_t end = sizeof(LV2_Atom) + std::size_t{head().atom.size};
    if (end > capacity()) return false;
    for (std::size_t at = sizeof(LV2_Atom_Sequence); at + sizeof(LV2_Atom_Event) <= end;) {
      const auto& event = reinterpret_cast<const LV2_Atom_Event&>(words_[at / sizeof(std::uint64_t)]);
      if (event.body.size > end - at - sizeof event) return false;
      take(event);
      at += sizeof event + lv2_atom_pad_size(event.body.size);
    }
    return true;
  }

 private:
  LV2_Atom_Sequence& head() { return reinterpret_cast<LV2_Atom_Sequence&>(words_.front()); }
  const LV2_Atom_Sequence& head() const { return reinterpret_cast<const LV2_Atom_Sequence&>(words_.front()); }

  LV2_URID sequence_, chunk_;
  std::vector<std::uint64_t> words_;
};

/// Writes one message at a time, which lasts until the next. [any one thread]
class MessageWriter {
 public:
  static constexpr std::size_t longestPath = 4096;

  explicit MessageWriter(const Urids& urids) : urids_(urids), forge_(urids.types) {}

  const LV2_Atom& position(const Transport& transport);
  const LV2_Atom& setNumber(LV2_URID property, LV2_URID type, double value);
  const LV2_Atom& setPath(LV2_URID property, const std::string& path);
  /// Asks the plugin for all its properties.
  const LV2_Atom& get();
  /// The bare value.
  const LV2_Atom& number(LV2_URID type, double value);

 private:
  void restart();
  void beginObject(LV2_URID type);
  void beginSet(LV2_URID property);
  void writeNumber(LV2_URID type, double value);
  const LV2_Atom& written() const { return reinterpret_cast<const LV2_Atom&>(words_.front()); }

  const Urids& urids_;
  LV2_Atom_Forge forge_;
  LV2_Atom_Forge_Frame frame_{};
  std::array<std::uint64_t, longestPath / sizeof(std::uint64_t) + 32> words_{};
};

/// Calls `take(property, value)` for each property that a `patch:Set` or a `patch:Put` gives a value.
template <class Take>
void forEachProperty(const Urids& urids, const LV2_Atom& message, Take take) {
  const auto asObject = [&](const LV2_Atom* atom) {
    const bool isObject =
        atom && lv2_atom_forge_is_object_type(&urids.types, atom->type) && atom->size >= sizeof(LV2_Atom_Object_Body);
    return isObject ? reinterpret_cast<const LV2_Atom_Object*>(atom) : nullptr;
  };
  const LV2_Atom_Object* object = asObject(&message);
  if (!object || (object->body.otype != urids.set && object->body.otype != urids.put)) return;
  const LV2_Atom *property = nullptr, *value = nullptr, *body = nullptr;
  lv2_atom_object_get(object, urids.property, &property, urids.value, &value, urids.body, &body, 0);
  if (property && value && property->type == urids.types.URID) {
    take(reinterpret_cast<const LV2_Atom_URID*>(property)->body, *value);
  } else if (const LV2_Atom_Object* all = asObject(body)) {
    LV2_ATOM_OBJECT_FOREACH(all, each) take(each->key, each->value);
  }
}

}  // namespace trimpot::lv2
