// Writes a VST3 bundle's moduleinfo.json, from which hosts list the plugin without loading it: moduleinfo BINARY
#if defined(_WIN32)
#include <windows.h>
#elif defined(__linux__)
#include <dlfcn.h>
#endif

#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "sdk/vst3.h"
#include "sdk/vst3_text.h"

namespace {

namespace sb = Steinberg;
namespace vst3 = trimpot::vst3;
using Json = nlohmann::ordered_json;

// The kit's modules have nothing to do on entry or exit.
sb::IPtr<sb::IPluginFactory3> factoryIn(const std::filesystem::path& binary) {
#if defined(_WIN32)
  const HMODULE module = LoadLibraryExW(binary.c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
  if (!module) throw std::runtime_error("it cannot be loaded");
  void* function = reinterpret_cast<void*>(GetProcAddress(module, "GetPluginFactory"));
#elif defined(__linux__)
  void* module = dlopen(binary.c_str(), RTLD_LAZY);
  if (!module) throw std::runtime_error(dlerror());
  void* function = dlsym(module, "GetPluginFactory");
#endif
  if (!function) throw std::runtime_error("it has no GetPluginFactory");
  const auto plain = sb::owned(reinterpret_cast<sb::IPluginFactory* (*)()>(function)());
  if (auto factory = vst3::query<sb::IPluginFactory3>(plain)) return factory;
  throw std::runtime_error("it has no factory");
}

Json classOf(const sb::PClassInfoW& info) {
  std::string id;
  for (const char byte : vst3::swappedForSystem(info.cid)) {
    for (const int shift : {4, 0}) id += "0123456789ABCDEF"[byte >> shift & 15];
  }
  Json kinds = Json::array();
  std::istringstream all(info.subCategories);
  for (std::string kind; std::getline(all, kind, '|');) kinds.push_back(kind);
  return {{"CID", id},
          {"Category", info.category},
          {"Name", vst3::toUtf8(info.name)},
          {"Vendor", vst3::toUtf8(info.vendor)},
          {"Version", vst3::toUtf8(info.version)},
          {"SDKVersion", vst3::toUtf8(info.sdkVersion)},
          {"Sub Categories", kinds},
          {"Class Flags", info.classFlags},
          {"Cardinality", info.cardinality},
          {"Snapshots", Json::array()}};
}

Json moduleOf(sb::IPluginFactory3& factory, const std::filesystem::path& binary) {
  using Maker = sb::PFactoryInfo;
  Maker maker;
  sb::PClassInfoW only;
  if (factory.getFactoryInfo(&maker) != sb::kResultOk || factory.getClassInfoUnicode(0, &only) != sb::kResultOk)
    throw std::runtime_error("its factory does not answer");
  const Json flags{{"Unicode", (maker.flags & Maker::kUnicode) != 0},
                   {"Classes Discardable", (maker.flags & Maker::kClassesDiscardable) != 0},
                   {"Component Non Discardable", (maker.flags & Maker::kComponentNonDiscardable) != 0}};
  const auto name = binary.stem().u8string();
  return {{"Name", std::string(name.begin(), name.end())},
          {"Version", vst3::toUtf8(only.version)},
          {"Factory Info", {{"Vendor", maker.vendor}, {"URL", maker.url}, {"E-Mail", maker.email}, {"Flags", flags}}},
          {"Classes", Json::array({classOf(only)})}};
}

}  // namespace

int main(int count, char** words) try {
  if (count != 2) throw std::runtime_error("give the binary in a bundle's Contents");
  const auto binary = std::filesystem::absolute(words[1]);
  const auto path = binary.parent_path().parent_path() / "Resources" / "moduleinfo.json";
  std::filesystem::remove(path);  // Hosts would believe one that is out of date.
  const auto text = moduleOf(*factoryIn(binary), binary).dump(2, ' ', false, Json::error_handler_t::replace);
  std::filesystem::create_directories(path.parent_path());
  if (!(std::ofstream(path, std::ios::binary) << text << std::endl)) throw std::runtime_error("it cannot be written");
  return 0;
} catch (const std::exception& error) {
  std::cerr << "moduleinfo.json: " << error.what() << '\n';
  return 1;
}
