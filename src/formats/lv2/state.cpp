// A plugin's state is a preset in Turtle: the values of its ports, and the properties that it saves itself.
#include <lv2/presets/presets.h>

#include <filesystem>
#include <set>

#include "formats/lv2/lv2_plugin.h"
#include "formats/lv2/turtle.h"
#include "platform/paths.h"

namespace trimpot::lv2 {
namespace {

// Begins the state of a plugin whose code has not run yet. Restoring it needs no more than a new instance.
constexpr std::string_view ofNewInstance = "# Of a new instance.\n";

/// Takes the plugin's place while lilv restores a state, so that the host sees the properties too.
class RestoreProxy {
 public:
  using Restore = std::function<void(LV2_State_Retrieve_Function, LV2_State_Handle, const LV2_Feature* const*)>;

  explicit RestoreProxy(Restore restore) : restore_(std::move(restore)) {
    descriptor_.extension_data = [](const char*) -> const void* {
      static constexpr LV2_State_Interface calls{
          nullptr, [](LV2_Handle self, LV2_State_Retrieve_Function retrieve, LV2_State_Handle state, std::uint32_t,
                      const LV2_Feature* const* features) {
            static_cast<RestoreProxy*>(self)->restore_(retrieve, state, features);
            return LV2_STATE_SUCCESS;
          }};
      return &calls;
    };
  }
  LilvInstance* get() { return &instance_; }

 private:
  Restore restore_;
  LV2_Descriptor descriptor_{};
  LilvInstance instance_{&descriptor_, this, nullptr};
};

/// Notes the keys that a plugin asks for.
struct Retrieval {
  LV2_State_Retrieve_Function retrieve;
  LV2_State_Handle state;
  std::set<LV2_URID> keys;

