// What a run offers its surfaces beside its plugins' parameters. Everything here is for the main thread.
#pragma once

#include <variant>
#include "surface/mixer_map.h"
#include "surface/surface_host.h"

namespace trimpot::surface {

/// Times are in seconds.
struct TransportView {
  double position = 0, length = 0, loopStart = 0, loopEnd = 0;
  bool rolls = true, loops = false;
  int bar = 1, beat = 1;
};

struct SceneView {
  std::string name;
  std::optional<int> program;
  bool isCurrent = false;
};

/// A MIDI controller that moves something.
struct MappingView {
  static constexpr std::array<const char*, 7> kinds{"absolute",        "takeover", "14-bit",  "toggle",
                                                    "twos_complement", "offset",   "sign_bit"};
  std::string source, target;
  std::string kind;  ///< Empty for one that calls a scene.
};

/// What a MIDI controller is being learnt for: a control, or a scene by its name.
using Lesson = std::variant<std::monostate, Address, std::string>;

/// Values as they were before a change.
using Undo = std::vector<std::pair<Address, Normalized>>;

/// Whatever takes words or a place throws `InputError` for those that it cannot use.
class Desk {
 public:
  virtual ~Desk() = default;

  virtual std::string title() const = 0;
  /// Its parameters' addresses have `Address::mixer` for their plugin.
  virtual MixerMap& mixer() = 0;
  /// The highest level of each track since the last call, left and right.
  virtual std::vector<float> takeTrackPeaks() = 0;

  /// Nothing if there is nothing to go through.
  virtual std::optional<TransportView> transport() = 0;
  virtual void roll(bool rolls) = 0;
  /// Times are as an automation file has them. An empty one stays as it is.
  virtual void seek(const std::string& time) = 0;
  virtual void setLoop(bool loops, const std::string& start, const std::string& end) = 0;

  virtual std::vector<SceneView> scenes() = 0;
  virtual Undo callScene(const std::string& name) = 0;
  /// Replaces one of that name.
  virtual void storeScene(const std::string& name, std::optional<int> program) = 0;
  virtual void removeScene(const std::string& name) = 0;

  virtual std::vector<MappingView> mappings() = 0;
  /// The next controller that moves is given to it.
  virtual void learn(const Lesson& lesson) = 0;
  virtual Lesson lesson() const = 0;
  virtual void setMappingKind(std::size_t index, const std::string& kind) = 0;
  virtual void removeMapping(std::size_t index) = 0;

  virtual const std::vector<Program>& programs(std::size_t plugin) = 0;
  virtual std::optional<std::size_t> currentProgram(std::size_t plugin) = 0;
  virtual void loadProgram(std::size_t plugin, std::size_t index) = 0;

  /// Says what it has saved, and where.
  virtual std::string save() = 0;
  /// Whether a surface may end the run, as it may an edit.
  virtual bool canEnd() const = 0;
  virtual void endRun() = 0;
};

}  // namespace trimpot::surface
