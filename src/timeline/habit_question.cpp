#include "timeline/habit_question.h"

#include "base/quantity.h"
#include "model/mpe.h"

namespace trimpot {
namespace {

bool bendsMembers(const MidiSequence& sequence) {
  MpeZones zones;
  for (const MidiMessage& message : sequence.messages) {
    if (message.kind() == MidiMessage::controller) zones.take(message.channel(), message.bytes[1], message.bytes[2]);
    if (message.kind() == MidiMessage::bend && zones.isMember(message.channel())) return true;
  }
  return false;
}

std::vector<HabitBook::Move> movesOf(AutomatedPlugin& automated) {
  constexpr int mostChoicesApart = 16;
  std::vector<HabitBook::Move> moves;
  for (const auto& [id, value, before, shown] : automated.startingValues()) {
    const Parameter* parameter = automated.plugin().find(id);
    const bool hasFewSteps = parameter && parameter->steps > 0 && parameter->steps <= mostChoicesApart;
    moves.push_back({id, std::abs(value.value - before.value), hasFewSteps || !parseQuantity(shown) ? shown : ""});
  }
  return moves;
}

std::vector<Setting> filesOf(Plugin& plugin) {
  std::vector<Setting> files;
  for (const FileParameter& file : plugin.files()) {
    if (!file.path.empty()) files.push_back({file.symbol, file.path});
  }
  return files;
}

std::size_t hashOfStart(const InitialState& initial, std::span<const Setting> settings) {
  std::size_t hash = 0;
  const auto add = [&](std::string_view bytes) { hash = hash * 31 + std::hash<std::string_view>()(bytes); };
  if (initial.preset) add(initial.preset->state.main);
  if (!initial.program.empty()) add(initial.program);
  for (const Setting& setting : settings) add(setting.value);
  return hash;
}

}  // namespace

void allowForHabits(AutomatedPlugin& automated, HabitBook& book, const PluginSpec& spec, const MidiSequence& sequence,
                    const Wiring& wiring) {
  constexpr int usualGrid = 32;
  Plugin& plugin = automated.plugin();
  const Timing& timing = automated.instance().timing();
  const NoteRoutes& routes = automated.scheduler().translator().routes();
  const bool playsMidi = wiring.playsMidi || wiring.feedsMidi;
  const bool hasInput =
      (wiring.inputChannels > 0 && automated.processor().buses().mainInput() >= 0) || wiring.feedsSidechain;
  const bool cutsBlocks = timing.split && (!automated.scheduler().lanes().empty() || playsMidi || wiring.carriesOn ||
                                           !sequence.tempo.changes().empty());
  const bool bendsByChannel = wiring.playsMidi && !routes.modulates(Dimension::x) &&
                              !(routes.takesNotes && routes.expressions.front()) && bendsMembers(sequence);
  const bool declinesMpe = bendsByChannel && plugin.declinesMpe();

  HabitQuestion question{.plugin = plugin.info().path + '#' + plugin.info().id,
                         .timing = timing,
                         .inputChannels = wiring.inputChannels,
                         .inputMask = wiring.inputMask,
                         .channels = wiring.channels,
                         .feedsSidechain = wiring.feedsSidechain};
  question.asksOfRest = !timing.preroll && (spec.initial.preset || !spec.initial.program.empty() ||
                                            !spec.initial.settings.empty() || !automated.startingValues().empty());
  question.asksOfGrid = hasInput && (cutsBlocks || timing.block % usualGrid != 0);
  question.asksOfMpe = bendsByChannel && !declinesMpe && !plugin.noteOutput().isEffect;

  Habits habits;
  // One that needs real time may drive hardware, which a second instance would disturb.
  if ((question.asksOfRest || question.asksOfGrid || question.asksOfMpe) && automated.instance().setup.offline) {
    auto settings = filesOf(plugin);
    for (const auto& [id, value] : automated.settings()) {
      if (const Parameter* parameter = plugin.find(id); parameter && parameter->flags.program)
        settings.push_back(settingOf(id, value));
    }
    const auto complete = [&](HabitQuestion& whole) {
      for (const auto& start : automated.startingValues()) settings.push_back(settingOf(start.id, start.value));
      whole.initial = spec.initial;
      whole.initial.settings = settings;
      whole.initial.presetName = whole.initial.folder = {};
    };
    habits = book.habitsOf(std::move(question), hashOfStart(spec.initial, settings), movesOf(automated), complete);
  }
  automated.allowFor(habits);

  const auto& warn = plugin.context().warn;
  if ((declinesMpe && !plugin.noteOutput().isEffect) || habits.bendsAllNotes) {
    warn({Code::mpeOff,
          say("{} {}. Switch MPE on in its settings or in a preset, if it has that", plugin.info().name,
              declinesMpe ? "says that it takes MIDI but not MPE, so one note's bend may move all notes together"
                          : "does not play MPE as it is set: one note's bend moves all notes together")});
  }
  if (habits.worksLate && !plugin.context().pluginThreads.areVisible() && timing.loadWait == 0) {
    warn({Code::stillWorking, say("{} applies values in the background, and this system does not show when that is "
                                  "over. If the render opens "
                                  "with the wrong sound, give {}",
                                  plugin.info().name, option("load_wait"))});
  }
}

}  // namespace trimpot
