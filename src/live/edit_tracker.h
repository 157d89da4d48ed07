#pragma once

#include "live/messages.h"
#include "plugin/names.h"
#include "plugin/plugin.h"

namespace trimpot::live {

/// The shortest name that finds this parameter and no other, and that can stand before the `=` of a setting.
std::string settingName(Names& names, const Parameter& parameter);

/// Remembers how a plugin began, to tell what a user has changed in it. [main]
class EditTracker {
 public:
  explicit EditTracker(Plugin& plugin);

  Edited finish();

 private:
  Plugin& plugin_;
  std::string preset_;
  std::unordered_map<ParamId, Normalized> values_;
  std::vector<FileParameter> files_;
};

}  // namespace trimpot::live
