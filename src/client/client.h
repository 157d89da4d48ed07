#pragma once

#include "client/arrays.h"
#include "client/engine.h"
#include "worker/wire.h"

namespace trimpot {

/// Puts `locate(name)` in the place of each name of a plugin that will be loaded, asking once for each name.
void locatePlugins(Project& project, const std::function<std::string(const std::string&)>& locate);

/// What a caller does with its core while a take plays.
struct Meanwhile {
  std::function<void()> afterInputs;
  /// Gets the mix, as far as it fits, if that turns out to have this many channels. They lie end to end.
  float* mix = nullptr;
  int channels = 0;
  std::size_t frames = 0;
};

/// One of an engine's workers, borrowed for as long as this lives. It is started when it is needed, and again after a
/// crash. Plugins may be given by name. Any thread may use it, one at a time.
class Client {
 public:
  /// The engine must outlive it.
  Client(Engine& engine, Supervision supervision)
      : supervision(std::move(supervision)), engine_(engine), seat_(engine.lend()) {}
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;
  ~Client();

  std::vector<PluginInfo> list(const std::string& path, bool quietly);
  /// Also checks the spec's settings and lanes.
  Description describe(PluginSpec spec, const Timing& timing, bool withParameters = true);
  std::string pages(PluginSpec spec, const Timing& timing, const PageRequest& request);
  std::vector<Axis> axes(PluginSpec spec, const Timing& timing, AxisChoice choice);
  Preset save(PluginSpec spec, const Timing& timing, bool orValues);
  /// For a spec whose files have been read. See `portableSpec`.
  PluginSpec makePortable(PluginSpec spec, const Timing& timing, std::vector<MidiMessage> midi);
  /// The arrays cross while the worker is already at work. Its outputs are in `audio` until the next request.
  Report render(Project project, const Arrays& arrays = {}, const Meanwhile& meanwhile = {});
  /// Prepares it, and tells of its plugins and routing.
  Report survey(Project project);
  Adjusted adjust(Request::Adjust request);

  /// Each gives the output that is ready. A chunk that fails ends its stream, and so does any other request.
  SharedAudio openStream(Chunk first, const Arrays& arrays);
  SharedAudio play(Chunk chunk, const Arrays& arrays);
  /// A chunk of the last one's shape, which changes nothing.
  SharedAudio play(const Arrays& arrays);
  /// Between two chunks, closing the engine may end the worker. `resume` is then false, as it is in a forked child.
  void pause();
  bool resume();

  /// `PATH` or `PATH#NAME` for what a user calls a plugin.
  std::string locate(const std::string& plugin);
  /// The same, but remembered for this worker's later jobs.
  std::string locateOnce(const std::string& plugin);
  /// Counts a job, and first ends a worker that has done `most`.
  void countJob(int most);
  std::map<std::string, std::string>& checksums() { return seat_->checksums; }
  const std::string& program() const { return engine_.program(); }
  SharedMemory& audio() { return seat_->audio; }
  /// Lets the plugins unload, and ends the worker.
  void close() { seat_->endWorker(supervision); }

  Supervision supervision;
  bool playsOneTake = false;  ///< Spares the worker what it would do for the next.

 private:
  using Use = Engine::Seat::Use;

  void prepare(PluginSpec& spec, const Timing& timing);
  void prepare(Project& project);
  template <class Exchange>
  auto withWorker(std::unique_ptr<Worker>& worker, Exchange exchange);
  template <class Exchange>
  auto withPlayer(decltype(Request::task) take, Exchange exchange);
  template <class Answer>
  Answer ask(decltype(Request::task) task);
  SharedAudio publishedMix() const;
  SharedAudio awaitChunk();
  void leave(Use use);

  Engine& engine_;
  std::shared_ptr<Engine::Seat> seat_;
  bool isPaused_ = false;
  int streamRate_ = 0;
};

}  // namespace trimpot
