// What a worker tells of a project, as plain values.
#pragma once

#include "project/project.h"

namespace trimpot {

struct Report {
  /// How a take got its plugins.
  enum class Start { newInstance, copy, cleanProcess, reused };
  struct Reading {
    ParamId id{};
    Normalized value;
  };
  /// A parameter's displayed number over time. A meter holds each; a lane goes on a line to the next.
  struct Trace {
    std::string name;
    bool isMeter = false;
    std::vector<Frames> times;
    std::vector<float> numbers;
  };
  struct Plugin {
    PluginInfo plugin;
    Frames latency = 0;
    std::vector<Setting> settings;    ///< As the plugin displays them.
    std::string track;                ///< Empty in a plain chain.
    std::vector<ParamId> settingIds;  ///< Of the settings that are not files, which come first.
    std::vector<Reading> readings;    ///< Of its meters, at the end.
    std::vector<Trace> traces;
  };
  struct Level {
    double gain = 0;                ///< In decibels.
    double lufs = 0, truePeak = 0;  ///< Of the output as it is read back; -inf where there is nothing to measure.
  };
  /// One of the mix.
  struct Output {
    std::string file;
    SampleFormat samples = SampleFormat::float32;
    float peak = 0;
    std::optional<Level> level;
  };
  struct Stem {
    std::string track, file;
    int channels = 0;
    float peak = 0;
    std::optional<SharedAudio> shared;
  };
  struct Track {
    std::string name;
    int channels = 0;
    Frames latency = 0;  ///< Of the longest way from an input to its fader.
  };
  /// One way from a track to another.
  struct Path {
    std::string from, to;
    std::string kind;    ///< "output", "send", "pre-fader send", "sidechain", "bus" or "midi".
    Frames latency = 0;  ///< Up to where it leaves.
    Frames delay = 0;    ///< What is added, for it to meet the slowest path that arrives at the same place.
  };

  AudioFormat format;
  Frames frames = 0;
  float peak = 0;
  Frames latency = 0;  ///< Of the longest path, which was taken out.
  std::optional<SharedAudio> shared;
  std::vector<Plugin> plugins;
  std::vector<Stem> stems;
  std::vector<Track> tracks;
  std::vector<Path> paths;
  Start start = Start::newInstance;
  /// The most seconds that were added to a pre-roll for values to settle, in plugins that need nothing else.
  double glide = 0;
  std::vector<double> blockSeconds;  ///< See `Timing::timedBlocks`.
  std::vector<Output> outputs;
};

}  // namespace trimpot
