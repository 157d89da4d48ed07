#include "kit/vst3/factory.h"

#include "kit/vst3/component.h"

namespace trimpot::kit {
namespace {

class Factory final : public vst3::Object<sb::IPluginFactory3> {
 public:
  explicit Factory(const Entry& entry) : entry_(entry), about_(entry.descriptor) {}

  tresult getFactoryInfo(sb::PFactoryInfo* info) override {
    *info = {};
    info->flags = sb::PFactoryInfo::kUnicode;
    copyText(about_.vendor, info->vendor);
    copyText(about_.url, info->url);
    return kResultOk;
  }

  int32 countClasses() override { return 1; }
  tresult getClassInfo(int32 index, sb::PClassInfo* info) override { return describe(index, *info, copyText); }
  tresult getClassInfo2(int32 index, sb::PClassInfo2* info) override { return describe(index, *info, copyText); }
  tresult getClassInfoUnicode(int32 index, sb::PClassInfoW* info) override {
    return describe(index, *info, vst3::toUtf16);
  }

  tresult setHostContext(sb::FUnknown* context) override {
    runLoop_ = vst3::query<vst3::IRunLoop>(context);
    return kResultOk;
  }

  tresult createInstance(sb::FIDString classId, sb::FIDString interfaceId, void** object) override {
    *object = nullptr;
    if (!classId || !interfaceId || !vst3::sameId(classId, classIdOf(about_).data())) return sb::kNoInterface;
    tresult result = sb::kInternalError;
    guarded(entry_, [&] { result = vst3::make<Vst3Component>(entry_, runLoop_)->queryInterface(interfaceId, object); });
    return result;
  }

 private:
  template <class ClassInfo, class Copy>
  tresult describe(int32 index, ClassInfo& info, Copy copy) const {
    if (index != 0) return kInvalidArgument;
    info = {};
    std::ranges::copy(classIdOf(about_), info.cid);
    info.cardinality = sb::PClassInfo::kManyInstances;
    copyText(kVstAudioEffectClass, info.category);
    copy(about_.name, std::span(info.name));
    if constexpr (requires { info.vendor; }) {
      const std::string kind = entry_.isInstrument ? "Instrument" : "Fx";
      copyText(about_.category.empty() ? kind : kind + "|" + about_.category, info.subCategories);
      copy(about_.vendor, std::span(info.vendor));
      copy(about_.version, std::span(info.version));
      copy(kVstVersionString, std::span(info.sdkVersion));
    }
    return kResultOk;
  }

  const Entry& entry_;
  const Descriptor& about_;
  sb::IPtr<vst3::IRunLoop> runLoop_;
};

}  // namespace

sb::IPtr<sb::IPluginFactory> makeVst3Factory(const Entry& entry) {
  return sb::owned<sb::IPluginFactory>(vst3::make<Factory>(entry).take());
}

}  // namespace trimpot::kit
