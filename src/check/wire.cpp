#include "check/wire.h"

#include "project/field_lists.h"

namespace trimpot {

// NOLINTBEGIN(misc-use-internal-linkage)
namespace check {
TRIMPOT_FIELDS(Plan, named, location, seed, mostParameters, timing, rates, initial, playsAudio, program, inputsFolder,
               old, oldNamed, oldLocation)
TRIMPOT_FIELDS(History, steps, culprits)
TRIMPOT_FIELDS(Task, kind, plan, rule, history)
TRIMPOT_FIELDS(Survey, plugin, parameters, settable, sampled, inputChannels, takesNotes, warnings)
TRIMPOT_FIELDS(Finding, rule, severity, id, parameter, message, requirement, header, reproduce)
TRIMPOT_FIELDS(Entry, kind, finding, resume, isAtDefaults)
}  // namespace check
// NOLINTEND(misc-use-internal-linkage)

TRIMPOT_MESSAGE(check::Task)
TRIMPOT_MESSAGE(check::Survey)
TRIMPOT_MESSAGE(check::Entry)

}  // namespace trimpot
