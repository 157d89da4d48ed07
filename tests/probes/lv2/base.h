// An LV2 probe. probes.ttl declares the ports of each.
#pragma once

#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/core/lv2.h>
#include <lv2/core/lv2_util.h>

#include <array>
#include <cstdint>
#include <string>

#include "probes/common/log.h"

namespace trimpot::probes {

class Lv2Probe : public Log {
 public:
  virtual ~Lv2Probe() = default;

  /// The features are there from now on.
  virtual void create() {}
  virtual void activate() {}
  virtual void run(std::uint32_t frames) = 0;

  template <class Data>
  Data* feature(const char* uri) const {
    return static_cast<Data*>(lv2_features_data(features, uri));
  }
  LV2_URID map(const char* uri) const {
    const auto* urids = feature<LV2_URID_Map>(LV2_URID__map);
    return urids->map(urids->handle, uri);
  }
  float* signal(std::size_t port) const { return static_cast<float*>(ports.at(port)); }
  float& control(std::size_t port) const { return *signal(port); }
  LV2_Atom_Sequence* atoms(std::size_t port) const { return static_cast<LV2_Atom_Sequence*>(ports.at(port)); }

  /// Makes `forge` write to an atom output.
  void beginOutput(std::size_t port);

  std::array<void*, 24> ports{};
  const LV2_Feature* const* features = nullptr;
  LV2_Atom_Forge forge{};
  bool isActive = false;

 private:
  LV2_Atom_Forge_Frame sequence_{};
};

/// Lists a probe under `urn:trimpot:probe:NAME`.
struct AddLv2 {
  AddLv2(const char* name, Lv2Probe* (*create)(), const void* (*extension)(const char*) = nullptr);
};

/// The host owns the result.
template <class Class>
Lv2Probe* createLv2() {
  return new Class;
}

}  // namespace trimpot::probes
