// Windows has none of these: see `canWatchPlugins`.
#include "platform/plugin_watch.h"

namespace trimpot {

struct CallWatch::Log {};
CallWatch::CallWatch() = default;
CallWatch::~CallWatch() = default;
void CallWatch::during(const std::function<void()>& work) { work(); }
std::vector<BlockingCall> CallWatch::calls() const { return {}; }

void fillNewMemoryWith(unsigned char) {}
std::vector<std::string> undefinedImportsOf(const std::string&) { return {}; }
Holdings holdingsNow() { return {}; }

}  // namespace trimpot
