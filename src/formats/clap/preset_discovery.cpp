#include "formats/clap/preset_discovery.h"

#include <algorithm>
#include <set>

#include "base/text.h"
#include "formats/clap/module.h"
#include "formats/program_names.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"
#include "sdk/clap_presets.h"

namespace trimpot::clap {
namespace {

std::string orEmpty(const char* text) { return text ? text : ""; }

/// Asks one provider for all its presets.
class PresetCrawler {
 public:
  PresetCrawler(const PluginInfo& plugin, Pulse& pulse, std::vector<Program>& programs)
      : plugin_(plugin), pulse_(pulse), programs_(programs) {}

  void crawl(const PresetFactory& factory, const char* id) {
    const PresetIndexer indexer{.clapVersion = CLAP_VERSION,
                                .name = "trimpot",
                                .vendor = "trimpot",
                                .url = "",
                                .version = TRIMPOT_VERSION,
                                .data = this,
                                .declareFileType =
                                    [](const PresetIndexer* self, const PresetFileType* type) {
                                      of(self).extensions_.push_back(fold(orEmpty(type->extension)));
                                      return true;
                                    },
                                .declareLocation =
                                    [](const PresetIndexer* self, const PresetLocation* location) {
                                      const auto path =
                                          location->place == PresetPlace::file ? orEmpty(location->path) : "";
                                      if (path.empty() && location->place != PresetPlace::plugin) return false;
                                      of(self).locations_.push_back(path);
                                      return true;
                                    },
                                .declareSoundPack = [](const PresetIndexer*, const void*) { return true; },
                                .extension = [](const PresetIndexer*, const char*) -> const void* { return nullptr; }};
    provider_ = factory.create(&factory, &indexer, id);
    if (!provider_) return;
    if (provider_->init(provider_)) {
      for (const auto& location : std::exchange(locations_, {})) {
        if (location.empty()) describe({}, {});
        if (!location.empty()) visit(location, {});
      }
    }
    provider_->destroy(provider_);
  }

 private:
  struct Found {
    Program program;
    bool namesPlugins = false, namesOurs = false;
    std::string category;
  };

  template <class Table>
  static PresetCrawler& of(const Table* table) {
    return *static_cast<PresetCrawler*>(table->data);
  }

  bool isPresetFile(const std::string& path) const {
    return extensions_.empty() || std::ranges::any_of(extensions_, [&](const std::string& extension) {
             return extension.empty() || fold(path).ends_with('.' + extension);
           });
  }

  // `below` is the way from the declared location to `path`.
  void visit(const std::string& path, const std::string& below) {
    if (const auto identity = fileIdentity(path); identity.empty() || !seen_.insert(identity).second) return;
    if (isFolder(path)) {
      for (const auto& entry : entriesOf(path)) visit(entry, inFolder(below, entry.filename().string()));
    } else if (below.empty() || isPresetFile(path)) {
      describe(path, validUtf8(below));
    }
  }

  void describe(const std::string& path, const std::string& below) {
    pulse_.beat();
    const auto ignore = [](const PresetReceiver*, auto...) {};
    const PresetReceiver receiver{
        this,
        ignore,
        [](const PresetReceiver* self, const char* name, const char* key) {
          of(self).found_.push_back({{.key = orEmpty(key), .ownName = validUtf8(orEmpty(name))}});
          return true;
        },
        [](const PresetReceiver* self, const AnyPluginId* id) {
          if (!id || of(self).found_.empty()) return;
          Found& last = of(self).found_.back();
          last.namesPlugins = true;
          last.namesOurs |= orEmpty(id->abi) == formatName && orEmpty(id->id) == of(self).plugin_.id;
        },
        ignore,
        ignore,
        ignore,
        ignore,
        ignore,
        [](const PresetReceiver* self, const char* feature) {
          auto& found = of(self).found_;
          if (!found.empty() && found.back().category.empty()) found.back().category = validUtf8(orEmpty(feature));
        },
        [](const PresetReceiver* self, const char* key, const char* value) {
          auto& found = of(self).found_;
          if (!found.empty() && fold(orEmpty(key)) == "category") found.back().category = validUtf8(orEmpty(value));
        }};
    provider_->describe(provider_, path.empty() ? PresetPlace::plugin : PresetPlace::file,
                        path.empty() ? nullptr : path.c_str(), &receiver);
    // A plugin's browser shows the names of files. The name inside one is often from before it was renamed.
    const bool goesByFile = found_.size() == 1 && !below.empty();
    const auto stem = validUtf8(fs::path(path).stem().string());
    const auto slash = below.rfind('/');
    const auto folder = below.substr(0, slash == std::string::npos ? 0 : slash);
    for (auto& [program, namesPlugins, namesOurs, category] : std::exchange(found_, {})) {
      program.location = path;
      if (program.ownName.empty()) program.ownName = stem;
      program.name = inFolder(folder.empty() ? category : folder, goesByFile ? stem : program.ownName);
      if (!program.ownName.empty() && (namesOurs || !namesPlugins)) programs_.push_back(std::move(program));
    }
  }

  const PluginInfo& plugin_;
  Pulse& pulse_;
  std::vector<Program>& programs_;
  const PresetProvider* provider_ = nullptr;
  std::vector<std::string> extensions_, locations_;
  std::set<std::string> seen_;
  std::vector<Found> found_;
};

}  // namespace

std::vector<Program> discoverPresets(const clap_plugin_entry_t& entry, const PluginInfo& plugin, Pulse& pulse) {
  const Busy busy(pulse, Label(plugin.name), "listing its presets");
  const auto* factory = static_cast<const PresetFactory*>(entry.get_factory(presetFactoryId));
  if (!factory) factory = static_cast<const PresetFactory*>(entry.get_factory(presetFactoryDraftId));
  std::vector<Program> programs;
  for (std::uint32_t i = 0, count = factory ? factory->count(factory) : 0; i < count; ++i) {
    if (const auto* info = factory->info(factory, i)) PresetCrawler(plugin, pulse, programs).crawl(*factory, info->id);
  }
  numberRepeatedNames(programs);
  return programs;
}

}  // namespace trimpot::clap
