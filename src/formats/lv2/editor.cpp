#include "formats/lv2/editor.h"

#include <lv2/data-access/data-access.h>
#include <lv2/instance-access/instance-access.h>
#include <lv2/ui/ui.h>
#include <suil/suil.h>

#include <cmath>

#include "io/bytes.h"
#include "platform/shared_object.h"

namespace trimpot::lv2 {
namespace {

struct UiPlace {
  std::string uri, type, bundle, binary;
  bool floats = false;
};

class Ui final : public Editor {
 public:
  Ui(Lv2Plugin& plugin, UiPlace place)
      : plugin_(plugin),
        place_(std::move(place)),
        transfer_(plugin.urids.of(LV2_ATOM__eventTransfer)),
        shown_(plugin.ports.controls.size(), NAN),
        host_(suil_host_new([](void* self, std::uint32_t port, std::uint32_t size, std::uint32_t protocol,
                               const void* bytes) { static_cast<Ui*>(self)->write(port, size, protocol, bytes); },
                            [](void* self, const char* symbol) {
                              const auto& symbols = static_cast<Ui*>(self)->plugin_.ports.symbols;
                              const auto found = std::ranges::find(symbols, symbol);
                              return found == symbols.end() ? LV2UI_INVALID_PORT_INDEX
                                                            : static_cast<std::uint32_t>(found - symbols.begin());
                            },
                            nullptr, nullptr)) {
    suil_host_set_touch_func(host_.get(), [](void* self, std::uint32_t port, bool isHeld) {
      auto& ui = *static_cast<Ui*>(self);
      ui.tell(isHeld ? Edit::Kind::begin : Edit::Kind::end, ui.plugin_.controls.findPort(port));
    });
  }

  ~Ui() override {
    const auto guard = plugin_.busy("closing its editor");
    plugin_.hasEditor = false;
    plugin_.editorHears = nullptr;
    timer_.reset();
    if (showing_) showing_->hide(suil_instance_get_handle(ui_.get()));
    ui_.reset();
  }

  bool floats() const override { return place_.floats; }

  bool show(std::uint32_t parent) override {
    const auto guard = plugin_.busy("opening its editor");
    const SharedObject library(place_.binary);  // Toolkits do not survive being unloaded.
    LilvInstance* instance = plugin_.instance().get();
    data_.data_access = lilv_instance_get_descriptor(instance)->extension_data;
    features_ = {{LV2_INSTANCE_ACCESS_URI, lilv_instance_get_handle(instance)},
                 {LV2_DATA_ACCESS_URI, &data_},
                 {LV2_UI__idleInterface, nullptr},
                 {LV2_UI__resize, &resizing_}};
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    if (!place_.floats) features_.push_back({LV2_UI__parent, reinterpret_cast<void*>(std::uintptr_t{parent})});
    std::vector<const LV2_Feature*> all;
    for (const auto* const* feature = plugin_.instance().features.withoutPaths(); *feature; ++feature) {
      if (std::string_view((*feature)->URI) != LV2_WORKER__schedule) all.push_back(*feature);
    }
    for (const LV2_Feature& feature : features_) all.push_back(&feature);
    all.push_back(nullptr);
    ui_.reset(suil_instance_new(host_.get(), this, place_.floats ? nullptr : LV2_UI__X11UI, plugin_.info().id.c_str(),
                                place_.uri.c_str(), place_.type.c_str(), place_.bundle.c_str(), place_.binary.c_str(),
                                all.data()));
    if (!ui_) return false;
    idling_ = extension<LV2UI_Idle_Interface>(LV2_UI__idleInterface);
    showValues();
    plugin_.editorHears = [this](const MessageRing::Message& message) {
      const auto hearing = plugin_.busy("updating its editor");
      suil_instance_port_event(ui_.get(), message.port, message.size, transfer_, message.bytes);
    };
    plugin_.hasEditor = true;
    if (place_.floats) {
      showing_ = extension<LV2UI_Show_Interface>(LV2_UI__showInterface);
      if (!showing_ || showing_->show(suil_instance_get_handle(ui_.get())) != 0) return false;
    }
    constexpr int frameMilliseconds = 30;
    timer_ = plugin_.context().loop.every(frameMilliseconds, [this] { tick(); });
    return true;
  }

  // Until it asks for a size, the host takes that of its window.
  Size size() override { return size_; }
  bool isResizable() override { return false; }
  Size resize(Size) override { return size_; }
  Requests takeRequests() override { return std::exchange(requests_, {}); }

