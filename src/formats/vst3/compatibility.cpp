#include "formats/vst3/compatibility.h"

#include <algorithm>
#include <cctype>

#include "base/input_limits.h"
#include "base/text.h"
#include "formats/vst3/stream.h"
#include "io/input_file.h"
#include "platform/paths.h"
#include "plugin/plugin.h"
#include "sdk/vst3_compatibility.h"

namespace trimpot::vst3 {
namespace {

// Windows keeps the first three fields of an id little-endian, and some programs spell its bytes as they lie.
bool isSameClass(std::string a, std::string b) {
  a = fold(a);
  b = fold(b);
  if (a.size() != 2 * sizeof(sb::TUID) || b.size() != a.size()) return false;
  std::string swapped;
  for (const std::size_t byte : {3, 2, 1, 0, 5, 4, 7, 6}) swapped += b.substr(2 * byte, 2);
  return a == b || a == swapped + b.substr(swapped.size());
}

// The list is JSON5, which a JSON parser refuses. Only its words and the braces around them matter here.
std::vector<std::string> json5Tokens(std::string_view text) {
  std::vector<std::string> tokens;
  const auto isLetter = [](unsigned char c) { return std::isalnum(c) != 0; };
  for (std::size_t at = 0; at < text.size();) {
    const auto rest = text.substr(at);
    const auto lengthTo = [&](std::string_view end, std::size_t from) {
      return std::min(rest.find(end, from), rest.size());
    };
    if (rest.starts_with("//") || rest.starts_with("/*")) {
      at += rest[1] == '/' ? lengthTo("\n", 2) : lengthTo("*/", 2) + 2;
    } else if (rest[0] == '"' || rest[0] == '\'') {
      std::size_t end = 1;
      while (end < rest.size() && rest[end] != rest[0]) end += rest[end] == '\\' ? 2 : 1;
      tokens.emplace_back(rest.substr(1, end - 1));
      at += end + 1;
    } else if (isLetter(rest[0])) {
      at += tokens.emplace_back(rest.begin(), std::ranges::find_if_not(rest, isLetter)).size();
    } else {
      if (rest[0] == '{' || rest[0] == '}') tokens.emplace_back(1, rest[0]);
      ++at;
    }
  }
  return tokens;
}

bool listsAsOld(std::string_view json, const std::string& old, const std::string& current) {
  std::string key;
  bool hasOld = false, hasNew = false;
  for (const auto& token : json5Tokens(json)) {
    if (token == "{" || token == "}") hasOld = hasNew = false;
    if (token == "{" || token == "}" || token == "New" || token == "Old") key = token;
    hasNew = hasNew || (key == "New" && isSameClass(token, current));
    hasOld = hasOld || (key == "Old" && isSameClass(token, old));
    if (hasOld && hasNew) return true;
  }
  return false;
}

// A module says it in a file of its bundle, or else through a class of its factory.
std::string compatibilityOf(const std::string& bundle, sb::IPluginFactory& factory) {
  for (const char* place : {"/Contents/Resources/moduleinfo.json", "/Contents/moduleinfo.json"}) {
    if (pathExists(bundle + place))
      return readWholeFile(bundle + place, 16 * limits::megabyte, "a module's description");
  }
  for (sb::int32 i = 0, count = factory.countClasses(); i < count; ++i) {
    sb::PClassInfo info;
    if (factory.getClassInfo(i, &info) != sb::kResultOk || textIn(info.category) != compatibilityCategory) continue;
    void* object = nullptr;
    if (factory.createInstance(info.cid, idOf<Compatibility>(), &object) != sb::kResultOk || !object) continue;
    const auto json = make<Stream>();
    sb::owned(static_cast<Compatibility*>(object))->writeJson(json);
    return json->bytes();
  }
  return {};
}

}  // namespace

bool answersTo(const std::string& id, const PluginInfo& plugin, sb::IPluginFactory& factory) {
  return isSameClass(id, plugin.id) || listsAsOld(compatibilityOf(plugin.path, factory), id, plugin.id);
}

}  // namespace trimpot::vst3
