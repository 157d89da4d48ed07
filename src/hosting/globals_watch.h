#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>

#include "hosting/lineup.h"

namespace trimpot {

struct LoadedLibrary;

/// Sees whether takes leave anything in the global variables of their plugins, or of the libraries that those bring.
/// What a plugin keeps behind an unchanged pointer is not seen. Make it before any plugin is loaded. [main]
class GlobalsWatch {
 public:
  GlobalsWatch();

  /// Just after a take's instances have been made: whether the globals are as they were in the first such take.
  bool beginTake(const Lineup& lineup);
  /// Whether its plugins have variables for each thread. Only the main thread's are watched, so the others must be new.
  bool hasThreadLocals() const { return hasThreadLocals_; }
  /// In a plugin's first take, `start` may fill in globals: DPF notes the rate there. It has no setting to note yet.
  void excuse(const std::function<void()>& start);
  /// Whether this take has globals that an earlier one filled in so. If it has, it must run at that one's rate and
  /// block size, and `areUntouched` must still hold once its plugins have started.
  bool hasInherited() const;
  bool areUntouched();

 private:
  struct Library {
    std::set<std::string> modules;  // Those that came with it. None for the host's own.
    std::vector<std::uint64_t> words;
    bool isPlugin = false, isUsed = false, isInFirstTake = false, isFilledIn = false, isTouched = false;

    void remember(const LoadedLibrary& loaded);
    bool isAsRemembered(const LoadedLibrary& loaded) const;
  };

  std::map<const void*, Library> libraries_;
  std::set<std::string> modules_;
  bool hasThreadLocals_ = false;
};

}  // namespace trimpot
