// The fields of what a live run is asked, and of what it answers.
#pragma once

#include "live/job.h"
#include "project/field_lists.h"

namespace trimpot {

namespace surface {
TRIMPOT_FIELDS(Options, web, osc, oscSenders, mackie, layouts)
}

namespace live {
TRIMPOT_FIELDS(Slot, track, index)
TRIMPOT_FIELDS(NamedValue, owner, name, text, normalized, seconds)
TRIMPOT_FIELDS(Started, lines, device, webAddress, oscAddress, rate, period, hasWindow)
TRIMPOT_FIELDS(Owner, track, plugin, prefersParameters)
TRIMPOT_FIELDS(Command, kind, target, settings, midi, text, numbers)
TRIMPOT_FIELDS(Reply::State, position, rolls, scenes, saved)
TRIMPOT_FIELDS(Reply, error, seconds, latency, values, peaks, state)
TRIMPOT_FIELDS(Edited::Change, setting, shown)
TRIMPOT_FIELDS(Edited, preset, changes, stateHasChanged, loss)
TRIMPOT_FIELDS(DeviceRequest, output, input, midiInputs, clientName, rate, period, connects, connectsOutput,
               hasSidechain, followsTransport)
TRIMPOT_FIELDS(LiveJob::Extras, recordFile, saveFile, editor, layoutFile, slot)
TRIMPOT_FIELDS(LiveJob, project, extras, surfaces, device, purpose, loops, mode, thinning, knobMode, skipsUnsupported,
               recordFile, saveFile, opensEditors, written)
}  // namespace live

}  // namespace trimpot
