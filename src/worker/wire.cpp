#include "worker/wire.h"

#include <cereal/types/map.hpp>
#include <cereal/types/set.hpp>

#include "project/field_lists.h"

namespace trimpot {

// NOLINTBEGIN(misc-use-internal-linkage)
TRIMPOT_FIELDS(Chunk, project, isLast, carriesOn)
TRIMPOT_FIELDS(Report::Reading, id, value)
TRIMPOT_FIELDS(Report::Trace, name, isMeter, times, numbers)
TRIMPOT_FIELDS(Report::Plugin, plugin, latency, settings, track, settingIds, readings, traces)
TRIMPOT_FIELDS(Report::Stem, track, file, channels, peak, shared)
TRIMPOT_FIELDS(Report::Track, name, channels, latency)
TRIMPOT_FIELDS(Report::Path, from, to, kind, latency, delay)
TRIMPOT_FIELDS(Report::Level, gain, lufs, truePeak)
TRIMPOT_FIELDS(Report::Output, file, samples, peak, level)
TRIMPOT_FIELDS(Report, format, frames, peak, latency, shared, plugins, stems, tracks, paths, start, glide, blockSeconds,
               outputs)
TRIMPOT_FIELDS(Adjusted::Value, id, value, lasting)
TRIMPOT_FIELDS(Adjusted, description, values, replaced)
TRIMPOT_FIELDS(Habits, worksLate, losesValues, glide, grid, bendsAllNotes)
TRIMPOT_FIELDS(HabitQuestion, plugin, initial, timing, inputChannels, inputMask, channels, feedsSidechain, asksOfRest,
               asksOfGrid, asksOfMpe)
TRIMPOT_FIELDS(Request::List, path, quietly)
TRIMPOT_FIELDS(Request::Describe, plugin, timing, withParameters)
TRIMPOT_FIELDS(PageRequest, layoutFile, remote, cells, form)
TRIMPOT_FIELDS(Request::Pages, plugin, timing, request)
TRIMPOT_FIELDS(Request::Save, plugin, timing, orValues)
TRIMPOT_FIELDS(Request::Adjust, plugin, timing, more, before, after, withParameters, readings)
TRIMPOT_FIELDS(Request::Axes, plugin, timing, choice)
TRIMPOT_FIELDS(Request::MakePortable, plugin, timing, midi)
TRIMPOT_FIELDS(Request::Survey, project)
TRIMPOT_FIELDS(Request, folder, task, lessons, isLast)
TRIMPOT_FIELDS(HabitBook::Page, habits, dependsOnValues, starts, farthest, choices)
TRIMPOT_FIELDS(Lessons, habits, restless, needCleanStart)
// NOLINTEND(misc-use-internal-linkage)

TRIMPOT_MESSAGE(Request)
TRIMPOT_MESSAGE(std::vector<PluginInfo>)
TRIMPOT_MESSAGE(std::vector<Axis>)
TRIMPOT_MESSAGE(Description)
TRIMPOT_MESSAGE(Preset)
TRIMPOT_MESSAGE(PluginSpec)
TRIMPOT_MESSAGE(std::string)
TRIMPOT_MESSAGE(Report)
TRIMPOT_MESSAGE(Adjusted)
TRIMPOT_MESSAGE(Habits)
TRIMPOT_MESSAGE(Lessons)

}  // namespace trimpot
