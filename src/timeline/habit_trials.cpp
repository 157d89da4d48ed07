#include "timeline/habit_trials.h"

#include <complex>
#include <cstdlib>
#include <numbers>
#include <random>

#include "model/mpe.h"
#include "timeline/automated_plugin.h"

namespace trimpot {
namespace {

using Heard = std::vector<std::vector<float>>;

constexpr int trialFrames = 8192, trialBlock = 512;
constexpr std::uint8_t trialKey = 72, trialVelocity = 100;

// Of their energy: how much of it is left when one is taken from the other.
double residualOf(const Heard& a, const Heard& b) {
  constexpr double inaudible = 1e-9;
  double left = 0, whole = inaudible * trialFrames;
  if (a.size() != b.size()) return 1;
  for (std::size_t channel = 0; channel < a.size(); ++channel) {
    if (a[channel].size() != b[channel].size()) return 1;
    for (std::size_t i = 0; i < a[channel].size(); ++i) {
      const double x = a[channel][i], y = b[channel][i];
      left += (x - y) * (x - y);
      whole += (x * x + y * y) / 2;
    }
  }
  return left / whole;
}

bool soundAlike(const Heard& a, const Heard& b) {
  constexpr double minus80Decibels = 1e-8;
  return residualOf(a, b) < minus80Decibels;
}

// The share of the energy that lies at the key's pitch, its first harmonics and the octaves below.
double shareInTune(const Heard& heard, int rate) {
  const double pitch = 440 * std::exp2((trialKey - 69) / 12.0);
  double inTune = 0, whole = 1e-9;
  for (const auto& channel : heard) {
    const auto count = static_cast<double>(channel.size());
    for (const double multiple : {0.25, 0.5, 1.0, 2.0, 3.0}) {
      std::complex<double> sum;
      for (double time = 0; const float sample : channel) {
        const double window = 1 - std::cos(2 * std::numbers::pi * time / count);
        sum += std::polar(1.0, 2 * std::numbers::pi * pitch * multiple * time++ / rate) * (window * sample);
      }
      inTune += 2 * std::norm(sum) / count;
    }
    for (const float sample : channel) whole += sample * sample;
  }
  return inTune / whole;
}

class Trials {
 public:
  Trials(Host& host, const HabitQuestion& question) : host_(host), question_(question) {
    note_.messages.push_back({0, {MidiMessage::noteOn, trialKey, trialVelocity}});
  }

  Habits findRest() {
    // Glides may be counted in samples, so a low rate gets no fewer.
    constexpr double longEnough = 2.2, growth = 2.13;
    constexpr int usualRate = 48000, longerTries = 2;
    auto glide = static_cast<Frames>(longEnough * std::max(question_.timing.rate, usualRate));

    const Heard prompt = hear({.worksLate = true});
    const Heard careful = hear({.worksLate = true, .losesValues = true, .glide = glide});
    if (soundAlike(prompt, careful)) return withLeastWaiting({.worksLate = true}, prompt);
    if (!soundAlike(prompt, hear({.worksLate = true}))) return {};

    const Frames resending = static_cast<Frames>(valueCount_) * AutomatedPlugin::framesForEachValue;
    Habits habits{.worksLate = true};
    habits.losesValues = valueCount_ > 0 && !soundAlike(careful, hear({.worksLate = true, .glide = glide + resending}));
    const auto hearAfter = [&](Frames frames) {
      return hear({.worksLate = true, .losesValues = habits.losesValues, .glide = frames});
    };
    Heard settled = careful;
    for (int tries = 0;; ++tries) {
      const auto longer = static_cast<Frames>(static_cast<double>(glide) * growth);
      Heard later = hearAfter(longer);
      if (soundAlike(settled, later)) break;
      // It never comes to rest, as one with an LFO does not.
      if (tries + 1 == longerTries) return withLeastWaiting(habits, habits.losesValues ? hearAfter(0) : prompt);
      glide = longer;
      settled = std::move(later);
    }
    const Frames usual = question_.timing.frames(Timing::usualPreroll);
    while (glide > usual && soundAlike(settled, hearAfter(glide / 2))) glide /= 2;
    habits.glide = glide <= usual && soundAlike(settled, hearAfter(0)) ? 0 : glide;
    return withLeastWaiting(habits, settled);
  }

  // Many plugins sound a little different in other blocks. Only a gross difference that a grid cures wholly counts.
  int findGrid(Habits habits) {
    constexpr double minus20Decibels = 1e-2;
    constexpr int coarsest = 128;
    habits.grid = coarsest;
    const Heard uncut = hear(habits);
    const auto hearCut = [&](std::array<int, 3> lengths) { return hear(habits, note_, lengths); };
    if (residualOf(uncut, hearCut({37, 301, 174})) < minus20Decibels) return 1;
    const auto isCleanOn = [&](int grid) { return soundAlike(uncut, hearCut({grid, 3 * grid, grid})); };
    if (!isCleanOn(coarsest)) return 1;
    int grid = coarsest;
    while (grid > 2 && isCleanOn(grid / 2)) grid /= 2;
    return grid;
  }