 private:
  template <class Interface>
  const Interface* extension(const char* uri) {
    return static_cast<const Interface*>(suil_instance_extension_data(ui_.get(), uri));
  }

  void tell(Edit::Kind kind, int control) {
    if (control < 0 || plugin_.ports.controls[control].source != Control::Source::user) return;
    const ParamId id = plugin_.ports.controls[control].id;
    plugin_.listener.edited({kind, id, plugin_.value(id)});
  }

  void write(std::uint32_t port, std::uint32_t size, std::uint32_t protocol, const void* bytes) {
    if (protocol == 0 && size == sizeof(float)) {
      const int control = plugin_.controls.findPort(port);
      const auto value = littleAt<float>({static_cast<const char*>(bytes), size}, 0);
      // Many UIs write back each value that they are shown.
      if (control < 0 || !std::isfinite(value) || std::exchange(shown_[control], value) == value) return;
      if (plugin_.ports.controls[control].source != Control::Source::user) return;
      plugin_.controls.send(control, value);
      return tell(Edit::Kind::value, control);
    }
    const auto* atom = static_cast<const LV2_Atom*>(bytes);
    if (protocol != transfer_ || size < sizeof(LV2_Atom) || atom->size > size - sizeof(LV2_Atom)) return;
    if (!plugin_.toPlugin.push({port, size, bytes})) plugin_.news.lostMessages = true;
    forEachProperty(plugin_.urids, *atom, [&](LV2_URID property, const LV2_Atom& value) {
      if (value.type == plugin_.urids.types.Path) plugin_.listener.dirtied(true);
      const int control = plugin_.controls.findProperty(property);
      const auto plain = control < 0 ? std::nullopt : plugin_.urids.numberIn(value.type, &value + 1, value.size);
      if (!plain) return;
      plugin_.controls.noteSet(control, *plain);
      tell(Edit::Kind::value, control);
    });
  }

  void showValues() {
    for (int index = 0; index < std::ssize(shown_); ++index) {
      const Control& control = plugin_.ports.controls[index];
      const auto value = static_cast<float>(plugin_.controls.plain(index));
      if (control.property || std::exchange(shown_[index], value) == value) continue;
      suil_instance_port_event(ui_.get(), control.port, sizeof value, 0, &value);
    }
  }

  void tick() {
    const auto guard = plugin_.busy("updating its editor");
    showValues();
    if (idling_ && idling_->idle(suil_instance_get_handle(ui_.get())) != 0) requests_.close = true;
  }

  Lv2Plugin& plugin_;
  UiPlace place_;
  LV2_URID transfer_;
  std::vector<float> shown_;
  Size size_;
  Requests requests_;
  LV2_Extension_Data_Feature data_{};
  LV2UI_Resize resizing_{this, [](void* self, int width, int height) {
                           auto& ui = *static_cast<Ui*>(self);
                           if (width <= 0 || height <= 0) return 1;
                           ui.requests_.size = ui.size_ = {width, height};
                           return 0;
                         }};
  std::vector<LV2_Feature> features_;
  Owned<SuilHost, suil_host_free> host_;
  Owned<SuilInstance, suil_instance_free> ui_;
  const LV2UI_Idle_Interface* idling_ = nullptr;
  const LV2UI_Show_Interface* showing_ = nullptr;
  RunLoop::Registration timer_;
};

}  // namespace

std::unique_ptr<Editor> createEditor(Lv2Plugin& plugin) {
  const World& world = plugin.world;
  const Owned<LilvUIs, lilv_uis_free> all(lilv_plugin_get_uis(plugin.description));
  for (const bool floats : {false, true}) {
    if (!all) break;
    LILV_FOREACH(uis, i, all.get()) {
      const LilvUI* ui = lilv_uis_get(all.get(), i);
      const LilvNode* uri = lilv_ui_get_uri(ui);
      if (floats) lilv_world_load_resource(world.get(), uri);
      if (floats ? !contains(world.objects(uri, LV2_CORE__extensionData), LV2_UI__showInterface)
                 : !lilv_ui_is_a(ui, world.uri(LV2_UI__X11UI).get())) {
        continue;
      }
      return std::make_unique<Ui>(
          plugin, UiPlace{textOf(uri), floats ? textOf(world.object(uri, rdfType).get()) : LV2_UI__X11UI,
                          pathOf(lilv_ui_get_bundle_uri(ui)), pathOf(lilv_ui_get_binary_uri(ui)), floats});
    }
  }
  return nullptr;
}

}  // namespace trimpot::lv2
