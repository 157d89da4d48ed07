#include "worker/wire.h"

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

namespace trimpot {

// The binding fails to compile unless every field is listed.
// NOLINTBEGIN(bugprone-macro-parentheses,misc-use-internal-linkage)
#define TRIMPOT_FIELDS(Type, ...)                 \
  template <class Archive>                        \
  void serialize(Archive& archive, Type& whole) { \
    auto& [__VA_ARGS__] = whole;                  \
    archive(__VA_ARGS__);                         \
  }

TRIMPOT_FIELDS(Normalized, value)
TRIMPOT_FIELDS(Voice, port, channel, key, note)
TRIMPOT_FIELDS(Time, amount, unit)
TRIMPOT_FIELDS(WrittenPoint, time, value, shape, line)
TRIMPOT_FIELDS(Samples, values, rate, start, areNormalized, holds)
TRIMPOT_FIELDS(WrittenLane, parameter, mode, voice, points, source, samples)
TRIMPOT_FIELDS(MidiMessage, seconds, bytes, sysex, pair)
TRIMPOT_FIELDS(AudioFormat, channels, rate, samples, mask)
TRIMPOT_FIELDS(State, main, controller)
TRIMPOT_FIELDS(ForeignSound, form, state, values, name, format, pluginId, pluginName, code, isCurrent, leftOut, fault)
TRIMPOT_FIELDS(Preset, format, pluginId, pluginName, state, values, kind, sounds)
TRIMPOT_FIELDS(Addressing, note, key, channel, port)
TRIMPOT_FIELDS(ParameterFlags, automatable, readOnly, hidden, bypass, list, periodic, program, modulatable,
               requiresProcess, automation, modulation)
TRIMPOT_FIELDS(Parameter, id, name, shortName, group, units, steps, initial, flags, symbol)
TRIMPOT_FIELDS(PluginInfo, path, format, id, name, vendor, version, category)
TRIMPOT_FIELDS(Bus, name, channels, isMain, midiChannels, mask)
TRIMPOT_FIELDS(Buses, inputs, outputs)
TRIMPOT_FIELDS(NoteExpression, id, kind, name, low, high)
TRIMPOT_FIELDS(MidiMapping, channel, number, parameter, steps)
TRIMPOT_FIELDS(NoteInput, takesNotes, takesMidi, takesSysex, channels, expressions, physical, mappings)
TRIMPOT_FIELDS(FileParameter, name, symbol, path)
TRIMPOT_FIELDS(Setting, name, value)
TRIMPOT_FIELDS(InitialState, preset, presetName, program, settings, folder)
TRIMPOT_FIELDS(MpeMap, dimension, parameter, depth)
TRIMPOT_FIELDS(AutomationFile, path, parameter)
TRIMPOT_FIELDS(BusRoute, bus, file, track)
TRIMPOT_FIELDS(JobExcerpt, from, to, gathersLanes, lanes)
TRIMPOT_FIELDS(Timing, rate, block, resolution, split, offline, preroll, loadWait, timeout, pace, excerpt)
TRIMPOT_FIELDS(SharedAudio, start, stride, channels, rate, frames)
TRIMPOT_FIELDS(AudioInput, path, shared, isArriving)
TRIMPOT_FIELDS(PluginSpec, plugin, initial, lanes, mpeMaps, presetFile, automationFiles, buses, sidechain, mix, bypass,
               channels, eachChannel, reuses, place)
TRIMPOT_FIELDS(MidiFilter, tracks, channels, ignored)
TRIMPOT_FIELDS(MidiInput, file, messages, filter, content)
TRIMPOT_FIELDS(Clip, audio, midi, start, offset, duration, fadeIn, fadeOut, gain, loops, place, fadeInShape,
               fadeOutShape)
TRIMPOT_FIELDS(Send, to, gain, isPre)
TRIMPOT_FIELDS(Track, name, input, clips, midi, mpeZone, midiFrom, chain, gain, pan, mute, lanes, automationFiles, to,
               isRouted, sends, output, midiOutput, returnsAudio, place)
TRIMPOT_FIELDS(TempoPoint, time, bpm, ramps)
TRIMPOT_FIELDS(Signature, time, numerator, denominator)
TRIMPOT_FIELDS(Encoding, quality, dither)
TRIMPOT_FIELDS(Project, file, tracks, sidechain, tempo, signatures, bpm, output, plotFile, metersFile, sampleFormat,
               encoding, timing, fixesRate, seconds, tail)
TRIMPOT_FIELDS(Chunk, project, isFirst, isLast, carriesOn)
TRIMPOT_FIELDS(Report::Plugin, plugin, latency, settings, track)
TRIMPOT_FIELDS(Report::Stem, track, file, channels, peak, shared)
TRIMPOT_FIELDS(Report::Track, name, channels, latency)
TRIMPOT_FIELDS(Report::Path, from, to, kind, latency, delay)
TRIMPOT_FIELDS(Report, format, frames, peak, latency, shared, plugins, stems, tracks, paths)
TRIMPOT_FIELDS(Description::Entry, parameter, value, shown, minShown, maxShown, defaultShown, choices, quartersShown,
               minPlain, maxPlain)
TRIMPOT_FIELDS(Description, plugin, latency, tail, buses, noteInput, programs, parameters, state, files)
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
TRIMPOT_FIELDS(Request::Adjust, plugin, timing, more, before, after, withParameters)
TRIMPOT_FIELDS(Request::MakePortable, plugin, timing, midi)
TRIMPOT_FIELDS(Request::Survey, project)
TRIMPOT_FIELDS(Request::Repeat, isTaken)
TRIMPOT_FIELDS(Request, folder, task)
// NOLINTEND(bugprone-macro-parentheses,misc-use-internal-linkage)

template <class Value>
std::string encode(const Value& value) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive{stream}(value);
  return std::move(stream).str();
}

template <class Value>
Value decode(const std::string& bytes) {
  std::istringstream stream(bytes);
  Value value;
  cereal::BinaryInputArchive{stream}(value);
  return value;
}

#define TRIMPOT_MESSAGE(Type)               \
  template std::string encode(const Type&); \
  template Type decode(const std::string&);

TRIMPOT_MESSAGE(Request)
TRIMPOT_MESSAGE(std::vector<PluginInfo>)
TRIMPOT_MESSAGE(Description)
TRIMPOT_MESSAGE(Preset)
TRIMPOT_MESSAGE(PluginSpec)
TRIMPOT_MESSAGE(std::string)
TRIMPOT_MESSAGE(Report)
TRIMPOT_MESSAGE(Adjusted)
TRIMPOT_MESSAGE(Habits)

}  // namespace trimpot
