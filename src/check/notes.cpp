// The rules for notes.
#include "analysis/decibels.h"
#include "check/experiments.h"
#include "check/format_rules.h"

namespace trimpot::check {
namespace {

constexpr Requirement takesStrayNotes{"A plugin takes any notes and messages, in any order.", Topic::notes};
constexpr Requirement endsNotes{"A note that has been released comes to an end.", Topic::notes};

Voice voiceOf(int key, int id, int channel = 0) {
  return {0, static_cast<std::int16_t>(channel), static_cast<std::int16_t>(key), id};
}

std::vector<Event> strayEvents(Trial& trial, const Specimen& specimen, const NoteInput& input) {
  std::vector<Event> events;
  const auto below = [&](int limit) { return static_cast<int>(trial.random() * limit); };
  const auto orOpen = [&](int value) {
    return trial.rules().habits.takesWildcards && input.takesNotes && below(4) == 0 ? -1 : value;
  };
  for (int offset = 0; offset < 12 * Score::block; offset += below(24)) {
    Voice voice = voiceOf(std::array{0, 127, noteKey + 0, below(128)}[below(4)], below(40) - 1,
                          below(std::max(input.channels, 1)));
    const int kind = below(10);
    if (kind >= 5) voice = voiceOf(orOpen(voice.key), orOpen(voice.note), orOpen(voice.channel));
    Event event = specimen.note(kind < 5, offset, voice);
    if (kind == 8 && input.takesMidi) {
      const auto byte = [&] { return static_cast<std::uint8_t>(std::array{0, 127, below(128)}[below(3)]); };
      event = {.kind = Event::Kind::midi, .offset = offset};
      event.midi = {static_cast<std::uint8_t>(std::array{0xa0, 0xb0, 0xd0, 0xe0}[below(4)] + below(16)), byte(),
                    byte()};
    } else if (kind == 9 && !input.expressions.empty() && voice.note >= 0) {
      const auto& expression = input.expressions[below(static_cast<int>(input.expressions.size()))];
      event.kind = Event::Kind::expression;
      event.target = expression.id;
      event.value = std::lerp(expression.low, expression.high, 0.45 + 0.1 * trial.random());
    }
    events.push_back(event);
  }
  for (int key = 0; key < 128; ++key) events.push_back(specimen.note(true, 13 * Score::block, voiceOf(key, 100 + key)));
  return events;
}

struct Phrasing {
  const char* doing;
  std::vector<Event> events;
  Severity severity = Severity::error;
};

// In each, every note that starts is released.
std::vector<Phrasing> phrasingsFor(Trial& trial, const Specimen& specimen, const NoteInput& input) {
  constexpr int held = 8 * Score::block + 77;
  const auto on = [&](int offset, int key, int id) { return specimen.note(true, offset, voiceOf(key, id)); };
  const auto off = [&](int offset, int key, int id) { return specimen.note(false, offset, voiceOf(key, id)); };
  std::vector<Phrasing> all{
      {"one note", {on(0, 60, 1), off(held, 60, 1)}, Severity::warning},
      {"a note without an id", {on(0, 60, -1), off(held, 60, -1)}},
      {"a note that ends in the block where it starts", {on(10, 60, 1), off(20, 60, 1)}},
      {"two notes, of which the first ends first", {on(0, 60, 1), on(900, 64, 2), off(2000, 60, 1), off(held, 64, 2)}},
      {"a key that is struck again as it is released",
       {on(0, 60, 1), off(2000, 60, 1), on(2000, 60, 2), off(held, 60, 2)}},
      {"a key that is struck again while it is held",
       {on(0, 60, 1), on(2000, 60, 2), off(3000, 60, 1), off(held, 60, 2)},
       Severity::warning},
      {"a chord of 72 notes", {}}};
  for (int key = 24; key < 96; ++key) all.back().events.push_back(on(key, key, key));
  for (int key = 24; key < 96; ++key) all.back().events.push_back(off(held + key, key, key));
  if (input.takesMidi) {
    const auto raw = [](int offset, std::uint8_t velocity) {
      return Event{.kind = Event::Kind::midi, .midi = {0x90, 60, velocity}, .offset = offset};
    };
    all.push_back({"a MIDI note that ends with a velocity of 0", {raw(0, noteVelocity), raw(held, 0)}});
  }
  if (input.takesNotes && trial.rules().habits.takesWildcards) {
    all.push_back({"a note-off that names only the key", {on(0, 60, 1), off(held, 60, -1)}, Severity::warning});
    all.push_back({"a note-off for every key", {on(0, 60, 1), off(held, -1, -1)}, Severity::warning});
  }
  return all;
}

// Its level, if it goes on for 12 s without fading. `idle` is the plugin's own noise.
std::optional<double> levelLeft(Specimen& specimen, const std::vector<Event>& events, double idle) {
  Score score = silenceOf(specimen.framesIn(0.25));
  score.events = events;
  specimen.play(score);
  std::array<double, 12> levels{};
  for (double& level : levels) {
    if (rmsIn(specimen.play(silenceOf(specimen.framesIn(0.1)))) < 1e-5) return {};
    level = rmsIn(specimen.play(silenceOf(specimen.framesIn(0.9))));
    if (!(level > std::max(1e-3, 10 * idle))) return {};
  }
  const bool fades = levels[9] + levels[10] + levels[11] < 0.85 * (levels[3] + levels[4] + levels[5]);
  return fades ? std::nullopt : std::optional(levels.back());
}

}  // namespace

void checkStrayNotes(Trial& trial) {
  if (!trial.survey().takesNotes) return trial.inapplicable("it takes no notes");
  const auto each = settingsToTry(trial);
  const Score score{.events = strayEvents(trial, *trial.untouched(), trial.plugin().noteInput()), .hasNote = false};
  endure(trial, takesStrayNotes, each, {"under stray, doubled and very many notes", [&](const Settings& settings) {
                                          return trial.fresh(settings)->play(score);
                                        }});
  if (!each.empty()) trial.measured(counted(std::ssize(score.events), "event"));
}

void checkStuckNotes(Trial& trial) {
  if (!trial.survey().takesNotes) return trial.inapplicable("it takes no notes");
  const double idle = rmsIn(trial.fresh()->play(silenceOf(trial.plan().timing.frames(1))));
  if (!(rmsIn(soundOf(trial, {}, Score().with({}))) > std::max(1e-4, 10 * idle)))
    return trial.unmeasurable("a note cannot be heard");
  const auto phrasings = phrasingsFor(trial, *trial.untouched(), trial.plugin().noteInput());
  for (const auto& [doing, events, severity] : phrasings) {
    const auto level = levelLeft(*trial.fresh(), events, idle);
    if (!level) continue;
    trial.report(severity, endsNotes, nullptr,
                 fmt::format("12 s after {}, it still sounds at {:.0f} dB, and does not fade", doing,
                             analysis::decibelsOf(*level)));
    if (doing == phrasings.front().doing) break;  // It may be a drone, and the rest would say no more.
  }
  trial.measured(counted(std::ssize(phrasings), "way") + " to play and release");
}

}  // namespace trimpot::check
