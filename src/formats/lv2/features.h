#pragma once

#include <lv2/log/log.h>
#include <lv2/options/options.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include "formats/lv2/urids.h"
#include "formats/lv2/world.h"

namespace trimpot::lv2 {

/// What an instance is made for. Another needs a new instance.
struct Conditions {
  int rate = 48000;
  int maxFrames = 512;
  bool isFixed = false;  ///< Every block has `maxFrames`.
  bool operator==(const Conditions&) const = default;
};

/// What the host offers one instance. It must outlive that.
class Features {
 public:
  /// The least that an atom port's buffer holds.
  static constexpr std::int32_t sequenceBytes = 1 << 16;

  /// With `only`, the features that it does not name are left out.
  Features(std::string pluginName, Urids& urids, const Conditions& conditions, LV2_Worker_Schedule& schedule,
           const std::vector<Node>* only);
  Features(const Features&) = delete;
  Features& operator=(const Features&) = delete;

  /// Those of `required` that trimpot cannot offer.
  static std::vector<std::string> lacking(const std::vector<Node>& required);

  /// Each ends in null. lilv adds its own mapping of paths to the second.
  const LV2_Feature* const* all() const { return all_.data(); }
  const LV2_Feature* const* withoutPaths() const { return withoutPaths_.data(); }
  const LV2_Feature* const* forSaving() const { return forSaving_.data(); }

 private:
  int print(LV2_URID type, const char* format, va_list arguments) const;

  std::string pluginName_;
  LV2_URID error_, warning_;
  float rate_;
  std::int32_t leastFrames_, mostFrames_;
  std::vector<LV2_Options_Option> options_;
  LV2_Log_Log log_{};
  LV2_State_Map_Path mapPath_{};
  LV2_State_Free_Path freePath_{};
  std::vector<LV2_Feature> features_;
  std::vector<const LV2_Feature*> all_, withoutPaths_, forSaving_;
};

}  // namespace trimpot::lv2
