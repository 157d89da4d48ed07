// What a plugin can tell or ask its host, whichever format that speaks. All is [main] unless marked.
#pragma once

#include "trimpot/kit/parameter.h"

namespace trimpot::kit {

class Instance;
struct TaskProgress;

/// A hand on a parameter, from construction to destruction. Hosts record it as one take and undo it as one step.
class [[nodiscard]] Gesture {
 public:
  Gesture(Gesture&& other) noexcept;
  ~Gesture();
  void set(double plain);

 private:
  friend class Host;
  Gesture(Instance& instance, std::uint32_t id);
  Instance* instance_;
  std::uint32_t id_;
};

/// Work that takes a while, shown by hosts that can. It finishes when destroyed, which may be on any thread.
class [[nodiscard]] Task {
 public:
  enum class Kind {
    restoring,   ///< The state is not fully loaded until it finishes, so a render should wait.
    background,  ///< Anything else.
  };
  Task(Task&&) noexcept = default;
  ~Task();
  void update(double fraction);  ///< [any thread]

 private:
  friend class Host;
  explicit Task(std::shared_ptr<TaskProgress> progress) : progress_(std::move(progress)) {}
  std::shared_ptr<TaskProgress> progress_;
};

enum class Direction { input, output };

/// What a host may hold that refers to a parameter.
enum class References { all, automation, modulation };

class Host {
 public:
  explicit Host(Instance& instance) : instance_(&instance) {}

  Gesture edit(const Parameter& parameter);
  /// A whole gesture with one value in it.
  void set(const Parameter& parameter, double plain) { edit(parameter).set(plain); }
  /// All edits made within `edits` get one timestamp.
  void together(const std::function<void()>& edits);
  /// Something besides a parameter needs saving.
  void markDirty();

  /// After `Parameter::assign`. Hosts read the values again and do not record them.
  void valuesChanged();
  /// After `Parameter::rename` or `setHidden`, or when values are to be shown differently.
  void namesChanged();
  /// Has `Plugin::updateParameters` called as soon as the plugin is not active.
  void parametersChanged();
  /// Each says that the `Plugin` function of that name would now answer differently.
  void latencyChanged();
  void busesChanged();
  void pagesChanged();
  void expressionsChanged();
  void routingChanged();
  void needsRealtimeChanged();
  /// [any thread] The same for `Plugin::tail`. A VST3 host cannot be told, and asks when it needs to know.
  void tailChanged();

  /// Asks the host to drop what it holds for a parameter whose meaning has changed. Only CLAP can.
  void clear(const Parameter& parameter, References which);
  /// Asks the host to switch an audio bus on or off. False if it will not; only VST3 can.
  bool requestBus(Direction direction, std::size_t index, bool active);
  /// Asks the host to open the editor. False if it will not.
  bool requestEditor();
  Task startTask(std::string description, Task::Kind kind = Task::Kind::background);

  /// The next MIDI controller that moves will move `parameter` from then on.
  void learn(const Parameter& parameter);
  /// No MIDI controller moves `parameter` any more.
  void unlearn(const Parameter& parameter);

  /// [any thread] Has `Plugin::onCallback` called soon.
  void requestCallback();

 private:
  Instance* instance_;
};

}  // namespace trimpot::kit
