// The UI of Gain. It draws nothing. Shown a gain of 2, it moves that to 0.5 in one gesture.
#include <lv2/ui/ui.h>

#include <string_view>
#include <utility>

#include "probes/lv2/base.h"

namespace trimpot::probes {
namespace {

constexpr std::uint32_t gainPort = 2;

struct GainUi : Log {
  LV2UI_Write_Function write = nullptr;
  LV2UI_Controller host = nullptr;
  const LV2UI_Touch* touch = nullptr;
  bool isDue = false;

  int idle() {
    if (!std::exchange(isDue, false)) return 0;
    const float gain = 0.5;
    touch->touch(touch->handle, gainPort, true);
    write(host, gainPort, sizeof gain, 0, &gain);
    touch->touch(touch->handle, gainPort, false);
    return 0;
  }
};

LV2UI_Handle openUi(const LV2UI_Descriptor*, const char*, const char*, LV2UI_Write_Function write,
                    LV2UI_Controller host, LV2UI_Widget* widget, const LV2_Feature* const* features) {
  auto* ui = new GainUi;
  ui->name = "Gain";
  ui->write = write;
  ui->host = host;
  ui->touch = static_cast<const LV2UI_Touch*>(lv2_features_data(features, LV2_UI__touch));
  *widget = lv2_features_data(features, LV2_UI__parent);
  const auto* size = static_cast<const LV2UI_Resize*>(lv2_features_data(features, LV2_UI__resize));
  size->ui_resize(size->handle, 420, 180);
  return ui;
}

constexpr LV2UI_Idle_Interface idling{[](LV2UI_Handle self) { return static_cast<GainUi*>(self)->idle(); }};

constexpr LV2UI_Descriptor gainUi{
    "urn:trimpot:probe:Editor", openUi,
    [](LV2UI_Handle self) {
      static_cast<GainUi*>(self)->trace("editor_closes");
      delete static_cast<GainUi*>(self);
    },
    [](LV2UI_Handle self, std::uint32_t, std::uint32_t, std::uint32_t, const void* value) {
      static_cast<GainUi*>(self)->trace("editor_shows\tgain=%g", *static_cast<const float*>(value));
      static_cast<GainUi*>(self)->isDue = *static_cast<const float*>(value) == 2;
    },
    [](const char* uri) -> const void* { return std::string_view(uri) == LV2_UI__idleInterface ? &idling : nullptr; }};

}  // namespace
}  // namespace trimpot::probes

LV2_SYMBOL_EXPORT const LV2UI_Descriptor* lv2ui_descriptor(std::uint32_t index) {
  return index == 0 ? &trimpot::probes::gainUi : nullptr;
}
