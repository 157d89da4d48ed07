// The rule that a plugin survives any transport, and none.
#include "check/experiments.h"
#include "check/format_rules.h"

namespace trimpot::check {
namespace {

constexpr Requirement takesAnyTransport{
    "A plugin works without a transport, and with one that jumps, stops or changes.", Topic::processing};
constexpr Frames transportFrames = Score::withEchoes;

// One for each block.
std::vector<Transport> wildTransports(Trial& trial) {
  const auto oneOf = [&](std::initializer_list<double> values) {
    return values.begin()[static_cast<std::size_t>(trial.random() * static_cast<double>(values.size()))];
  };
  std::vector<Transport> all(transportFrames / Score::block);
  for (std::size_t i = 0; i < all.size(); ++i) {
    MusicalTime music{.beats = oneOf({-4, 0, 16, 10000}) * trial.random(),
                      .bpm = i % 8 > 0 ? all[i - 1].music.bpm : oneOf({10, 20, 40, 300, 480, 999}),
                      .numerator = static_cast<int>(oneOf({1, 3, 4, 7, 32})),
                      .denominator = static_cast<int>(oneOf({1, 4, 8, 16}))};
    const double barLength = 4.0 * music.numerator / music.denominator;
    music.bar = static_cast<int>(std::floor(music.beats / barLength));
    music.barStart = music.bar * barLength;
    all[i] = {trial.random() < 0.8, trial.plan().timing.frames(music.beats * 60 / music.bpm), music};
  }
  return all;
}

}  // namespace

void checkTransport(Trial& trial) {
  auto each = settingsToTry(trial);
  if (each.empty()) return trial.unmeasurable("its output is not finite anyway");
  // With every switch turned, since one may be what makes it follow the tempo.
  Settings switched = changeAll(trial);
  std::erase_if(switched, [&](const auto& setting) {
    return trial.sampled(setting.id).flags.bypass || trial.sampled(setting.id).steps == 0 ||
           trial.isMidiController(setting.id);
  });
  trial.venture([&] {
    if (!switched.empty() && !firstNonFinite(soundOf(trial, switched))) each.push_back(switched);
  });
  for (const auto& [liberty, doing] :
       {std::pair(Liberty::noTransport, "with no transport"),
        std::pair(Liberty::emptyTransport, "with a transport that holds nothing valid")}) {
    const auto play = [&, liberty = liberty](const Settings& settings) {
      const auto specimen = trial.fresh(settings);
      return trial.rules().take(*specimen, liberty) ? specimen->play({.frames = transportFrames}) : Capture();
    };
    endure(trial, takesAnyTransport, each, {doing, play});
  }
  const auto wild = wildTransports(trial);
  const Score score{.frames = transportFrames,
                    .transport = [&](Frames frame) { return wild[frame / Score::block % wild.size()]; }};
  endure(trial, takesAnyTransport, each,
         {"with a transport that jumps, from 10 to 999 bpm",
          [&](const Settings& settings) { return trial.fresh(settings)->play(score); }});
  trial.measured("no transport, and a wild one");
}

}  // namespace trimpot::check
