#include "formats/lv2/atoms.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace trimpot::lv2 {

Sequence::Sequence(const Urids& urids, std::size_t bytes)
    : sequence_(urids.types.Sequence),
      chunk_(urids.types.Chunk),
      words_((bytes + sizeof(LV2_Atom_Sequence)) / sizeof(std::uint64_t) + 1) {
  clear();
}

void Sequence::clear() { head() = {{sizeof(LV2_Atom_Sequence_Body), sequence_}, {}}; }

void Sequence::offer() { head() = {{static_cast<std::uint32_t>(capacity() - sizeof(LV2_Atom)), chunk_}, {}}; }

bool Sequence::add(std::int64_t frame, LV2_URID type, std::uint32_t size, const void* body) {
  const std::size_t at = sizeof(LV2_Atom) + head().atom.size;
  if (at + sizeof(LV2_Atom_Event) + size > capacity()) return false;
  auto* event = reinterpret_cast<LV2_Atom_Event*>(&words_[at / sizeof(std::uint64_t)]);
  *event = {{frame}, {size, type}};
  std::memcpy(event + 1, body, size);
  head().atom.size += sizeof(LV2_Atom_Event) + lv2_atom_pad_size(size);
  return true;
}

void MessageWriter::restart() {
  lv2_atom_forge_set_buffer(&forge_, reinterpret_cast<std::uint8_t*>(words_.data()), sizeof words_);
}

void MessageWriter::beginObject(LV2_URID type) {
  restart();
  lv2_atom_forge_object(&forge_, &frame_, 0, type);
}

void MessageWriter::beginSet(LV2_URID property) {
  beginObject(urids_.set);
  lv2_atom_forge_key(&forge_, urids_.property);
  lv2_atom_forge_urid(&forge_, property);
  lv2_atom_forge_key(&forge_, urids_.value);
}

void MessageWriter::writeNumber(LV2_URID type, double value) {
  if (type == forge_.Float) lv2_atom_forge_float(&forge_, static_cast<float>(value));
  if (type == forge_.Double) lv2_atom_forge_double(&forge_, value);
  if (type == forge_.Int) lv2_atom_forge_int(&forge_, static_cast<std::int32_t>(std::llround(value)));
  if (type == forge_.Long) lv2_atom_forge_long(&forge_, std::llround(value));
  if (type == forge_.Bool) lv2_atom_forge_bool(&forge_, value > 0);
}

const LV2_Atom& MessageWriter::position(const Transport& transport) {
  const MusicalTime& music = transport.music;
  const double beatsInQuarter = music.denominator / 4.0;
  const auto write = [&](LV2_URID key, LV2_URID type, double value) {
    lv2_atom_forge_key(&forge_, key);
    writeNumber(type, value);
  };
  beginObject(urids_.position);
  write(urids_.frame, forge_.Long, static_cast<double>(transport.position));
  write(urids_.speed, forge_.Float, transport.playing ? 1 : 0);
  write(urids_.bar, forge_.Long, music.bar);
  write(urids_.barBeat, forge_.Float, (music.beats - music.barStart) * beatsInQuarter);
  write(urids_.beat, forge_.Double, music.count());
  write(urids_.beatUnit, forge_.Int, music.denominator);
  write(urids_.beatsPerBar, forge_.Float, music.numerator);
  write(urids_.beatsPerMinute, forge_.Float, music.bpm * beatsInQuarter);
  return written();
}

const LV2_Atom& MessageWriter::setNumber(LV2_URID property, LV2_URID type, double value) {
  beginSet(property);
  writeNumber(type, value);
  return written();
}

const LV2_Atom& MessageWriter::setPath(LV2_URID property, const std::string& path) {
  beginSet(property);
  lv2_atom_forge_path(&forge_, path.data(), static_cast<std::uint32_t>(std::min(path.size(), longestPath)));
  return written();
}

const LV2_Atom& MessageWriter::get() {
  beginObject(urids_.get);
  return written();
}

const LV2_Atom& MessageWriter::number(LV2_URID type, double value) {
  restart();
  writeNumber(type, value);
  return written();
}

}  // namespace trimpot::lv2
