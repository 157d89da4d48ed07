// The rule that a plugin's conversions undo each other.
#include "base/text.h"
#include "check/experiments.h"
#include "check/format_rules.h"
#include "check/likeness.h"

namespace trimpot::check {
namespace {

constexpr Requirement textReadsBack{"Text that a plugin displays, and accepts, gives the value that displays it."};
constexpr Requirement textIsAccepted{"A plugin that reads some of a parameter's texts should read them all."};
constexpr Requirement plainReadsBack{"The conversions between normalised and plain values undo each other."};

std::vector<Normalized> valuesToTry(Trial& trial, const Parameter& parameter) {
  constexpr int count = 32;
  std::vector<Normalized> values;
  if (parameter.steps > 0 && parameter.steps <= 4 * count) {
    for (int step = 0; step <= parameter.steps; ++step) values.push_back(parameter.step(step));
    return values;
  }
  for (int i = 0; i < count; ++i) values.push_back(parameter.nearest({std::round(trial.random() * 1000) / 1000}));
  values.insert(values.end(), {{0}, {1}});
  return values;
}

// A display that cuts digits off may lose the last one each time; a step must come back exactly.
bool readsBack(Plugin& plugin, const Parameter& parameter, Normalized value, const std::string& text, Normalized read) {
  if (std::abs(read.value - value.value) < 1e-5 && parameter.steps < 10000) return true;
  if (!std::isfinite(read.value)) return false;
  if (parameter.flags.periodic) read.value -= std::floor(read.value);
  if (parameter.flags.periodic && value.value == 1 && read.value < 1e-5) return true;
  // Rounded text at an end may lie a little outside the range, and hosts clamp it.
  const auto again = plugin.toText(parameter.id, {std::clamp(read.value, 0.0, 1.0)});
  return compareTexts(text, again, parameter.steps > 0 && parameter.steps < 1000 ? 0.5 : 1.01) == Likeness::same;
}

// False if the plugin reads no text of this parameter.
bool checkTexts(Trial& trial, const Parameter& parameter, const std::vector<Normalized>& values) {
  Plugin& plugin = trial.plugin();
  std::vector<std::string> wrong, refused;
  for (const Normalized value : values) {
    const auto text = plugin.toText(parameter.id, value);
    const auto read = plugin.fromText(parameter.id, text);
    if (!read) {
      refused.emplace_back(trim(text));
    } else if (!readsBack(plugin, parameter, value, text, *read)) {
      wrong.push_back(fmt::format(
          "norm:{:.6g} is displayed as \"{}\", which reads back as norm:{:.6g}{}", value.value, trim(text), read->value,
          read->value >= 0 && read->value <= 1 ? fmt::format(", \"{}\"", trim(plugin.toText(parameter.id, *read)))
                                               : ""));
    }
  }
  if (!wrong.empty()) {
    trial.report(Severity::error, textReadsBack, &parameter,
                 fmt::format("{} ({} of {} values)", wrong.front(), wrong.size(), values.size()));
  } else if (!refused.empty() && refused.size() < values.size()) {
    trial.report(Severity::warning, textIsAccepted, &parameter,
                 fmt::format("it refuses its own text \"{}\" ({} of {} values)", refused.front(), refused.size(),
                             values.size()));
  }
  return refused.size() < values.size();
}

// Judged by the plain value, since several normalised ones may share it.
void checkPlain(Trial& trial, const Parameter& parameter, const std::vector<Normalized>& values) {
  Plugin& plugin = trial.plugin();
  for (const Normalized value : values) {
    const double plain = plugin.toPlain(parameter.id, value);
    if (!std::isfinite(plain)) continue;
    const Normalized back = plugin.fromPlain(parameter.id, plain);
    if (std::abs(back.value - value.value) < 1e-4) continue;
    const bool isValue = back.value >= 0 && back.value <= 1;
    if (isValue && std::abs(plugin.toPlain(parameter.id, back) - plain) <= 1e-4 * std::abs(plain)) continue;
    return trial.report(
        Severity::error, plainReadsBack, &parameter,
        fmt::format("norm:{:.6g} is plain:{:.6g}, which converts back to norm:{:.6g}", value.value, plain, back.value));
  }
}

}  // namespace

void checkText(Trial& trial) {
  if (trial.sample().empty()) return trial.inapplicable("it has no parameters to set");
  std::vector<std::string> unread;
  for (const Parameter& parameter : trial.sample()) {
    const auto values = valuesToTry(trial, parameter);
    if (!checkTexts(trial, parameter, values)) unread.push_back(parameter.name);
    if (trial.rules().habits.convertsPlainValues) checkPlain(trial, parameter, values);
  }
  const auto read = std::ssize(trial.sample()) - std::ssize(unread);
  if (read > 0) trial.measured("the text of " + counted(read, "parameter"));
  if (trial.rules().habits.convertsPlainValues) trial.measured("plain values");
  trial.unmeasurable(unread, "the plugin reads no text");
}

}  // namespace trimpot::check
