// The fields of a project and of a description, which more than one protocol sends.
#pragma once

#include "base/serialiser.h"
#include "project/axis.h"
#include "project/description.h"
#include "project/project.h"

namespace trimpot {

TRIMPOT_FIELDS(Normalized, value)
TRIMPOT_FIELDS(Voice, port, channel, key, note)
TRIMPOT_FIELDS(Time, amount, unit, beat)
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
TRIMPOT_FIELDS(Timing, rate, block, resolution, split, offline, preroll, loadWait, timeout, pace, excerpt, timedBlocks,
               isQuiet)
TRIMPOT_FIELDS(SharedAudio, start, stride, channels, rate, frames)
TRIMPOT_FIELDS(AudioInput, path, shared)
TRIMPOT_FIELDS(PluginSpec, plugin, initial, lanes, mpeMaps, presetFile, automationFiles, buses, sidechain, mix, bypass,
               channels, eachChannel, reuses, place)
TRIMPOT_FIELDS(MidiFilter, tracks, channels, ignored)
TRIMPOT_FIELDS(MidiInput, file, messages, filter, content)
TRIMPOT_FIELDS(Clip, audio, midi, start, offset, duration, fadeIn, fadeOut, gain, loops, place, fadeInShape,
               fadeOutShape, rate, stretch, pitch, reverses, matrix)
TRIMPOT_FIELDS(Send, to, gain, isPre)
TRIMPOT_FIELDS(Track, name, input, clips, midi, mpeZone, midiFrom, chain, gain, pan, mute, lanes, automationFiles, to,
               isRouted, sends, output, midiOutput, returnsAudio, place, matrix)
TRIMPOT_FIELDS(TempoPoint, time, bpm, ramps)
TRIMPOT_FIELDS(Signature, time, numerator, denominator)
TRIMPOT_FIELDS(Encoding, quality, dither, seed, bitrate)
TRIMPOT_FIELDS(Delivery, loudness, truePeak, from, to, frameRate, rate, wraps)
TRIMPOT_FIELDS(Target, track, plugin, name, isParameter)
TRIMPOT_FIELDS(Scene::Value, target, text, place)
TRIMPOT_FIELDS(Scene, name, program, values, place)
TRIMPOT_FIELDS(MidiControl, number, isNote, channel, target, scene, range, toggles, isWide, takesOver, encoder, place)
TRIMPOT_FIELDS(WrittenPass, at, from, rolls, loop)
TRIMPOT_FIELDS(Project, file, tracks, sidechain, tempo, signatures, bpm, setsBpm, output, plotFile, metersFile,
               sampleFormat, encoding, timing, fixesRate, seconds, tail, returnsTraces, scenes, controls, passes,
               moreOutputs, delivery)
TRIMPOT_FIELDS(Description::Entry, parameter, value, shown, minShown, maxShown, defaultShown, choices, quartersShown,
               minPlain, maxPlain, unrounded)
TRIMPOT_FIELDS(AxisChoice::Range, name, values, isList)
TRIMPOT_FIELDS(AxisChoice, include, exclude, ranges)
TRIMPOT_FIELDS(Axis, id, name, count, isList, low, high, values, choices, start)
TRIMPOT_FIELDS(Description, plugin, latency, tail, buses, noteInput, programs, parameters, state, files)

}  // namespace trimpot
