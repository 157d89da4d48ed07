// Instruments with each note dialect, and parameters with each way to address voices.
#include "probes/common/instruments.h"

#include "probes/clap/base.h"

namespace trimpot::probes {
namespace {

constexpr std::uint32_t native = CLAP_NOTE_DIALECT_CLAP, midi = CLAP_NOTE_DIALECT_MIDI,
                        mpe = CLAP_NOTE_DIALECT_MIDI_MPE;

template <std::uint32_t Supported, std::uint32_t Preferred>
struct Dialect : ClapProbe {
  Dialect() {
    describeInstrument(*this);
    dialects = Supported;
    preferredDialect = Preferred;
  }
};

const Add midiOnly("MIDI Notes", create<Dialect<midi, midi>>);
const Add mpeOnly("MPE Notes", create<Dialect<midi | mpe, mpe>>);
const Add both("Both Dialects", create<Dialect<native | midi, native>>);

const Add voices("Voices", create<ClapProbe>, [](Probe& p) {
  const auto add = [&p](const char* name, std::uint32_t flags) {
    p.add({.id = static_cast<clap_id>(p.parameters.size() + 1), .name = name, .max = 100, .formatFlags = flags});
  };
  constexpr std::uint32_t modulatable = CLAP_PARAM_IS_MODULATABLE;
  add("Global", modulatable);
  add("Per Note", modulatable | CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID | CLAP_PARAM_IS_AUTOMATABLE_PER_NOTE_ID);
  add("Per Key", modulatable | CLAP_PARAM_IS_MODULATABLE_PER_KEY | CLAP_PARAM_IS_AUTOMATABLE_PER_KEY);
  add("Per Channel", modulatable | CLAP_PARAM_IS_MODULATABLE_PER_CHANNEL | CLAP_PARAM_IS_AUTOMATABLE_PER_CHANNEL);
  add("Per Port", modulatable | CLAP_PARAM_IS_MODULATABLE_PER_PORT | CLAP_PARAM_IS_AUTOMATABLE_PER_PORT);
  add("Fixed", 0);
  add("Offset", CLAP_PARAM_REQUIRES_PROCESS);
  p.takesNotes = true;
  p.outputs[0].channels = p.parameters.size();
});

}  // namespace
}  // namespace trimpot::probes
