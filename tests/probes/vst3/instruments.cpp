// Instruments with MIDI mappings, programs and note expressions.
#include "probes/common/instruments.h"

#include "probes/vst3/base.h"

namespace trimpot::probes {
namespace {

constexpr double octave = 12.0 / 240;

struct Controllers : Vst3Probe {
  Controllers() {
    add({.id = 1, .name = "Wheel"});
    add({.id = 2, .name = "Second Wheel"});
    add({.id = 3, .name = "Bend", .initial = 0.5});
    add({.id = 4, .name = "Touch"});
    describeInstrument(*this);
    controllers = {{{0, vst::kCtrlModWheel}, 1},
                   {{1, vst::kCtrlModWheel}, 2},
                   {{0, vst::kPitchBend}, 3},
                   {{0, vst::kAfterTouch}, 4}};
  }
};

// Has no note expressions; as in JUCE, each channel's bend is a parameter of its own.
struct ChannelBends : Vst3Probe {
  ChannelBends() {
    for (std::uint32_t channel = 0; channel < 16; ++channel) {
      add({.id = channel, .name = printed("Bend %u", channel + 1), .initial = 0.5});
      controllers[{channel, vst::kPitchBend}] = channel;
    }
    describeInstrument(*this);
  }
};

// Has no note expressions, and one bend for all channels.
struct SharedBend : Vst3Probe {
  SharedBend() {
    add({.id = 1, .name = "Bend", .initial = 0.5});
    for (int channel = 0; channel < 16; ++channel) controllers[{channel, vst::kPitchBend}] = 1;
    describeInstrument(*this);
  }
};

struct Programs : Vst3Probe {
  Programs() {
    constexpr auto flag = vst::ParameterInfo::kIsProgramChange;
    add({.id = 1, .name = "Sound", .group = "Keys", .choices = {"Piano", "Organ", "Harp"}, .formatFlags = flag});
    add({.id = 2,
         .name = "Kit",
         .group = "Drums",
         .choices = {"Rock", "Jazz", "Brush", "Club", "Toy"},
         .formatFlags = flag});
    describeInstrument(*this);
    groupOfChannel = {{0, "Keys"}, {9, "Drums"}};
  }
};

// Passes its input, 300 samples late in its first program and 50 in its second.
struct ProgramLatency : Vst3Probe {
  ProgramLatency() {
    add({.id = 1, .name = "Sound", .choices = {"Slow", "Quick"}, .formatFlags = vst::ParameterInfo::kIsProgramChange});
    takesNotes = true;
    reach = [this](Stage stage) {
      if (stage == Stage::activate) latency = isQuick ? 50 : 300;
      return true;
    };
    changed = [this](Parameter&, double plain) {
      isQuick = plain > 0;
      restart(vst::kIoChanged);
    };
    render = [this] { out(0) = out(1) = in(0); };
  }
  bool isQuick = false;
};

struct Expressions : Vst3Probe {
  Expressions() {
    describeInstrument(*this);
    expressions = {{vst::kTuningTypeID, "Tuning", 0.5 - octave, 0.5 + octave},
                   {vst::kVolumeTypeID, "Volume"},
                   {vst::kPanTypeID, "Pan"},
                   {vst::kBrightnessTypeID, "Brightness"},
                   {vst::kCustomStart + 1, "Growl", 0.2, 0.6}};
  }
};

struct PhysicalMapping : Expressions {
  PhysicalMapping() {
    physicalMapping = {{vst::kPUIXMovement, vst::kTuningTypeID},
                       {vst::kPUIYMovement, vst::kCustomStart + 1},
                       {vst::kPUIPressure, vst::kPanTypeID}};
  }
};

const Add controllers("Controllers", create<Controllers>);
const Add channelBends("Channel Bends", create<ChannelBends>);
const Add sharedBend("Shared Bend", create<SharedBend>);
const Add programs("Programs", create<Programs>);
const Add programLatency("Program Latency", create<ProgramLatency>);
const Add expressions("Expressions", create<Expressions>);
const Add physicalMapping("Physical Mapping", create<PhysicalMapping>);

}  // namespace
}  // namespace trimpot::probes
