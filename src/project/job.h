// What is asked of a worker and what it answers, as plain values.
#pragma once

#include "base/audio_stream.h"
#include "model/midi.h"
#include "model/parameter.h"
#include "project/plugin_spec.h"

namespace trimpot {

/// Where audio lies in the memory that a client shares with its worker. Places count samples.
struct SharedAudio {
  std::size_t start = 0;
  std::size_t stride = 0;  ///< From one channel to the next.
  int channels = 0;
  int rate = 0;
  std::size_t frames = 0;

  std::size_t end() const { return start + stride * channels; }
};

/// A file, a pipe ("-"), shared memory, or nothing.
struct AudioInput {
  std::string path;
  std::optional<SharedAudio> shared;

  bool exists() const { return !path.empty() || shared; }
};

struct PluginJob {
  std::string plugin;
  std::string presetFile;
  std::vector<std::string> automationFiles;
  Recipe recipe;                  ///< What the files hold is added to it.
  std::vector<Setting> busFiles;  ///< A bus's name or index, and its file.
  bool reuses = false;  ///< Takes an instance that an earlier job left, reset and restored, and leaves it for the next.
};

struct Job {
  std::vector<PluginJob> chain;
  AudioInput input, sidechain;
  std::string midiFile;
  std::vector<MidiMessage> midi;  ///< Played if there is no file.
  std::optional<std::string> mpeZone;

  std::string output;  ///< Without one, the audio goes to shared memory.
  std::string plotFile, metersFile;
  std::optional<SampleFormat> sampleFormat;

  Timing timing;
  bool fixesRate = false;  ///< Otherwise an input's rate wins over the timing's.
  double bpm = 120;
  double seconds = 0;          ///< The least length, before the tail.
  std::optional<double> tail;  ///< Without one, the output goes on until it is silent.

  std::vector<std::string> inputFiles() const;
  std::vector<std::string> outputFiles() const;
};

struct Report {
  struct Entry {
    PluginInfo plugin;
    Frames latency = 0;
    std::vector<Setting> settings;  ///< As the plugin displays them.
  };
  AudioFormat format;
  Frames frames = 0;
  float peak = 0;
  std::vector<Entry> stages;
  std::optional<SharedAudio> shared;
};

struct Description {
  struct Entry {
    Parameter parameter;
    Normalized value;
    std::string shown, minShown, maxShown, defaultShown;  ///< With their unit.
    std::vector<std::string> choices;
    std::vector<std::string> quartersShown;  ///< At a quarter, a half and three quarters, if there are no choices.
    double minPlain = 0, maxPlain = 0;
  };
  PluginInfo plugin;
  Frames latency = 0;
  Frames tail = 0;  ///< Negative if it is endless.
  Buses buses;
  NoteInput noteInput;
  std::vector<std::string> programs;
  std::vector<Entry> parameters;
  std::optional<State> state;
};

struct Adjusted {
  Description description;
  std::vector<std::pair<ParamId, Normalized>> values;  ///< What each of the added settings came to.
};

}  // namespace trimpot
