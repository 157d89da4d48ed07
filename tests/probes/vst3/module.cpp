// The VST3 module's entry points and factory.
#include <algorithm>

#include "probes/vst3/base.h"
#include "sdk/vst3_compatibility.h"
#include "sdk/vst3_text.h"

namespace trimpot::probes {
namespace {

constexpr const char* vendor = "trimpot";

struct Class {
  const Add::Entry* entry;
  Vst3Probe::Role role;
};

/// Made from the name, so that it stays the same as probes are added.
void writeId(const std::string& name, bool controller, sb::TUID id) {
  std::uint64_t hash = 0;
  for (const unsigned char letter : name) hash = hash * 1000003 + letter;
  std::memcpy(id, controller ? "ProbeCtl" : "ProbeCmp", sizeof hash);
  std::memcpy(id + sizeof hash, &hash, sizeof hash);
  // As the SDK's macro lays it out for this system.
  const auto word = [id](int index) {
    std::uint32_t value = 0;
    for (int i = 0; i < 4; ++i) value = value << 8 | static_cast<unsigned char>(id[4 * index + i]);
    return value;
  };
  const sb::TUID laidOut = INLINE_UID(word(0), word(1), word(2), word(3));
  std::memcpy(id, laidOut, sizeof laidOut);
}

/// Says that Values replaces the plugin whose id is all 1s.
struct Replacements : vst3::Object<vst3::Compatibility> {
  static constexpr const char* classId = "ProbeReplacement";

  tresult writeJson(sb::IBStream* stream) override {
    sb::TUID id;
    writeId("Values", false, id);
    std::string json = "[ // JSON5\n{Old: ['" + std::string(32, '1') + "',], New: \"";
    for (const unsigned char byte : vst3::swappedForSystem(id)) json += printed("%02X", byte);
    json += "\",},]";
    return stream->write(json.data(), static_cast<int32>(json.size()), nullptr);
  }
};

class Factory : public vst3::Object<sb::IPluginFactory3> {
 public:
  Factory() {
    for (const Add::Entry& entry : Add::entries()) {
      if (!entry.create) classes_.push_back({&entry, Vst3Probe::Role::controller});
      classes_.push_back({&entry, entry.create ? Vst3Probe::Role::single : Vst3Probe::Role::component});
    }
  }

  tresult getFactoryInfo(sb::PFactoryInfo* info) override {
    *info = {vendor, "", "", sb::PFactoryInfo::kUnicode};
    return kResultOk;
  }

  int32 countClasses() override { return classes_.size() + 1; }

  tresult getClassInfo(int32 index, sb::PClassInfo* info) override {
    sb::PClassInfo2 full;
    const tresult result = getClassInfo2(index, &full);
    *info = {full.cid, full.cardinality, full.category, full.name};
    return result;
  }

  // A name outside ASCII is readable only from getClassInfoUnicode.
  tresult getClassInfo2(int32 index, sb::PClassInfo2* info) override {
    if (index < 0 || index >= countClasses()) return sb::kInvalidArgument;
    if (index == std::ssize(classes_)) {
      *info = {Replacements::classId, 1, vst3::compatibilityCategory, "Replacements", 0, "", vendor, "", ""};
      return kResultOk;
    }
    const bool controller = classes_[index].role == Vst3Probe::Role::controller;
    std::string name = classes_[index].entry->name;
    sb::TUID id;
    writeId(name, controller, id);
    std::ranges::replace_if(name, [](unsigned char letter) { return letter > 127; }, '?');
    const char* category = controller ? kVstComponentControllerClass : kVstAudioEffectClass;
    const char* kinds = name == realTimeProbe ? "Fx|OnlyRT" : "Fx";
    *info = {id, sb::PClassInfo::kManyInstances, category, name.c_str(), 0, kinds, vendor, "1.2.3", kVstVersionString};
    return kResultOk;
  }

  tresult getClassInfoUnicode(int32 index, sb::PClassInfoW* info) override {
    sb::PClassInfo2 ascii;
    if (getClassInfo2(index, &ascii) != kResultOk) return sb::kInvalidArgument;
    info->fromAscii(ascii);
    if (index < std::ssize(classes_)) vst3::toUtf16(classes_[index].entry->name, info->name);
    info->version[0] = 0x3100;  // With its bytes swapped, as LSP gives it.
    return kResultOk;
  }

  tresult setHostContext(sb::FUnknown* context) override {
    runLoop_ = vst3::query<vst3::IRunLoop>(context);
    return kResultOk;
  }

  tresult createInstance(sb::FIDString classId, sb::FIDString interfaceId, void** object) override {
    if (vst3::sameId(classId, Replacements::classId))
      return vst3::make<Replacements>()->queryInterface(interfaceId, object);
    for (const auto& [entry, role] : classes_) {
      sb::TUID id;
      writeId(entry->name, role == Vst3Probe::Role::controller, id);
      if (!vst3::sameId(id, classId)) continue;
      auto* probe = static_cast<Vst3Probe*>(entry->create ? entry->create() : create<Vst3Probe>());
      probe->name = entry->name;
      probe->role = role;
      probe->runLoop = runLoop_;
      if (role == Vst3Probe::Role::component) writeId(entry->name, true, probe->controllerId);
      if (entry->describe) entry->describe(*probe);
      probe->trace("create");
      const tresult result = probe->queryInterface(interfaceId, object);
      probe->release();
      return result;
    }
    return sb::kNoInterface;
  }

 private:
  std::vector<Class> classes_;
  sb::IPtr<vst3::IRunLoop> runLoop_;
};

bool entered = false;

}  // namespace

#if SMTG_OS_WINDOWS
#define ModuleEntry InitDll
#define ModuleExit ExitDll
#endif

extern "C" {

SMTG_EXPORT_SYMBOL bool ModuleEntry(void*) {
  Log().trace("enter");
  return Log().expect(!std::exchange(entered, true), "ModuleEntry", "only once");
}

SMTG_EXPORT_SYMBOL bool ModuleExit() {
  Log().trace("exit");
  return Log().expect(std::exchange(entered, false) && Vst3Probe::instances() == 0, "ModuleExit",
                      "once, after every object has been released");
}

SMTG_EXPORT_SYMBOL sb::IPluginFactory* GetPluginFactory() {
  Log().expect(entered, "GetPluginFactory", "ModuleEntry comes first");
  return vst3::make<Factory>().take();
}
}

}  // namespace trimpot::probes
