// The rules for what a plugin asks of the system.
#include <map>

#include "base/table.h"
#include "check/experiments.h"
#include "check/format_rules.h"
#include "platform/plugin_watch.h"

namespace trimpot::check {
namespace {

constexpr Requirement avoidsBlocking{
    "The audio thread should not allocate, lock, sleep or touch a file: any of them can make it miss its deadline.",
    Topic::threads};
constexpr Requirement keepsRealTimePromise{
    "A plugin that declares itself fit for hard real time does not allocate, sleep or touch a file in a block.",
    Topic::threads};
constexpr Requirement writesBeforeReading{"What a plugin puts out does not depend on what its memory held before.",
                                          Topic::lifecycle};
constexpr Requirement givesAllBack{"An instance should give back all that it took.", Topic::lifecycle};
constexpr Requirement resolvesImports{
    "Everything that a plugin imports should exist: some hosts bind it all as they load.", Topic::identity};

bool isWatchable(Trial& trial) {
  if (!canWatchPlugins) trial.unmeasurable(fmt::format("a plugin cannot be watched on {}", systemName));
  return canWatchPlugins;
}

void reportCalls(Trial& trial, const std::vector<BlockingCall>& calls, const char* when) {
  using enum BlockingCall::Kind;
  const std::map<BlockingCall::Kind, const char*> verbs{{allocation, "allocates or frees"},
                                                        {lock, "may wait for another thread"},
                                                        {sleep, "sleeps"},
                                                        {file, "uses a file"}};
  for (const auto& [kind, function, caller] : calls) {
    const bool isPromised = kind != lock && trial.rules().promisesRealTime(trial.plugin());
    trial.report(isPromised ? Severity::error : Severity::warning, isPromised ? keepsRealTimePromise : avoidsBlocking,
                 nullptr, fmt::format("it {} {}: {} in {}", verbs.at(kind), when, function, caller));
  }
}

}  // namespace

std::string FormatRules::binaryOf(Plugin& plugin) const { return moduleAt(plugin.info().path).value().binary; }

void checkAudioThread(Trial& trial) {
  if (!isWatchable(trial)) return;
  Timing live = trial.plan().timing;
  live.offline = false;
  const auto specimen = trial.fresh({}, live);
  specimen->instance().tellRate();
  specimen->flush({});  // What starts the processing need not be quick.
  CallWatch watch;
  specimen->around = [&](const Block&, const Specimen::Process& process) { watch.during(process); };
  std::size_t told = 0;
  const auto play = [&](const Score& score, const char* when) {
    specimen->play(score);
    auto calls = watch.calls();
    calls.erase(calls.begin(), calls.begin() + static_cast<std::ptrdiff_t>(std::exchange(told, calls.size())));
    reportCalls(trial, calls, when);
  };
  play({.frames = specimen->framesIn(1.2), .blocks = {64, Score::block, 37}}, "as it plays");
  Score moving{.frames = 32 * Score::block};
  for (const int offset : {100, 10 * Score::block, 20 * Score::block}) {
    for (const Event& event : jumps(offset == 100 ? changeSome(trial) : changeAll(trial), offset)) {
      if (trial.sampled(ParamId{event.target}).flags.automatable) moving.events.push_back(event);
    }
  }
  play(moving, "under automation");
  if (trial.survey().takesNotes) {
    Score chord{.hasNote = false};
    for (const bool isOn : {true, false}) {
      for (std::int16_t key = 30; key < 90; ++key)
        chord.events.push_back(specimen->note(isOn, key + (isOn ? 0 : 4000), {0, 0, key, key}));
    }
    play(chord, "under many notes");
  }
  trial.measured("its calls to the C and C++ libraries, in real-time mode");
}

void checkUninitialised(Trial& trial) {
  if (!isWatchable(trial)) return;
  constexpr unsigned char garbage = 0x41;  // As a float 12, as a double two million, and as a flag true.
  constexpr double audible = -60;
  const auto each = settingsToTry(trial);
  const auto soundOver = [&](unsigned char byte, const Settings& settings) {
    fillNewMemoryWith(byte);
    if (byte != 0) trial.risk(writesBeforeReading, "when its memory did not come filled with zeros");
    Capture capture = trial.fresh(settings)->play({.frames = Score::withEchoes});
    fillNewMemoryWith(0);
    trial.endRisk();
    return capture;
  };
  bool isRandom = false;
  for (const Settings& settings : each) {
    const Capture clean = soundOver(0, settings), dirty = soundOver(garbage, settings);
    if (differenceInDb(clean, dirty) < audible) continue;
    // In turns, since a seed may come from the clock.
    const Capture again = soundOver(0, settings);
    isRandom = differenceInDb(clean, again) > audible - 20;
    const auto differs = [&](const Capture& other) {
      return isRandom ? peakIn(other) > 10 * std::max({peakIn(clean), peakIn(again), 0.01})
                      : differenceInDb(clean, other) > audible;
    };
    if (!differs(dirty) || !differs(soundOver(garbage, settings))) continue;
    return trial.report(
        Severity::error, writesBeforeReading, nullptr,
        fmt::format("when its memory does not come filled with zeros, its output {}{}",
                    firstNonFinite(dirty) ? "is not finite"
                                          : fmt::format("differs at {} dB", std::lround(differenceInDb(clean, dirty))),
                    andWith(settings)));
  }
  if (!each.empty()) trial.measured("memory full of zeros, and of other bytes");
  if (isRandom) trial.unmeasurable("small differences, as the plugin is random");
}

void checkLeaks(Trial& trial) {
  if (!isWatchable(trial)) return;
  constexpr long long instances = 3, mostBytes = 4096;
  const auto afterInstances = [&] {
    for (int i = 0; i < instances; ++i) {
      const auto specimen = trial.untouched();
      specimen->play({.frames = 2 * Score::block});
      specimen->deactivate();
      specimen->play({.frames = Score::block});
      specimen->plugin().saveState();
    }
    trial.plugin().context().loop.runOnce(5);
    return holdingsNow();
  };
  // The first ones fill caches, and a leak goes on.
  const std::array held{afterInstances(), afterInstances(), afterInstances()};
  const auto growthOf = [&](long long Holdings::* count) {
    return std::min(held[1].*count - held[0].*count, held[2].*count - held[1].*count) / instances;
  };
  std::vector<std::string> left;
  if (const auto bytes = growthOf(&Holdings::bytes); bytes > mostBytes)
    left.push_back(fmt::format("{} kB", (bytes + 500) / 1000));
  if (const auto files = growthOf(&Holdings::files); files > 0) left.push_back(counted(files, "open file"));
  if (const auto threads = growthOf(&Holdings::threads); threads > 0) left.push_back(counted(threads, "thread"));
  if (!left.empty())
    trial.report(Severity::warning, givesAllBack, nullptr,
                 fmt::format("each instance, activated twice, leaves {} behind", joined(left, " and ")));
  trial.measured("memory, files and threads over 9 instances");
}

void checkImports(Trial& trial) {
  if (!isWatchable(trial)) return;
  for (const auto& name : undefinedImportsOf(trial.rules().binaryOf(trial.plugin())))
    trial.report(Severity::warning, resolvesImports, nullptr, "nothing defines " + name);
  trial.measured("the symbols that it imports");
}

}  // namespace trimpot::check
