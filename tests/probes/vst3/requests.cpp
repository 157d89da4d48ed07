// An instrument that asks something of its host when "Request" changes.
#include <cmath>

#include "probes/common/instruments.h"
#include "probes/vst3/base.h"

namespace trimpot::probes {
namespace {

struct Requests : Vst3Probe {
  static constexpr vst::ParamID first = 1, second = 2, request = 3;
  std::vector<std::function<void()>> actions;
  bool widen = false;

  void on(const char* choice, std::function<void()> action) {
    find(request)->choices.emplace_back(choice);
    find(request)->max = actions.size();
    actions.push_back(std::move(action));
  }

  void onRestart(const char* choice, int32 flags, const std::function<void()>& change = [] {}) {
    on(choice, [this, flags, change] {
      change();
      restart(flags);
    });
  }

  void edit(vst::ParamID id, double value) {
    find(id)->shown = value;
    handler->beginEdit(id);
    handler->performEdit(id, value);
    handler->endEdit(id);
  }

  template <class Interface>
  void use(const std::function<tresult(Interface&)>& call) {
    const auto extension = vst3::query<Interface>(handler);
    expect(extension && call(*extension) == kResultOk, "IComponentHandler", "its extensions are there and accept");
  }

  Requests() {
    add({.id = first, .name = "First"});
    add({.id = second, .name = "Second"});
    describeInstrument(*this);
    add({.id = request, .name = "Request", .stepped = true});
    inputs = {{"Input"}, {"Key", 1}};
    controllers = {{{0, vst::kCtrlModWheel}, first}};
    expressions = {{vst::kPanTypeID, "Pan"}, {vst::kVibratoTypeID, "Vibrato"}};
    physicalMapping = {{vst::kPUIYMovement, vst::kPanTypeID}};
    changed = [this](Parameter& parameter, double plain) {
      if (parameter.id == request) actions[std::lround(plain)]();
    };
    on("Nothing", [] {});
    addRestarts();
    addOthers();
  }

  void addRestarts() {
    onRestart("Reload", vst::kReloadComponent);
    onRestart("IO", vst::kIoChanged, [this] { widen = true; });
    onRestart("Values", vst::kParamValuesChanged, [this] { find(second)->shown = find(second)->value = 0.75; });
    onRestart("Latency", vst::kLatencyChanged);
    onRestart("Titles", vst::kParamTitlesChanged, [this] { find(second)->name = "Renamed"; });
    onRestart("Remove", vst::kParamTitlesChanged, [this] { find(second)->id = 99; });
    onRestart("MIDI", vst::kMidiCCAssignmentChanged, [this] { controllers.begin()->second = second; });
    onRestart("Expression", vst::kNoteExpressionChanged,
              [this] { physicalMapping.begin()->second = vst::kVibratoTypeID; });
    onRestart("IO Titles", vst::kIoTitlesChanged, [this] { outputs[0].name = "Renamed"; });
    onRestart("Prefetch", vst::kPrefetchableSupportChanged);
    onRestart("Routing", vst::kRoutingInfoChanged, [this] { routedBus = -1; });
  }

  void addOthers() {
    on("Edit", [this] { edit(second, 0.5); });
    on("Group Edit", [this] {
      use<vst::IComponentHandler2>([this](auto& host) {
        host.startGroupEdit();
        edit(first, 0.25);
        edit(second, 0.5);
        return host.finishGroupEdit();
      });
    });
    on("Dirty", [this] { use<vst::IComponentHandler2>([](auto& host) { return host.setDirty(true); }); });
    on("Bus", [this] {
      trace("requestBusActivation");
      callHost([this] {
        use<vst::IComponentHandlerBusActivation>(
            [](auto& host) { return host.requestBusActivation(vst::kAudio, vst::kInput, 1, true); });
      });
    });
    onRestart("Controller Values", vst::kParamValuesChanged, [this] { find(second)->shown = 0.75; });
  }

  // The sidechain grows and an output appears, once the host has stopped using the old buses.
  tresult setActive(sb::TBool state) override {
    const tresult result = Vst3Probe::setActive(state);
    if (!state && std::exchange(widen, false)) {
      inputs[1].channels = 2;
      outputs.push_back({"Added", 2, false});
    }
    return result;
  }
};

// Fails setComponentState, as ZamAutoSat does, though the state loads.
struct NoComponentState : Vst3Probe {
  NoComponentState() { add({.id = 1, .name = "First"}); }
  tresult setComponentState(sb::IBStream*) override { return sb::kInternalError; }
};

const Add requests("Requests", create<Requests>);
const Add noComponentState("No Component State", create<NoComponentState>);

}  // namespace
}  // namespace trimpot::probes
