// The rule that a stored value means what it meant. In some formats that is a place in the travel, and in
// others a plain value.
#include "base/text.h"
#include "check/format_rules.h"
#include "check/likeness.h"
#include "check/pairing.h"
#include "plugin/labels.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement keepsMeaning{"A value that a project has stored means what it meant."};
constexpr Requirement keepsTravel{"A wider range keeps plain values, but some hosts store the place in the travel."};
constexpr Requirement showsTheSame{"Both formats have the same range and the same choices.", Topic::none};
constexpr Requirement mayDiffer{"These differences leave the range and the choices as they are.", Topic::none};

class Meaning {
 public:
  Meaning(Trial& trial, Pairing& pairing, const Pairing::Pair& pair)
      : trial_(trial),
        plugin_(pairing.plugin()),
        old_(pair.old),
        now_(*pair.now),
        crossesFormats_(pairing.crossesFormats) {
    const double low = plugin_.toPlain(now_.id, {0}), high = plugin_.toPlain(now_.id, {1});
    const double rounding = 1e-5 * std::abs(high - low);
    if (std::abs(low - old_.minPlain) > rounding || std::abs(high - old_.maxPlain) > rounding) {
      newRange_ = fmt::format("its plain range went from {:.6g} … {:.6g} to {:.6g} … {:.6g}", old_.minPlain,
                              old_.maxPlain, low, high);
    }
  }

  void compare() {
    if (!compareRange() || !compareSteps() || !compareMarks()) return;
    if (!newRange_.empty() && storesPlain() && old_.parameter.steps == 0) report(warning, keepsTravel, newRange_);
    if (now_.steps > old_.parameter.steps && old_.parameter.steps > 0) report(note, mayChange, stepsChange());
    const auto initial = shownText(plugin_, now_, now_.initial);
    if (std::abs(now_.initial.value - old_.parameter.initial.value) > 1e-4 &&
        compareTexts(old_.defaultShown, initial, 0.5) != Likeness::same) {
      report(note, harmless(), fmt::format("its default was \"{}\", and is now \"{}\"", old_.defaultShown, initial));
    }
  }

 private:
  struct Mark {
    double position;
    std::string text;
  };

  bool storesPlain() const { return trial_.rules().habits.storesPlainValues && !crossesFormats_; }
  const Requirement& harmless() const { return crossesFormats_ ? mayDiffer : mayChange; }
  void report(Severity severity, const Requirement& requirement, const std::string& message) {
    trial_.report(severity, requirement, &old_.parameter, message);
  }
  bool breaks(const std::string& message) {
    report(error, crossesFormats_ ? showsTheSame : keepsMeaning, message);
    return false;
  }

  // Where a value that was stored at this place of the old travel lies in the new.
  double arrival(double position) const {
    if (!storesPlain() || newRange_.empty()) return position;
    return plugin_.fromPlain(now_.id, std::lerp(old_.minPlain, old_.maxPlain, position)).value;
  }

  std::string stepsChange() const {
    const auto describe = [](int steps) {
      return steps == 0 ? "continuous" : counted(steps + std::int64_t{1}, "value");
    };
    return fmt::format("it went from {} to {}", describe(old_.parameter.steps), describe(now_.steps));
  }

  // Each of these is false once it has reported an error.
  bool compareRange() { return (arrival(0) > -1e-5 && arrival(1) < 1 + 1e-5) || breaks(newRange_); }

  bool compareSteps() {
    const int before = old_.parameter.steps;
    if (before == now_.steps || crossesFormats_) return true;
    // As a plain value a step keeps its number. It keeps its place only if the new steps lie between the old.
    const bool isKept =
        before > 0 && (now_.steps == 0 || (storesPlain() ? now_.steps > before : now_.steps % before == 0));
    const bool canTell =
        storesPlain() ? !std::isnan(old_.minPlain) : !old_.choices.empty() || !old_.quartersShown.empty();
    return (isKept && canTell) || breaks(stepsChange());
  }

  std::vector<Mark> marks() const {
    std::vector<Mark> marks;
    marks.reserve(old_.choices.size());
    const auto last = static_cast<double>(old_.choices.size()) - 1;
    for (const auto& choice : old_.choices)
      marks.push_back({last > 0 ? static_cast<double>(marks.size()) / last : 0, choice});
    if (!marks.empty()) return marks;
    marks = {{0, old_.minShown}, {1, old_.maxShown}};
    for (double position = 0; const auto& text : old_.quartersShown) {
      marks.push_back({old_.parameter.nearest({position += 0.25}).value, text});
    }
    std::erase_if(marks, [](const Mark& mark) { return mark.text.empty(); });
    return marks;
  }

  // Choices are listed as the plugin words them, the rest with their unit.
  std::string textAt(double position) const {
    const Normalized value = now_.nearest({std::clamp(position, 0.0, 1.0)});
    return old_.choices.empty() ? shownText(plugin_, now_, value) : std::string(trim(plugin_.toText(now_.id, value)));
  }

  bool compareMarks() {
    const auto before = marks();
    std::set<std::string> wordsBefore, wordsNow;
    for (const auto& [position, text] : before) wordsBefore.insert(fold(text));
    if (now_.steps > 0 && now_.steps < mostChoices) {
      for (const auto& choice : choicesOf(plugin_, now_)) wordsNow.insert(fold(choice.text));
    }
    std::string reworded;
    for (const auto& [position, text] : before) {
      const auto textNow = textAt(arrival(position));
      // A step's number is exact; any other may be rounded to fewer digits than it was.
      const Likeness likeness = compareTexts(text, textNow, old_.choices.empty() ? 0.999 : 0.5);
      if (likeness == Likeness::same) continue;
      const auto change = fmt::format("what was \"{}\" is now \"{}\"", text, textNow);
      const bool hasMoved =
          !old_.choices.empty() && (wordsNow.contains(fold(text)) || wordsBefore.contains(fold(textNow)));
      const bool isOnlyTaper = crossesFormats_ && old_.choices.empty() && position > 0 && position < 1;
      if (likeness == Likeness::unrelated && hasMoved) return breaks("its choices are in another order: " + change);
      if (likeness == Likeness::different && !isOnlyTaper) return breaks(change);
      if (reworded.empty()) reworded = isOnlyTaper ? fmt::format("at norm:{}, {}", position, change) : change;
    }
    if (crossesFormats_ && !old_.choices.empty() && now_.steps > 0 && now_.steps != old_.parameter.steps)
      return breaks(stepsChange());
    if (reworded.empty()) return true;
    if (!newRange_.empty() && !storesPlain() && !crossesFormats_) return breaks(newRange_ + ": " + reworded);
    report(note, harmless(), reworded);
    return true;
  }

  Trial& trial_;
  Plugin& plugin_;
  const Description::Entry& old_;
  const Parameter& now_;
  bool crossesFormats_;
  std::string newRange_;  // Empty if the plain range is the same, or the snapshot does not hold it.
};

}  // namespace

void compareMeanings(Trial& trial) {
  Pairing pairing(trial);
  std::int64_t count = 0;
  for (const auto& pair : pairing.pairs) {
    if (!pair.now || pair.old.parameter.flags.readOnly) continue;
    Meaning(trial, pairing, pair).compare();
    ++count;
  }
  count > 0 ? trial.measured(counted(count, "parameter")) : trial.inapplicable("they share no parameter to set");
}

}  // namespace trimpot::check
