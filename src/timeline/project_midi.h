#pragma once

#include "base/fail.h"
#include "timeline/project_inputs.h"

namespace trimpot {

/// A file or a list as it stands. `bpm` holds until a file sets a tempo.
MidiSequence readSequence(const MidiInput& input, double bpm, const Warn& warn);

/// Works out the project's tempo, and gives each track its MIDI and its MIDI clips as one sequence at that tempo.
void readProjectMidi(ProjectInputs& inputs, const Warn& warn);

}  // namespace trimpot
