#pragma once

#include <functional>
#include <vector>

#include "formats/vst3/application.h"
#include "formats/vst3/component_handler.h"

namespace trimpot::vst3 {

/// A component and its edit controller, initialised and joined, be they two objects or one.
class Instance {
 public:
  /// Throws `PluginError` if the plugin refuses, having undone the steps that succeeded.
  Instance(sb::IPluginFactory& factory, Plugin& plugin);

  std::optional<State> saveState();
  bool loadState(const State& state);
  /// Gives the controller the component's present state.
  void updateController();
  /// Whether the controller is an object apart from the component.
  bool isSplit() const { return isSplit_; }

  sb::IPtr<Application> application;
  sb::IPtr<ComponentHandler> handler;
  sb::IPtr<vst::IComponent> component;
  sb::IPtr<vst::IAudioProcessor> processor;
  sb::IPtr<vst::IEditController> controller;  ///< Null if the plugin has none.

  /// For `check`: makes each call of `process` in the host's place, with samples of this size.
  std::function<sb::tresult(vst::ProcessData&)> relay;
  vst::SymbolicSampleSizes sampleSize = vst::kSample32;

  /// The arrangements of the main buses.
  struct Layout {
    vst::SpeakerArrangement input = 0, output = 0;
    bool operator==(const Layout&) const = default;
  };
  Layout ownLayout;     ///< As it was before the host asked for another.
  Layout agreedLayout;  ///< As the host last left it.

 private:
  /// Runs its steps from the last to the first when it ends.
  struct Undo {
    std::vector<std::function<void()>> steps;
    ~Undo() {
      for (; !steps.empty(); steps.pop_back()) steps.back()();
    }
  };
  void addController(sb::IPluginFactory& factory);
  void connect();

  Plugin& plugin_;
  bool isSplit_ = false;
  Undo undo_;
};

/// A class id as 32 hex digits, as presets spell it.
std::string classIdText(const sb::TUID id);

}  // namespace trimpot::vst3