  static const void* call(LV2_State_Handle handle, LV2_URID key, std::size_t* size, LV2_URID* type,
                          std::uint32_t* flags) {
    auto& self = *static_cast<Retrieval*>(handle);
    self.keys.insert(key);
    return self.retrieve(self.state, key, size, type, flags);
  }
};

}  // namespace

PresetWriter Lv2Plugin::saveOwnProperties() {
  PresetWriter preset(info().id, urids);
  if (const auto* own = instance_ ? instance_->extension<LV2_State_Interface>(LV2_STATE__interface) : nullptr;
      own && own->save) {
    const auto store = [](LV2_State_Handle self, LV2_URID key, const void* value, std::size_t size, LV2_URID type,
                          std::uint32_t) {
      return static_cast<PresetWriter*>(self)->addProperty(key, type, value, size) ? LV2_STATE_SUCCESS
                                                                                   : LV2_STATE_ERR_UNKNOWN;
    };
    own->save(lilv_instance_get_handle(instance_->get()), store, &preset, LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE,
              instance_->features.forSaving());
  }
  return preset;
}

// A property that the plugin leaves out of its state is added, and sent as a message when it comes back.
PresetWriter Lv2Plugin::saveProperties() {
  PresetWriter preset = saveOwnProperties();
  MessageWriter writer(urids);
  for (int index = 0; index < std::ssize(ports.controls); ++index) {
    const Control& control = ports.controls[index];
    if (!control.property || !controls.wasSet(index)) continue;
    const LV2_Atom& value = writer.number(control.type, controls.plain(index));
    preset.addProperty(control.property, value.type, &value + 1, value.size);
  }
  for (std::size_t i = 0; i < paths_.size(); ++i) {
    if (!paths_[i].empty())
      preset.addProperty(ports.files[i].property, urids.types.Path, paths_[i].c_str(), paths_[i].size() + 1);
  }
  return preset;
}

// Nothing says that a plugin has refused a file, but one that has taken it says so or saves it. x42's IR Convolver of
// 2022 takes a file only in a state.
void Lv2Plugin::confirmFiles() {
  if (unconfirmed_.empty() || !toPlugin.isEmpty()) return;
  serve();
  if (!instance_->extension<LV2_State_Interface>(LV2_STATE__interface)) return unconfirmed_.clear();
  PresetWriter state = saveOwnProperties();
  bool triesAgain = false;
  for (const auto& [index, wasInState] : std::exchange(unconfirmed_, {})) {
    const std::string& path = paths_[index];
    if (state.mentions(std::filesystem::path(path).filename().string())) continue;
    if (wasInState) {
      context().warn(
          {Code::fileNotLoaded,
           say("{} shows no sign of having loaded {} as its {}. Check that it reads such a file, or give {} if "
               "it loads in the background",
               info().name, path, ports.files[index].name, option("load_wait"))});
      continue;
    }
    state.removeProperty(ports.files[index].property);
    state.addProperty(ports.files[index].property, urids.types.Path, path.c_str(), path.size() + 1);
    unconfirmed_[index] = triesAgain = true;
  }
  if (const LoadedState again = triesAgain ? parseState(state.text()) : nullptr) restoreProperties(*again);
}

std::optional<State> Lv2Plugin::saveState() {
  const auto guard = busy("saving its state");
  serve();
  PresetWriter preset = saveProperties();
  for (int index = 0; index < std::ssize(ports.controls); ++index) {
    const Control& control = ports.controls[index];
    if (control.property || control.source != Control::Source::user) continue;
    if (!instance_ && control.declared.followsRate && !controls.wasSet(index)) continue;
    preset.addPort(ports.symbols[control.port], static_cast<float>(controls.plain(index)));
  }
  return State{std::string(instance_ ? "" : ofNewInstance) + preset.text()};
}

LoadedState Lv2Plugin::parseState(const std::string& turtle) {
  // lilv takes no relative URI, and a preset calls itself <>.
  return LoadedState(lilv_state_new_from_string(world.get(), &urids.map, (baseLineFor("preset.ttl") + turtle).c_str()));
}

void Lv2Plugin::restorePorts(const LilvState& state) {
  const auto take = [](const char* symbol, void* handle, const void* value, std::uint32_t size, std::uint32_t type) {
    auto& self = *static_cast<Lv2Plugin*>(handle);
    const auto& symbols = self.ports.symbols;
    const auto port = std::ranges::find(symbols, symbol);
    const auto plain = self.urids.numberIn(type, value, size);
    if (port == symbols.end() || !plain) {
      return self.context().warn(
          {Code::presetIncomplete, say("{}: the preset's value for \"{}\" is left out, as {}", self.info().name, symbol,
                                       plain ? "the plugin has no such port" : "it is no number")});
    }
    const int index = self.controls.findPort(static_cast<std::uint32_t>(port - symbols.begin()));
    if (index >= 0 && self.ports.controls[index].source == Control::Source::user) self.controls.send(index, *plain);
  };
  lilv_state_emit_port_values(&state, take, this);
  mailbox().request(Change::values);
}

bool Lv2Plugin::restoreProperties(const LilvState& state) {
  if (lilv_state_get_num_properties(&state) == 0) return true;
  const auto* own = instance().extension<LV2_State_Interface>(LV2_STATE__interface);
  LV2_State_Status status = LV2_STATE_SUCCESS;
  RestoreProxy proxy(
      [&](LV2_State_Retrieve_Function retrieve, LV2_State_Handle stored, const LV2_Feature* const* features) {
        Retrieval tap{retrieve, stored};
        if (own && own->restore)
          status = own->restore(lilv_instance_get_handle(instance_->get()), Retrieval::call, &tap, 0, features);
        std::size_t size = 0;
        std::uint32_t type = 0, flags = 0;
        for (int index = 0; index < std::ssize(ports.controls); ++index) {
          const Control& control = ports.controls[index];
          const void* value = control.property ? retrieve(stored, control.property, &size, &type, &flags) : nullptr;
          const auto plain = value ? urids.numberIn(type, value, size) : std::nullopt;
          if (!plain || control.source != Control::Source::user) continue;
          tap.keys.contains(control.property) ? controls.note(index, *plain) : controls.send(index, *plain);
        }
        for (std::size_t i = 0; i < paths_.size(); ++i) {
          const LV2_URID property = ports.files[i].property;
          const auto* path = static_cast<const char*>(retrieve(stored, property, &size, &type, &flags));
          if (path && type == urids.types.Path) {
            paths_[i] = path;
            if (!tap.keys.contains(property)) sendMessage(MessageWriter(urids).setPath(property, paths_[i]));
          }
        }
      });
  lilv_state_restore(&state, proxy.get(), nullptr, nullptr, 0, instance_->features.withoutPaths());
  // A preset may well hold only some of the properties.
  return status == LV2_STATE_SUCCESS || status == LV2_STATE_ERR_NO_PROPERTY;
}

bool Lv2Plugin::loadState(const State& state) {
  const auto guard = busy("loading a state");
  std::set<std::string> missing;
  readTurtle(baseLineFor("preset.ttl") + state.main, [&](const Statement& statement) {
    const bool isAboutPreset =
        statement.predicate.starts_with(LILV_NS_RDFS) || statement.predicate.starts_with(LV2_PRESETS_PREFIX);
    if (auto path = pathInUri(statement.object); !isAboutPreset && !path.empty() && !pathExists(path))
      missing.insert(std::move(path));
  });
  for (const auto& path : missing) {
    context().warn({Code::presetIncomplete,
                    say("{}: the preset names the file {}, which is not there. Put it back, or give another with {}",
                        info().name, path, option("set"))});
  }
  const LoadedState loaded = parseState(state.main);
  if (!loaded) return false;
  unconfirmed_.clear();
  if (!isActive_ && instance_) {
    instance_->deactivate();
    if (state.main.starts_with(ofNewInstance) && !hasEditor) {
      instance_.reset();
      std::ranges::fill(paths_, "");
      controls.reset();
    }
  }
  restorePorts(*loaded);
  return restoreProperties(*loaded);
}

}  // namespace trimpot::lv2