  // By pitch, since many synths start each note at a random phase.
  bool bendsAllNotes(const Habits& habits) {
    constexpr double pitched = 0.05, lost = 0.1;
    constexpr std::uint8_t highest = 127;
    MidiSequence sequence{mpeSetup("lower")};
    sequence.messages.push_back({0, {MidiMessage::noteOn | 1, trialKey, trialVelocity}});
    const double unbent = shareInTune(hear(habits, sequence), question_.timing.rate);
    sequence.messages.push_back({0, {MidiMessage::bend | 2, highest, highest}});
    return unbent > pitched && shareInTune(hear(habits, sequence), question_.timing.rate) < lost * unbent;
  }

 private:
  // Twice, since a timer may be on time by chance.
  Habits withLeastWaiting(Habits habits, const Heard& wanted) {
    habits.worksLate = false;
    habits.worksLate = mayWorkLate_ && !(soundAlike(wanted, hear(habits)) && soundAlike(wanted, hear(habits)));
    return habits;
  }

  Heard hear(const Habits& habits) { return hear(habits, note_); }

  Heard hear(Habits habits, const MidiSequence& sequence,
             std::array<int, 3> lengths = {trialBlock, trialBlock, trialBlock}) {
    std::srand(1);
    auto loaded = host_.load(question_.plugin);
    const Wiring wiring{.inputChannels = question_.inputChannels,
                        .inputMask = question_.inputMask,
                        .channels = question_.channels,
                        .isForOneChannel = true,
                        .feedsSidechain = question_.feedsSidechain,
                        .playsMidi = loaded->noteInput().exists()};
    Timing timing = question_.timing;
    timing.block = trialBlock;
    AutomatedPlugin automated(std::move(loaded), {.initial = question_.initial}, sequence, wiring, timing);
    HostContext& context = host_.context();
    mayWorkLate_ = mayWorkLate_ || context.loop.hasSources() || context.pluginThreads.exist() ||
                   !context.pluginThreads.areVisible();
    habits.worksLate = habits.worksLate && mayWorkLate_;
    valueCount_ = automated.startingValues().size();
    automated.allowFor(habits);
    automated.scheduler().keepGrid(1);
    return play(automated, lengths);
  }

  static Heard play(AutomatedPlugin& automated, std::array<int, 3> lengths) {
    constexpr Frames longestLatency = 1 << 17;
    const Frames end = trialFrames + std::min(automated.latency(), longestLatency);
    std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): every trial must get the same noise.
    std::vector<float> noise(static_cast<std::size_t>(end + trialBlock));
    for (float& sample : noise) sample = static_cast<float>(random() % 2001) / 4000 - 0.25F;
    Processor* processor = &automated.processor();
    Heard heard(processor->outputs[processor->buses().mainOutput()].size(), std::vector<float>(noise.size()));

    for (std::size_t blocks = 0; automated.position() < end;) {
      processor = &automated.processor();
      automated.instance().runAudio([&] {
        do {
          const Frames start = automated.position();
          const Block block = automated.plan(lengths.at(blocks % lengths.size()));
          blocks += block.frames > 0 ? 1 : 0;
          for (int bus = 0; bus < std::ssize(processor->inputs); ++bus) {
            for (float* channel : processor->inputs[bus]) std::copy_n(noise.begin() + start, block.frames, channel);
          }
          automated.process(block);
          const auto output = processor->outputs[processor->buses().mainOutput()];
          for (std::size_t channel = 0; channel < std::min(output.size(), heard.size()); ++channel)
            std::copy_n(output[channel], block.frames, heard[channel].begin() + start);
        } while (!automated.instance().wantsMain() && automated.position() < end);
      });
      if (automated.idle()) automated.update();
    }
    for (auto& channel : heard) channel.resize(static_cast<std::size_t>(end));
    return heard;
  }

  Host& host_;
  const HabitQuestion& question_;
  MidiSequence note_;
  std::size_t valueCount_ = 0;
  bool mayWorkLate_ = false;
};

}  // namespace

Habits tryHabits(Host& host, const HabitQuestion& question) {
  Trials trials(host, question);
  Habits habits = question.asksOfRest ? trials.findRest() : Habits{};
  if (question.asksOfMpe) habits.bendsAllNotes = trials.bendsAllNotes(habits);
  if (question.asksOfGrid) habits.grid = trials.findGrid(habits);
  return habits;
}

}  // namespace trimpot
