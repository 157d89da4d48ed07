// What passes between a plugin and its host about remote controls.
#pragma once

#include <string>
#include <vector>

#include "base/units.h"
#include "trimpot/page.h"

namespace trimpot {

/// In the order of CLAP's parameter indication.
enum class AutomationState { none, present, playing, recording, overriding };

/// A plugin's side of remote controls. A format has either XML or pages. [main]
class Remote {
 public:
  virtual ~Remote() = default;

  /// The bytes of its XML representation for a remote of this name; empty if it has none.
  virtual std::string representation(const std::string& /*remoteName*/) { return {}; }
  virtual std::vector<Page> remotePages() { return {}; }
  /// The place among `remotePages` of the one that the plugin has asked to have shown since the last call.
  virtual std::optional<std::size_t> takeSuggestedPage() { return {}; }

  /// Says which physical control a parameter is on. An empty label takes it off.
  virtual void indicateMapping(ParamId, const std::string& /*label*/, const std::string& /*description*/) {}
  virtual void indicateAutomation(ParamId, AutomationState) {}
};

}  // namespace trimpot
