// Probes that put out notes.
#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

Voice transposed(Voice note, int semitones) {
  note.key += semitones;
  return note;
}

// A MIDI effect, with no audio bus: each note comes out an octave higher, on its sample.
const Add transposer("Transposer", [](Probe& p) {
  p.takesNotes = p.givesNotes = true;
  p.inputs.clear();
  p.outputs.clear();
  p.render = [] {};
  p.heard = [&p](const Voice& note) { p.play(transposed(note, 12)); };
});

// An audio effect that passes its input. It repeats each note as it came, and adds one a fifth higher.
const Add noteEcho("Note Echo", [](Probe& p) {
  p.takesNotes = p.givesNotes = true;
  p.render = [&p] {
    p.out(0) = p.in(0);
    p.out(1) = p.in(1);
  };
  p.heard = [&p](const Voice& note) {
    p.play(note);
    p.play(transposed(note, 7));
  };
});

}  // namespace
}  // namespace trimpot::probes
