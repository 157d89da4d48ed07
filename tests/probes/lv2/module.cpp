// The LV2 module's entry point, and the order of calls that every probe holds its host to.
#include <deque>
#include <utility>

#include "probes/lv2/base.h"

namespace trimpot::probes {
namespace {

struct Entry : LV2_Descriptor {
  std::string name, uri;
  Lv2Probe* (*create)() = nullptr;
};

std::deque<Entry>& entries() {
  static std::deque<Entry> all;
  return all;
}

Lv2Probe& probeOf(LV2_Handle handle) { return *static_cast<Lv2Probe*>(handle); }

LV2_Handle instantiate(const LV2_Descriptor* descriptor, double rate, const char*, const LV2_Feature* const* features) {
  const auto& entry = static_cast<const Entry&>(*descriptor);
  Lv2Probe* probe = entry.create();
  probe->name = entry.name;
  probe->features = features;
  probe->trace("instantiate\trate=%g", rate);
  if (auto* urids = probe->feature<LV2_URID_Map>(LV2_URID__map)) lv2_atom_forge_init(&probe->forge, urids);
  probe->create();
  return probe;
}

void activate(LV2_Handle handle) {
  Lv2Probe& probe = probeOf(handle);
  probe.trace("activate");
  probe.expect(!std::exchange(probe.isActive, true), "activate", "only while inactive");
  probe.activate();
}

void run(LV2_Handle handle, std::uint32_t frames) {
  Lv2Probe& probe = probeOf(handle);
  probe.trace("run\tframes=%u", frames);
  if (probe.expect(probe.isActive, "run", "only while active")) probe.run(frames);
}

void deactivate(LV2_Handle handle) {
  probeOf(handle).expect(std::exchange(probeOf(handle).isActive, false), "deactivate", "only while active");
}

void cleanup(LV2_Handle handle) {
  probeOf(handle).expect(!probeOf(handle).isActive, "cleanup", "only while inactive");
  delete &probeOf(handle);
}

}  // namespace

void Lv2Probe::beginOutput(std::size_t port) {
  expect(atoms(port)->atom.type == forge.Chunk, "run", "an atom output is a chunk of free space");
  lv2_atom_forge_set_buffer(&forge, static_cast<std::uint8_t*>(ports.at(port)), atoms(port)->atom.size);
  lv2_atom_forge_sequence_head(&forge, &sequence_, 0);
}

AddLv2::AddLv2(const char* name, Lv2Probe* (*create)(), const void* (*extension)(const char*)) {
  Entry& entry = entries().emplace_back();
  entry.name = name;
  entry.uri = "urn:trimpot:probe:" + entry.name;
  entry.create = create;
  const auto connect = [](LV2_Handle handle, std::uint32_t port, void* buffer) {
    probeOf(handle).ports.at(port) = buffer;
  };
  static_cast<LV2_Descriptor&>(entry) = {entry.uri.c_str(), instantiate, connect,  activate, run,
                                         deactivate,        cleanup,     extension};
}

}  // namespace trimpot::probes

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(std::uint32_t index) {
  const auto& all = trimpot::probes::entries();
  return index < all.size() ? &all[index] : nullptr;
}
