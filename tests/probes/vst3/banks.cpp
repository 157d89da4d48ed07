// Probes with a bank of sounds.
#include <chrono>
#include <optional>

#include "probes/common/bank.h"
#include "probes/vst3/base.h"
#include "sdk/vst3_text.h"

namespace trimpot::probes {
namespace {

struct SysexBank : Vst3Probe {
  SysexBank() { describeBank(*this); }
};

// Its programs have categories, and two share a name.
struct Categories : Vst3Probe {
  Categories() {
    add({.id = 1,
         .name = "Sound",
         .group = "Sounds",
         .choices = {"Init", "Warm", "Warm", "Warm", "Tine"},
         .formatFlags = vst::ParameterInfo::kIsProgramChange});
  }
  tresult getProgramInfo(vst::ProgramListID, int32 index, vst::CString attribute, vst::String128 text) override {
    constexpr std::array categories{"", "Bass", "Pad", "Pad", "Piano|Electric"};
    if (std::string_view(attribute) != "MusicalInstrument") return kResultFalse;
    vst3::toUtf16(categories.at(index), {text, 128});
    return kResultOk;
  }
};

// As Dexed does after a state, it ignores changes of program for a while. Its last program is an empty slot.
struct ReluctantPrograms : Vst3Probe {
  ReluctantPrograms() {
    hasState = false;
    add({.id = 1, .name = "Level"});
    add({.id = 2,
         .name = "Sound",
         .choices = {"Init", "Loud", "Empty"},
         .formatFlags = vst::ParameterInfo::kIsProgramChange});
  }
  tresult setParamNormalized(vst::ParamID id, double value) override {
    const auto now = std::chrono::steady_clock::now();
    if (!firstAsked) firstAsked = now;
    if (id == 2 && value == 0.5 && now - *firstAsked > std::chrono::milliseconds(300))
      parameters[0].value = parameters[0].shown = 1;
    return Vst3Probe::setParamNormalized(id, value);
  }
  std::optional<std::chrono::steady_clock::time_point> firstAsked;
};

const Add sysexBank("Sysex Bank", create<SysexBank>);
const Add categories("Categories", create<Categories>);
const Add reluctantPrograms("Reluctant Programs", create<ReluctantPrograms>);

}  // namespace
}  // namespace trimpot::probes
