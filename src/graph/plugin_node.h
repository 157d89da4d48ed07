#pragma once

#include "graph/node.h"
#include "timeline/automated_plugin.h"

namespace trimpot {

/// Runs one plugin, and takes its latency out. [main] unless marked.
class PluginNode final : public Node {
 public:
  /// All of a ring, or only one of its channels.
  struct Input {
    Ring* ring = nullptr;
    std::optional<int> channel;
  };
  static constexpr int mainBus = -1;

  /// `track` names it after a crash.
  PluginNode(AutomatedPlugin& plugin, Input main, Input sidechain, const std::string& track);

  /// The ring keeps its width, even if a restart changes the bus's.
  void addOutput(int bus, Ring& ring);

  bool run(Frames frames, Pulse& pulse) override;
  bool mayRun() const override { return canStep(); }
  void playTo(Frames end, Pulse& pulse) override;
  void skipTo(Frames position) override;
  /// Passes the main input on, no louder than the plugin last made it.
  void fillGap(Frames start, Frames end) override;
  Frames latency() const override { return latency_; }
  Frames lookahead() const override { return block_; }
  Frames tail() const override { return std::max<Frames>(plugin_.processor().tail(), 0); }

  /// Gives the plugin its turn on the main thread, while other threads may be running the graph. True if the node was
  /// waiting for that. If the audio `isPaused`, it need not be asked to wait.
  bool serve(bool isPaused);
  /// The part of that which never needs the node to be at rest. It has the node wait if there is more to do.
  void serveBeside();
  /// [audio] Whether `serve` has anything to do, or the plugin anything to warn of.
  bool needsMain() { return waitsForMain_ || plugin_.plugin().mailbox().requests() != 0 || plugin_.hasLosses(); }
  /// With the audio paused: does what the plugin has asked for, at once.
  void update();
  /// With the audio paused: has it cut a block at `end`, and wait there.
  void stopAt(Frames end) { end_ = end; }

  /// Whether audio goes into the plugin.
  bool hasInput() const { return hasInput_; }
  AutomatedPlugin& plugin() { return plugin_; }
  /// [any thread]
  Frames written() const { return written_.load(std::memory_order_acquire); }

  /// Blocks end where the periods of a live run would, whatever has cut them.
  bool keepsPeriods = false;
  /// [audio] Called before each block is planned, with the most frames that it may have. Gives those, or fewer.
  std::function<int(int)> beforeBlock;
  /// [audio] If set, gives the transport for the block that starts there, in place of the project's own.
  std::function<Transport(Frames)> transportAt;

 private:
  struct Port {
    Ring::Reader* reader = nullptr;
    std::optional<int> channel;
    int bus = -1;
  };
  Port connect(Input input);
  void findBuses();
  bool canStep() const;
  int nextBlock() const;
  void step(int most);
  void noteSleep(Frames blockStart);
  void writeHeld();
  void drain();
  void measurePeaks(int frames);
  int takeMidi(int frames);
  void read(const Port& port, int frames);
  void fillInputs(int frames);
  void write(Frames start, int frames);

  AutomatedPlugin& plugin_;
  Label track_;
  int block_;
  Port main_, sidechain_;
  std::vector<int> outputBuses_;
  int mainOutput_ = -1;
  Frames latency_, end_ = LaneReader::never;
  Frames drained_ = 0;  // How much silence has followed the last block.
  int held_ = 0;        // The frames of the last block, until it is known which latency they came out with.
  bool isDraining_ = false, isLive_ = false, hasInput_ = false;
  float inputPeak_ = 0, outputPeak_ = 0;  // Of the last blocks, in a live run.
  std::atomic<bool> waitsForMain_{true};
  std::atomic<Frames> written_{0};
};

}  // namespace trimpot
