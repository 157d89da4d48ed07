#include "batch/sampler.h"

#include <cmath>
#include <set>

#include "analysis/decibels.h"
#include "base/quantity.h"
#include "base/samples.h"
#include "base/table.h"
#include "base/text.h"
#include "client/crew.h"
#include "interchange/media_files.h"
#include "io/audio/audio_file.h"
#include "io/audio/metadata.h"
#include "io/audio/pcm.h"
#include "io/audio/spool.h"
#include "io/input_file.h"
#include "model/notes.h"
#include "platform/filesystem.h"
#include "project/validation.h"
#include "render/output_collector.h"
#include "render/shared_audio.h"

namespace trimpot {
namespace {

constexpr int highestMidiNumber = 127;

struct SampledNote {
  SampleRegion region;
  std::optional<AudioSpool> sound;  // None if it is silent.
  int rate = 0;
  float peak = 0;
  std::vector<Diagnostic> warnings;
};

void putInRow(const char* key, std::vector<int>& numbers, int least) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  if (numbers.empty() || numbers.front() < least || numbers.back() > highestMidiNumber)
    fail<Code::outOfRange>("{} needs numbers from {} to {}", option(key), least, highestMidiNumber);
}

// A key belongs to the nearest sample, and a velocity to the first that is as strong.
std::vector<SampleRegion> planRegions(const SamplerOptions& options) {
  const auto &keys = options.keys, &velocities = options.velocities;
  const std::string stem = FileNames().add(safeInSfz(fs::path(options.output).stem().string()), "");
  std::vector<SampleRegion> regions;
  regions.reserve(keys.size() * velocities.size());
  for (std::size_t k = 0; k < keys.size(); ++k) {
    for (std::size_t v = 0; v < velocities.size(); ++v) {
      regions.push_back(
          {.file = fmt::format("{0}-samples/{0}-{1:03}-{2:03}.wav", stem, keys[k], velocities[v]),
           .key = keys[k],
           .lowKey = k == 0 ? keys[k] : (keys[k - 1] + keys[k]) / 2 + 1,
           .highKey = k + 1 == keys.size() ? std::max(keys[k], options.highestKey) : (keys[k] + keys[k + 1]) / 2,
           .velocity = velocities[v],
           .lowVelocity = v == 0 ? 1 : velocities[v - 1] + 1,
           .highVelocity = v + 1 == velocities.size() ? highestMidiNumber : velocities[v]});
    }
  }
  return regions;
}

// Keeps it from its first sound to its last.
void keepTrimmed(SampledNote& note, std::vector<const float*> channels, std::size_t frames, double hold) {
  constexpr float belowPeak = 1e-4F;  // -80 dB
  constexpr double shortestRelease = 0.01, longestRelease = 100;
  for (const float* channel : channels) note.peak = std::max(note.peak, trimpot::peakOf({channel, frames}));
  if (note.peak <= Tail::threshold) return;
  const auto isQuiet = [&, least = std::max(Tail::threshold, note.peak * belowPeak)](std::size_t frame) {
    return std::ranges::all_of(channels, [&](const float* channel) { return std::abs(channel[frame]) <= least; });
  };
  std::size_t first = 0;
  while (isQuiet(first)) ++first;
  while (isQuiet(frames - 1)) --frames;
  for (const float*& channel : channels) channel += first;
  note.sound.emplace(static_cast<int>(channels.size()), note.region.file).write(channels, frames - first);
  // A sound that dies away while its key is down, as a drum's does, is left to do so.
  const double end = static_cast<double>(frames) / note.rate;
  note.region.release = std::clamp(end > hold ? end - hold : end, shortestRelease, longestRelease);
}

SampledNote playNote(Project job, const SampleRegion& region, double hold, Client& client) {
  SampledNote note{region};
  client.supervision.warn = [&](const Diagnostic& warning) {
    if (warning.code != Code::silent && warning.code != Code::clipped) note.warnings.push_back(warning);
  };
  addNotes(job.master().midi.messages, std::vector<Note>{{region.key, 0, hold, region.velocity}});
  try {
    const SharedAudio place = client.render(std::move(job)).shared.value();
    std::vector<const float*> channels(place.channels);
    for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = channelOf(client.audio(), place, i);
    note.rate = place.rate;
    keepTrimmed(note, std::move(channels), place.frames, hold);
  } catch (const PluginError& error) {
    raise(diagnosticOf(error).at(fmt::format("key {} at velocity {}", region.key, region.velocity)));
  }
  return note;
}

std::vector<SampledNote> playNotes(const Project& job, std::span<const SampleRegion> regions,
                                   const SamplerOptions& options, Engine& engine, const Warn& warn) {
  Crew crew(engine, options.workers > 0 ? options.workers : usableCores());
  std::vector<std::future<SampledNote>> playing;
  playing.reserve(regions.size());
  for (const SampleRegion& region : regions)
    playing.push_back(crew.submit([&](Client& client) { return playNote(job, region, options.hold, client); }));

  std::vector<SampledNote> notes;
  notes.reserve(regions.size());
  std::set<std::string> told;
  const auto tick = [&] { options.tick(notes.size(), regions.size()); };
  for (auto& each : playing) {
    tick();
    crew.await(each, tick);
    for (const Diagnostic& warning : notes.emplace_back(each.get()).warnings) {
      if (told.insert(warning.in(FrontEnd::command)).second) warn(warning);
    }
  }
  return notes;
}

void leaveOutSilent(std::vector<SampledNote>& notes, const Warn& warn) {
  constexpr std::size_t mostNamed = 12;
  std::vector<std::string> names;
  const auto count = std::erase_if(notes, [&](const SampledNote& note) {
    if (!note.sound && names.size() < mostNamed)
      names.push_back(fmt::format("key {} at velocity {}", note.region.key, note.region.velocity));
    return !note.sound;
  });
  if (notes.empty())
    fail("every note is silent. Start the chain with an instrument, and give {} that it plays", option("keys"));
  if (count == 0) return;
  warn({Code::silent,
        fmt::format("{} silent and left out: {}{}", count == 1 ? "1 note is" : fmt::format("{} notes are", count),
                    joined(names), count > mostNamed ? " and more" : "")});
}

// One for all, so that they keep their relative levels.
double gainToFit(std::span<const SampledNote> notes, SampleFormat samples, const Warn& warn) {
  constexpr double highest = 0.99;
  const float peak = std::ranges::max_element(notes, {}, &SampledNote::peak)->peak;
  if (peak <= 1 || isFloat(samples)) return 1;
  warn({Code::levelMissed,
        say("the loudest note peaks at {:+.1f} dB, so all are lowered by {:.1f} dB. With {} float32 they would stay",
            analysis::decibelsOf(peak), analysis::decibelsOf(peak / highest), option("sample_format"))});
  return highest / peak;
}

}  // namespace

