#pragma once

#include <set>
#include "live/messages.h"
#include "plugin/names.h"
#include "plugin/plugin.h"

namespace trimpot::live {

/// The shortest name that finds this parameter and no other, and that can stand before the `=` of a setting.
std::string settingName(Names& names, const Parameter& parameter);

/// The displayed text, unless that is rounded so far that it would set another value.
std::string exactText(Plugin& plugin, const Parameter& parameter, Normalized value);

/// Remembers how a plugin began, to tell what a user has changed in it. [main]
class EditTracker {
 public:
  explicit EditTracker(Plugin& plugin);

  /// Call it whenever a program or a preset may have changed values.
  void look();
  Edited finish();

 private:
  Plugin& plugin_;
  std::string preset_;
  std::unordered_map<ParamId, Normalized> values_;
  std::set<ParamId> disturbed_;  // Those that have had another value at some time.
  std::vector<FileParameter> files_;
};

}  // namespace trimpot::live
