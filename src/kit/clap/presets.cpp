// The patches of a `Program` as CLAP's factory presets. A preset's key is its patch's index, as projects store it.
#include <charconv>

#include "kit/clap/extensions.h"

namespace trimpot::kit {
namespace {

// For an instance that is made only to read its declarations.
struct NoHost final : Format {
  void wake() override {}
  void announce(News) override {}
  void send(const Edit&) override {}
  void group(bool) override {}
  bool requestEditor() override { return false; }
  HostTransport transport(std::size_t) const override { return {}; }
  bool deliver(const Outgoing&) override { return false; }
};

class PatchProvider : public clap::PresetProvider {
 public:
  PatchProvider(const ClapPresetFactory& factory, const clap::PresetIndexer& indexer)
      : clap::PresetProvider{
            .info = &factory.provider,
            .data = this,
            .init = [](const clap::PresetProvider* self) { return of(self).start(); },
            .destroy = [](const clap::PresetProvider* self) { delete &of(self); },
            .describe =
                [](const clap::PresetProvider* self, clap::PresetPlace place, const char*,
                   const clap::PresetReceiver* receiver) {
                  return place == clap::PresetPlace::plugin && of(self).list(*receiver);
                },
            .extension = [](const clap::PresetProvider*, const char*) -> const void* { return nullptr; }},
        entry_(factory.entry),
        indexer_(indexer) {}

 private:
  static PatchProvider& of(const clap::PresetProvider* self) { return *static_cast<PatchProvider*>(self->data); }

  bool start() {
    const bool isMade = guarded(entry_, [&] {
      NoHost nobody;
      const Instance instance(entry_, nobody);
      if (const auto* program = instance.registry.program()) names_ = program->info.choices;
    });
    const clap::PresetLocation inside{clap::isFactoryContent, "Factory presets", clap::PresetPlace::plugin, nullptr};
    if (!names_.empty()) indexer_.declareLocation(&indexer_, &inside);
    return isMade;
  }

  bool list(const clap::PresetReceiver& receiver) const {
    const clap::AnyPluginId plugin{"clap", entry_.descriptor.id.c_str()};
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (!receiver.begin(&receiver, names_[i].c_str(), std::to_string(i).c_str())) break;
      receiver.addPlugin(&receiver, &plugin);
      receiver.setFlags(&receiver, clap::isFactoryContent);
    }
    return true;
  }

  const Entry& entry_;
  const clap::PresetIndexer& indexer_;
  std::vector<std::string> names_;
};

const ClapPresetFactory& presetFactoryOf(const clap::PresetFactory* self) {
  return *static_cast<const ClapPresetFactory*>(self);
}

bool loadPreset(Self self, clap::PresetPlace place, const char* location, const char* key) {
  auto& wrapper = wrapperOf(self);
  const std::string_view digits = key ? key : "";
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), index);
  const bool isLoaded =
      place == clap::PresetPlace::plugin && error == std::errc() && *end == 0 && wrapper.instance->loadPatch(index);
  const auto* host = wrapper.hostHas<clap::HostPresetLoad>(clap::presetLoadId);
  if (!host) host = wrapper.hostHas<clap::HostPresetLoad>(clap::presetLoadDraftId);
  if (host && isLoaded) host->loaded(&wrapper.host, place, location, key);
  if (host && !isLoaded) host->failed(&wrapper.host, place, location, key, 0, "it has no such factory preset");
  return isLoaded;
}

}  // namespace

const clap::PluginPresetLoad clapPresetLoad{loadPreset};

ClapPresetFactory::ClapPresetFactory(const Entry& entry)
    : clap::PresetFactory{
          .count = [](const clap::PresetFactory*) { return 1U; },
          .info = [](const clap::PresetFactory* self,
                     uint32_t index) { return index == 0 ? &presetFactoryOf(self).provider : nullptr; },
          .create = [](const clap::PresetFactory* self, const clap::PresetIndexer* indexer,
                       const char* id) -> const clap::PresetProvider* {
            if (!indexer || !id || presetFactoryOf(self).entry.descriptor.id != id) return nullptr;
            return std::make_unique<PatchProvider>(presetFactoryOf(self), *indexer).release();  // Until `destroy`.
          }},
      entry(entry),
      provider{CLAP_VERSION_INIT, entry.descriptor.id.c_str(), entry.descriptor.name.c_str(),
               entry.descriptor.vendor.c_str()} {}

}  // namespace trimpot::kit
