// Controllers that do not hold what their processors do.
#include "probes/vst3/base.h"

namespace trimpot::probes {
namespace {

// Its controller never hears of a state. Value is reset in the block after Type has changed.
struct DeafController : Vst3Probe {
  DeafController() {
    add({.id = 1, .name = "Value", .initial = 1});
    add({.id = 2, .name = "Type", .choices = {"Classic", "FM"}});
    render = [this, type = 0.0]() mutable {
      if (offset == 0 && std::exchange(type, parameters[1].value) != parameters[1].value) parameters[0].value = 0.25;
      renderValues();
    };
  }
  tresult setComponentState(sb::IBStream*) override { return kResultOk; }
};

// As Six Sines does, it loads a state in its next block, and has its controller read the values before that.
struct EarlyRescan : DeafController {
  std::string queued;

  EarlyRescan() {
    load = [this](const std::string& state) {
      queued = state;
      for (Parameter& parameter : parameters) parameter.shown = parameter.value;
      return true;
    };
    render = [this] {
      if (!queued.empty()) restore(std::exchange(queued, {}));
      renderValues();
    };
  }
};

// As in iPlug2, what the controller is told reaches the sound at once. Blocks are slow, so that a render lasts.
struct SharedValues : Vst3Probe {
  SharedValues() {
    add({.id = 1, .name = "Value"});
    reach = [this](Stage stage) {
      if (stage == Stage::block && transport.playing) std::this_thread::sleep_for(std::chrono::microseconds(200));
      return true;
    };
  }
  tresult setParamNormalized(vst::ParamID id, double normalized) override {
    expect(!insideProcess_, "setParamNormalized", "not beside process, where it would overwrite a newer value");
    find(id)->value = normalized;
    return Vst3Probe::setParamNormalized(id, normalized);
  }
};

const Add deafController("Deaf Controller", create<DeafController>);
const Add earlyRescan("Early Rescan", create<EarlyRescan>);
const Add sharedValues("Shared Values", create<SharedValues>);

}  // namespace
}  // namespace trimpot::probes
