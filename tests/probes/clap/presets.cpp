// A probe with presets inside itself and in files, and the provider that lists them.
#include <cstdlib>
#include <fstream>
#include <string_view>

#include "probes/clap/base.h"
#include "probes/common/bank.h"
#include "sdk/clap_presets.h"

namespace trimpot::probes {
namespace {

using clap::PresetPlace;

// A key, or the text of a file, is the value of First. In a file, the preset's own name may follow.
struct Presets : ClapProbe {
  Presets() {
    add({.id = 1, .name = "First"});
    add({.id = 2, .name = "Second"});
  }

  bool loadPreset(PresetPlace place, const char* location, const char* key) {
    expectMainThread("preset_load.from_location");
    expect((place == PresetPlace::plugin) == !location, "preset_load.from_location", "only a file has a location");
    const auto& told = hostExtension<clap::HostPresetLoad>(clap::presetLoadId);
    double value = key ? std::strtod(key, nullptr) : -1;
    if (!key) std::ifstream(location) >> value;
    if (value <= 0) {
      told.failed(host, place, location, key, 0, "it needs a licence");
      return false;
    }
    find(1)->value = value;
    find(2)->value = 1;
    told.loaded(host, place, location, key);
    return true;
  }

  const void* extension(const char* id) override {
    static const clap::PluginPresetLoad loader{
        [](const clap_plugin_t* plugin, PresetPlace place, const char* location, const char* key) {
          return static_cast<Presets*>(static_cast<ClapProbe*>(plugin->plugin_data))->loadPreset(place, location, key);
        }};
    return std::string_view(id) == clap::presetLoadDraftId ? &loader : ClapProbe::extension(id);
  }
};

const Add presets("Presets", create<Presets>);

struct SysexBank : ClapProbe {
  SysexBank() {
    describeBank(*this);
    dialects = preferredDialect = CLAP_NOTE_DIALECT_MIDI;
  }
};

const Add sysexBank("Sysex Bank", create<SysexBank>);

bool declarePresets(const clap::PresetProvider* provider) {
  const auto* indexer = static_cast<const clap::PresetIndexer*>(provider->data);
  const clap::PresetFileType type{"Probe preset", nullptr, "probe"};
  const clap::PresetLocation inside{1, "Inside", PresetPlace::plugin, nullptr};
  const clap::PresetLocation folder{1, "Files", PresetPlace::file, std::getenv("TRIMPOT_PROBE_PRESETS")};
  return indexer->declareFileType(indexer, &type) && indexer->declareLocation(indexer, &inside) &&
         (!folder.path || indexer->declareLocation(indexer, &folder));
}

bool describePresets(const clap::PresetProvider*, PresetPlace place, const char* location,
                     const clap::PresetReceiver* receiver) {
  const auto list = [&](const char* name, const char* key, const char* owner) {
    const clap::AnyPluginId id{"clap", owner};
    receiver->begin(receiver, name, key);
    receiver->addCreator(receiver, "trimpot");
    receiver->setTimes(receiver, 0, 0);
    receiver->addPlugin(receiver, &id);
  };
  if (place == PresetPlace::file) {
    double value = 0;
    std::string name;
    std::ifstream file(location);
    std::getline(file >> value >> std::ws, name);
    list(name.empty() ? nullptr : name.c_str(), nullptr, "Presets");
    return true;
  }
  list("Quarter", "0.25", "Presets");
  list("Another's", "1", "Gain");
  list("Locked", "0", "Presets");
  receiver->addFeature(receiver, "instrument");
  receiver->addExtra(receiver, "category", "Paid");
  return true;
}

}  // namespace

const void* presetFactory() {
  static const clap::PresetProviderInfo info{CLAP_VERSION_INIT, "presets", "Presets", "trimpot"};
  static const clap::PresetFactory factory{
      [](const clap::PresetFactory*) { return 1U; }, [](const clap::PresetFactory*, std::uint32_t) { return &info; },
      [](const clap::PresetFactory*, const clap::PresetIndexer* indexer, const char*) -> const clap::PresetProvider* {
        return new clap::PresetProvider{&info,           const_cast<clap::PresetIndexer*>(indexer),
                                        declarePresets,  [](const clap::PresetProvider* self) { delete self; },
                                        describePresets, nullptr};
      }};
  return &factory;
}

}  // namespace trimpot::probes

#if defined(__ELF__)
// Defined nowhere and never called: the module loads only if symbols are bound lazily.
extern "C" CLAP_EXPORT void trimpot_probe_unresolved();
extern "C" CLAP_EXPORT void trimpot_probe_unused() { trimpot_probe_unresolved(); }
#endif
