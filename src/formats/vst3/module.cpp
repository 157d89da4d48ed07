#include "formats/vst3/module.h"

#include "formats/vst3/vst3_plugin.h"
#include "platform/shared_object.h"
#include "platform/system.h"
#include "sdk/vst3_text.h"

namespace trimpot::vst3 {
namespace {

struct ModuleFunctions {
  const char *enter, *exit;
};
static_assert(isLinux || isWindows, "each system has its own names for these");
constexpr auto moduleFunctions =
    isLinux ? ModuleFunctions{"ModuleEntry", "ModuleExit"} : ModuleFunctions{"InitDll", "ExitDll"};

class Vst3Module final : public Module {
 public:
  Vst3Module(const ModulePath& path, HostContext& context)
      : path_(path), context_(context), application_(make<Application>(context, path.fileName().c_str())) {
    const auto guard = busy("loading");
    const SharedObject library(path.binary);
    const auto getFactory = library.find<sb::IPluginFactory* (*)()>("GetPluginFactory");
    if (!getFactory) fail("{}: is a library but not a VST3 plugin: it has no GetPluginFactory", path.path);
    // InitDll takes no argument, and so ignores this one.
    const auto enter = library.find<bool (*)(void*)>(moduleFunctions.enter);
    if (enter && !enter(library.handle())) {
      fail<Code::refused>("{} refused to start, while loading", path.fileName());
    }
    exit_ = library.find<bool (*)()>(moduleFunctions.exit);
    factory_ = sb::owned(getFactory());
    if (!factory_) {
      if (exit_) exit_();
      fail<Code::refused>("{} refused to give its factory, while loading", path.fileName());
    }
    if (const auto newer = query<sb::IPluginFactory3>(factory_)) {
      newer->setHostContext(static_cast<vst::IHostApplication*>(application_));
    }
  }

  ~Vst3Module() override {
    const auto guard = busy("unloading");
    application_->stopServing();
    factory_ = nullptr;
    if (exit_) exit_();
  }

  std::vector<PluginInfo> plugins() override {
    const auto guard = busy("listing its plugins");
    sb::PFactoryInfo maker;
    factory_->getFactoryInfo(&maker);
    std::vector<PluginInfo> found;
    for (sb::int32 i = 0, count = factory_->countClasses(); i < count; ++i) {
      auto info = describe(i);
      if (!info) continue;
      if (info->vendor.empty()) info->vendor = textIn(maker.vendor);
      found.push_back(std::move(*info));
    }
    return found;
  }

  std::unique_ptr<Plugin> create(const PluginInfo& info) override {
    return std::make_unique<Vst3Plugin>(info, context_, *factory_);
  }

 private:
  Busy busy(const Label& doing) { return {context_.vitals.main(), path_.fileName().c_str(), doing}; }

  static std::string text(std::span<const char> buffer) { return textIn(buffer); }
  static std::string text(std::span<const sb::char16> buffer) { return toUtf8(buffer); }

  template <class ClassInfo>
  std::optional<PluginInfo> from(const ClassInfo& info) const {
    if (text(info.category) != kVstAudioEffectClass) return {};
    PluginInfo plugin{path_.path, formatName, classIdText(info.cid), text(info.name)};
    if constexpr (requires { info.vendor; }) {
      plugin.vendor = text(info.vendor);
      plugin.version = text(info.version);
      plugin.category = text(info.subCategories);
    }
    return plugin;
  }

  std::optional<PluginInfo> describeInAscii(sb::int32 index) const {
    const auto second = query<sb::IPluginFactory2>(factory_);
    if (sb::PClassInfo2 info; second && second->getClassInfo2(index, &info) == sb::kResultOk) return from(info);
    if (sb::PClassInfo info; factory_->getClassInfo(index, &info) == sb::kResultOk) return from(info);
    return {};
  }

  // The name of Steinberg's UTF16Name example can be read only in Unicode, and the version of LSP's only in ASCII.
  std::optional<PluginInfo> describe(sb::int32 index) const {
    auto ascii = describeInAscii(index);
    const auto third = query<sb::IPluginFactory3>(factory_);
    sb::PClassInfoW info;
    if (!third || third->getClassInfoUnicode(index, &info) != sb::kResultOk) return ascii;
    auto plugin = from(info);
    if (plugin && ascii && !ascii->version.empty()) plugin->version = ascii->version;
    return plugin;
  }

  ModulePath path_;
  HostContext& context_;
  sb::IPtr<Application> application_;
  sb::IPtr<sb::IPluginFactory> factory_;
  bool (*exit_)() = nullptr;
};

}  // namespace

std::unique_ptr<Module> openModule(const ModulePath& path, HostContext& context) {
  return std::make_unique<Vst3Module>(path, context);
}

}  // namespace trimpot::vst3