int addMidiNumbers(std::string_view text, std::vector<int>& numbers) {
  const auto next = [](std::string_view& rest, char mark) {
    const auto part = rest.substr(0, rest.find(mark));
    rest.remove_prefix(std::min(part.size() + 1, rest.size()));
    return part;
  };
  int highest = 0;
  for (auto items = text; !items.empty();) {
    auto item = next(items, ',');
    const auto first = parseNumber(next(item, ':'));
    const auto last = item.empty() ? first : parseNumber(next(item, ':'));
    const auto step = item.empty() ? 1 : parseNumber(item);
    const auto isNumber = [](std::optional<double> each) {
      return each >= 0 && each <= highestMidiNumber && each == std::floor(*each);
    };
    if (!isNumber(first) || !isNumber(last) || !isNumber(step) || last < first || step == 0)
      fail("{} is not a list of numbers up to 127. Write 40,90,127, or FIRST:LAST:STEP as in 36:84:3", quote(text));
    highest = std::max(highest, static_cast<int>(*last));
    for (auto number = static_cast<int>(*first); number <= *last; number += static_cast<int>(*step))
      numbers.push_back(number);
  }
  return highest;
}

std::vector<SampleRegion> sampleInstrument(Project job, SamplerOptions options, Engine& engine, const Warn& warn) {
  constexpr double longestHold = 600;
  if (!fold(options.output).ends_with(".sfz"))
    fail("{}: an instrument is written as SFZ. End its name in .sfz", options.output);
  putInRow("keys", options.keys, 0);
  putInRow("velocities", options.velocities, 1);
  if (!(options.hold > 0 && options.hold <= longestHold))
    fail<Code::outOfRange>("{} is above 0 and up to {} s; {} is not", option("hold"), longestHold, options.hold);
  if (job.master().midi.exists() || job.seconds > 0 || !job.plotFile.empty() || job.sidechain.exists())
    fail("sampling plays notes of its own. Give it no MIDI, sidechain, duration or plot");
  Delivery unfit = job.delivery;
  unfit.rate.reset();
  unfit.refuse("samples are trimmed, and keep their relative levels");
  job.master().returnsAudio = true;
  const SampleFormat samples = job.sampleFormat.value_or(SampleFormat::int24);

  auto regions = planRegions(options);
  const fs::path folder = fs::path(options.output).parent_path();
  std::vector<std::string> paths{options.output};
  paths.reserve(regions.size() + 1);
  for (const SampleRegion& region : regions) paths.push_back(folder / region.file);
  checkDistinct(job.inputFiles(), paths);
  OutputFile map(options.output);
  {
    Client client(engine, {.warn = warn, .tick = [&](const Vitals&) { options.tick(0, regions.size()); }});
    locatePlugins(job, [&](const std::string& plugin) { return client.locate(plugin); });
  }

  allowManyOpenFiles();
  auto notes = playNotes(job, regions, options, engine, warn);
  leaveOutSilent(notes, warn);
  const double gain = gainToFit(notes, samples, warn);
  std::error_code error;  // Writing a file explains it.
  fs::create_directory(fs::path(paths.back()).parent_path(), error);
  std::vector<OutputFile> files;
  files.reserve(notes.size());
  regions.clear();
  for (SampledNote& note : notes) {
    options.tick(notes.size(), notes.size());
    Encoding encoding = job.encoding;
    encoding.seed = std::hash<std::string>()(note.region.file);
    const auto root =
        std::make_shared<const AudioMetadata>(AudioMetadata{.rate = note.rate, .rootKey = note.region.key});
    const Warn once = [&](const Diagnostic& warning) {
      if (regions.empty()) warn(warning);
    };
    const auto writer = createAudio(files.emplace_back(folder / note.region.file),
                                    {note.sound->channels(), note.rate, samples}, encoding, root, once);
    note.sound->play(*writer, gain);
    writer->finish();
    note.sound.reset();
    regions.push_back(note.region);
  }
  map.write(toSfz(regions));
  for (OutputFile& file : files) file.commit();
  map.commit();
  return regions;
}

}  // namespace trimpot
