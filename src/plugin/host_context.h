#pragma once

#include <optional>

#include "base/fail.h"
#include "platform/audio_thread.h"
#include "platform/plugin_threads.h"
#include "platform/run_loop.h"
#include "platform/vitals.h"

namespace trimpot {

/// What every module and plugin of a process shares. It outlives them all.
struct HostContext {
  Vitals& vitals;
  Warn warn;
  /// [any thread] Shows a plugin's own long task; a fraction of 1 ends it.
  std::function<void(const std::string& name, double fraction)> showTask = [](const std::string&, double) {};
  RunLoop loop{&vitals.main()};
  PluginThreads pluginThreads{vitals, loop};
  std::set<std::string> restlessPlugins;  ///< The ids of those whose threads were waited for in vain.

  /// For the audio calls that lie outside a player's run, such as the pre-roll.
  AudioThread& audioThread() { return thread ? *thread : thread.emplace(loop, vitals.audio(0)); }
  std::optional<AudioThread> thread;
  bool needsNewThreads = false;  ///< A plugin may have left something in the variables of those that run graphs.

  /// [main] Does `task` on the audio thread, and serves the run loop meanwhile. With `onMain`, the main thread does
  /// the task itself, and until that ends no plugin is told that it is on the main thread.
  void runAudio(bool onMain, const std::function<void(Pulse&)>& task);
  /// [any thread]
  bool isMainThread() const { return std::this_thread::get_id() == mainThread && !isPlayingOnMain; }
  /// Set where the main thread has no files to read or write. Waking another takes as long as a short take does.
  bool mayPlayOnMain = false;
  bool isPlayingOnMain = false;
  /// Runs what starts an instance for the first time, before it has any setting.
  std::function<void(const std::function<void()>&)> startFirst = [](const auto& start) { start(); };
  /// Set in a copy of the process. To unload a plugin there might delete files that the original still needs.
  bool leavesPluginsLoaded = false;
  /// A queue is slow to look for. Once none has been found, only another plugin or a state can bring one.
  bool mayHaveMessageQueue = true;

  /// [main] Runs `work` for one track of a project, and names that in what it throws, warns of or crashes in.
  void within(const std::string& inner, const std::string& track, const std::function<void()>& work);
  /// [any thread] Gives a warning the place that the main thread is working on.
  Diagnostic placed(const Diagnostic& warning) const;
  std::string place;
  std::thread::id mainThread = std::this_thread::get_id();
};

}  // namespace trimpot
