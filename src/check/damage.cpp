// The rules for states and programs that come at a bad time, or in a bad shape.
#include "base/text.h"
#include "check/experiments.h"
#include "check/format_rules.h"
#include "io/input_file.h"

namespace trimpot::check {
namespace {

constexpr Requirement takesDamagedState{"A plugin survives a state that is damaged, or not its own.", Topic::state};
constexpr Requirement refusesDamage{"A plugin should refuse a state that it cannot use.", Topic::state};
constexpr Requirement replacesValues{"A state should replace all that a used instance holds.", Topic::state};
constexpr Requirement savesSameBytes{
    "A state that is loaded and saved should be the same bytes, by which hosts tell that nothing has changed.",
    Topic::state};
constexpr Requirement playsPrograms{"A plugin loads and plays each program that it lists.", Topic::state};

std::optional<State> stateAt(Trial& trial, const Settings& settings) {
  const auto specimen = trial.fresh(settings);
  specimen->rest(Specimen::detour);
  return specimen->plugin().saveState();
}

}  // namespace

std::vector<Offer> FormatRules::damagedStates(Trial& trial, const State& state) const {
  std::vector<Offer> offers;
  const auto add = [&](std::string name, std::string bytes) {
    offers.push_back(
        {std::move(name), [damaged = State{std::move(bytes)}](Specimen& specimen) { return specimen.load(damaged); }});
  };
  const auto randomBytes = [&](std::size_t count) {
    std::string bytes(count, 0);
    for (char& byte : bytes) byte = static_cast<char>(static_cast<int>(trial.random() * 256));
    return bytes;
  };
  const std::size_t size = state.main.size();
  if (size > 0) add("an empty state", {});
  for (const std::size_t kept : std::set{size / 4, size / 2, size - 1}) {
    if (kept > 0 && kept < size)
      add(fmt::format("the first {} of its state's {} bytes", kept, size), state.main.substr(0, kept));
  }
  add("a state of 64 random bytes", randomBytes(64));
  add("a state of a million random bytes", randomBytes(1'000'000));
  if (size >= 8)
    add("a state whose second half is random", state.main.substr(0, size / 2) + randomBytes(size - size / 2));
  return offers;
}

void checkDamagedState(Trial& trial) {
  const auto state = stateAt(trial, changeSome(trial));
  const auto offers = state ? trial.rules().damagedStates(trial, *state) : std::vector<Offer>();
  if (offers.empty()) return trial.inapplicable("it saves no state of its own");
  const bool isFinite = !firstNonFinite(soundOf(trial, {}));
  for (const Offer& offer : offers) {
    trial.venture([&] {
      const auto specimen = trial.untouched();
      specimen->instance().tellRate();
      trial.risk(takesDamagedState, "with " + offer.name);
      const bool isTaken = offer.make(*specimen);
      const bool spoils = firstNonFinite(specimen->play({})) && isFinite;
      if (spoils)
        trial.report(Severity::warning, refusesDamage, nullptr, "its output is not finite after " + offer.name);
      if (isTaken && trial.rules().habits.refusesEmptyState && !state->main.empty() && &offer == &offers.front())
        trial.report(Severity::warning, refusesDamage, nullptr, "it accepts " + offer.name);
    });
  }
  trial.measured(counted(std::ssize(offers), "state"));
}

void checkStateReload(Trial& trial) {
  Settings changed = changeSome(trial);
  std::erase_if(changed, [&](const auto& setting) {
    return !trial.sampled(setting.id).flags.automatable || trial.isMidiController(setting.id);
  });
  const auto state = stateAt(trial, {});
  if (!state || changed.empty()) return trial.inapplicable("it has no state, or no values to change");
  // What a new instance gets wrong too is for `state-round-trip`.
  const auto control = trial.fresh(), used = trial.fresh(changed);
  used->play({});
  if (!control->load(*state)) return trial.unmeasurable("a new instance refuses the state");
  control->rest();
  trial.risk(survives, "when a used instance loaded a state");
  if (!used->load(*state))
    return trial.report(Severity::warning, replacesValues, nullptr, "a used instance refuses the state");
  used->rest();
  const auto isBack = [&](const Mailbox::Setting& setting) {
    return isSameValue(used->plugin(), trial.sampled(setting.id), control->plugin().value(setting.id),
                       used->plugin().value(setting.id));
  };
  for (int i = 0; i < 10 && !std::ranges::all_of(changed, isBack); ++i) used->linger(0.03);
  trial.endRisk();
  for (const auto& setting : changed) {
    if (isBack(setting)) continue;
    const Parameter& parameter = trial.sampled(setting.id);
    trial.report(Severity::warning, replacesValues, &parameter,
                 fmt::format("after the load it holds {}, and a new instance {}",
                             shown(used->plugin(), parameter, used->plugin().value(setting.id)),
                             shown(control->plugin(), parameter, control->plugin().value(setting.id))));
  }
  if (control->plugin().saveState().value_or(State()).main != state->main)
    trial.report(Severity::warning, savesSameBytes, nullptr,
                 "a new instance that has loaded the state saves other bytes");
  trial.measured(counted(std::ssize(changed), "value") + ", the bytes");
}

void checkPrograms(Trial& trial) {
  constexpr std::size_t most = 24;
  const auto programs = trial.plugin().programs();
  if (programs.empty()) return trial.inapplicable("it has no programs");
  if (firstNonFinite(soundOf(trial, {}))) return trial.unmeasurable("its output is not finite anyway");
  const std::size_t count = std::min(programs.size(), most);
  std::unique_ptr<Specimen> specimen;
  for (std::size_t i = 0; i < count; ++i) {
    const Program& program = programs[count == 1 ? 0 : i * (programs.size() - 1) / (count - 1)];
    trial.venture([&] {
      if (!specimen) specimen = trial.untouched();
      specimen->instance().tellRate();
      trial.risk(playsPrograms, "with the program " + quote(program.name));
      try {
        specimen->deactivate();
        specimen->plugin().loadProgram(program);
        if (!firstNonFinite(specimen->play({}))) return;
        trial.report(Severity::error, playsPrograms, nullptr,
                     "its output is not finite with the program " + quote(program.name));
      } catch (const PluginError& refusal) {
        trial.report(Severity::warning, playsPrograms, nullptr, refusal.what());
      }
      specimen.reset();
    });
  }
  trial.measured(fmt::format("{} of {}", count, counted(std::ssize(programs), "program")));
}

}  // namespace trimpot::check
