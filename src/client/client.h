#pragma once

#include "client/courier.h"
#include "platform/worker.h"
#include "worker/wire.h"

namespace trimpot {

/// Starts a worker that serves requests.
using Launcher = std::function<std::unique_ptr<Worker>(SharedMemory& audio)>;
/// For the command, which is its own worker.
Launcher selfLauncher();
Launcher spawningLauncher();

/// Puts `locate(name)` in the place of each name of a plugin that will be loaded, asking once for each name.
void locatePlugins(Project& project, const std::function<std::string(const std::string&)>& locate);

/// Has plugins run in a worker process, which it starts when one is needed and again after a crash. Plugins may be
/// given by name. Any thread may use it, one at a time.
class Client {
 public:
  Client(Launcher launcher, Supervision supervision)
      : supervision(std::move(supervision)), launcher_(std::move(launcher)) {}

  std::vector<PluginInfo> list(const std::string& path, bool quietly);
  /// Also checks the spec's settings and lanes.
  Description describe(PluginSpec spec, const Timing& timing, bool withParameters = true);
  std::string pages(PluginSpec spec, const Timing& timing, const PageRequest& request);
  Preset save(PluginSpec spec, const Timing& timing, bool orValues);
  /// For a spec whose files have been read. See `portableSpec`.
  PluginSpec makePortable(PluginSpec spec, const Timing& timing, std::vector<MidiMessage> midi);
  Report render(Project project);
  /// For a project whose arrays the courier brings.
  Report render(Project project, Courier& courier);
  /// Prepares it, and tells of its plugins and routing.
  Report survey(Project project);
  Adjusted adjust(Request::Adjust request);
  /// A chunk that fails ends its stream.
  Report stream(Chunk chunk);
  /// After a chunk that carried on with nothing but audio: another like it, whose audio has been put in the same place.
  /// Gives nothing if the last report holds for this one too.
  std::optional<Report> repeat();

  /// `PATH` or `PATH#NAME` for what a user calls a plugin.
  std::string locate(const std::string& plugin);
  SharedMemory& audio() { return audio_; }
  /// Lets the plugins unload. Without it, they are killed.
  void close();

  Supervision supervision;

 private:
  void prepare(PluginSpec& spec, const Timing& timing);
  void prepare(Project& project);
  template <class Answer>
  Answer ask(decltype(Request::task) task);

  Launcher launcher_;
  SharedMemory audio_;
  std::unique_ptr<Worker> worker_;
};

}  // namespace trimpot
