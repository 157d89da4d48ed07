#include "hosting/settings.h"

#include <cmath>
#include <set>

#include "base/quantity.h"
#include "base/text.h"
#include "hosting/file_settings.h"
#include "plugin/values.h"

namespace trimpot {
namespace {

// NAME=VALUE was cut at its first =, which may be part of the name.
Setting withWholeName(const Setting& written, Names& names) {
  Setting setting = written;
  while (!names.knows(setting.name)) {
    const auto equals = setting.value.find('=');
    if (equals == std::string::npos) return written;
    setting = {setting.name + '=' + setting.value.substr(0, equals), setting.value.substr(equals + 1)};
  }
  return setting;
}

// "1,250" may be 1250 or 1.25. It is refused if the parameter takes both and does not itself display a comma.
void requireClearComma(Values& values, const std::string& text, Normalized asDecimal) {
  const auto comma = text.find(',');
  const auto quantity = parseQuantity(text);
  if (comma == std::string::npos || !quantity || text.find('.') != std::string::npos) return;
  const double size = std::abs(quantity->number);
  if (std::abs(quantity->lastDigit - 1e-3) > 1e-9 || size < 1 || size >= 1000) return;
  if (values.shown(asDecimal).find(',') != std::string::npos) return;
  auto grouped = text, decimal = text;
  grouped.erase(comma, 1);
  decimal[comma] = '.';
  try {
    values.read(grouped);
  } catch (const InputError&) {
    return;
  }
  fail("the comma may group thousands or start decimals. Write {} or {}", grouped, decimal);
}

std::string spelt(const Setting& setting) { return setting.name + '=' + setting.value; }

bool areClose(Normalized a, Normalized b) { return std::abs(a.value - b.value) < 1e-5; }

}  // namespace

Setting settingOf(ParamId id, Normalized value) {
  return {fmt::format("id:{}", raw(id)), "norm:" + formatNumber(value.value)};
}

Names& Settings::names() {
  if (std::exchange(namesEdition_, plugin_.parametersEdition()) != plugin_.parametersEdition() || !names_)
    names_.emplace(plugin_.info().name, plugin_.parameters());
  return *names_;
}

void Settings::add(std::span<const Setting> written, const std::string& folder) {
  if (!written.empty()) instance_.tellRate();
  for (const auto& setting : written) applyFileSetting(plugin_, setting, folder) ? instance_.settle() : addOne(setting);
  // A mode or a range can change at once how an earlier value is displayed.
  for (Entry& entry : entries_) {
    if (&entry == &entries_.back() || isCurrent(entry)) continue;
    read(entry);
    if (entry.value && !entry.parameter.flags.program && std::ranges::count(lastOfEach(), &entry - entries_.data()) > 0)
      send(entry);
  }
}

void Settings::addOne(const Setting& written) {
  Entry entry{written};
  read(entry);
  if (entry.value && entry.parameter.flags.program) return chooseProgram(std::move(entry));
  if (entry.value) send(entry);
  entries_.push_back(std::move(entry));
}

// It replaces the settings before it.
void Settings::chooseProgram(Entry entry) {
  if (!areAllRead()) repair();
  send(entry);
  instance_.settle();  // A program that loads late would overwrite the settings that follow it.
  entries_ = {std::move(entry)};
}

void Settings::addStarts(const Starts& starts) {
  replaceStarts(starts);
  for (Entry& entry : std::span(entries_).last(starts.size())) send(entry);
}

void Settings::replaceStarts(const Starts& starts) {
  const auto first = std::ranges::find_if(entries_, [](const Entry& entry) { return !entry.written; });
  const std::vector<Entry> old(first, entries_.end());
  entries_.erase(first, entries_.end());
  for (const auto& [id, value] : starts) {
    const auto earlier = std::ranges::find(old, id, [](const Entry& entry) { return entry.parameter.id; });
    assign(entries_.emplace_back(earlier == old.end() ? Entry{} : *earlier), *plugin_.find(id), value);
  }
}

void Settings::assign(Entry& entry, const Parameter& parameter, Normalized value) {
  if (!entry.value || entry.parameter.id != parameter.id) entry.before = plugin_.value(parameter.id);
  entry.parameter = parameter;
  entry.value = value;
  entry.shown = plugin_.toText(parameter.id, value);
}

// Leaves an error in the entry, since another setting may yet bring the name or the range.
void Settings::read(Entry& entry) {
  const Setting setting = withWholeName(*entry.written, names());
  entry.error = entry.doubt = {};
  try {
    const Parameter parameter = names().find(setting.name);
    requireSettable(parameter);
    Values values(plugin_, parameter, plugin_.context().warn);
    const Normalized value = values.read(setting.value);
    requireClearComma(values, setting.value, value);
    assign(entry, parameter, value);
  } catch (const InputError& error) {
    const Parameter* now = entry.value ? plugin_.find(entry.parameter.id) : nullptr;
    const bool meansTheSame =
        now && (names().knows(setting.name) ? now->name == entry.parameter.name
                                            : plugin_.toText(now->id, *entry.value) == entry.shown && holds(entry));
    if (meansTheSame) {
      entry.doubt =
          Diagnostic(Code::valueDiffers, say("{}: after the other settings, {} has this as {}={}", spelt(setting),
                                             plugin_.info().name, now->name, shownText(plugin_, *now, *entry.value)));
      return;
    }
    Diagnostic cause = diagnosticOf(error);
    if (now && now->name != entry.parameter.name)
      cause.text = say("the other settings turn it into \"{}\". {}", now->name, cause.text);
    entry.error = cause.at(spelt(setting));
    entry.value.reset();
  }
}

void Settings::send(Entry& entry) {
  plugin_.setValue(entry.parameter.id, *entry.value);
  entry.wasHeld = entry.wasHeld || areClose(plugin_.value(entry.parameter.id), *entry.value);
  instance_.idle();
}

bool Settings::isCurrent(const Entry& entry) {
  const Parameter* now = entry.value ? plugin_.find(entry.parameter.id) : nullptr;
  return now && now->name == entry.parameter.name && plugin_.toText(now->id, *entry.value) == entry.shown;
}

// A plugin may round what it is given, as long as it displays the same.
bool Settings::holds(const Entry& entry) {
  const Parameter* parameter = plugin_.find(entry.parameter.id);
  if (!parameter) return false;
  const Normalized held = plugin_.value(parameter->id);
  const auto shown = [&](Normalized value) { return shownText(plugin_, *parameter, value); };
  return areClose(held, *entry.value) || (shown(held) == shown(*entry.value) && shown({0}) != shown({1}));
}

// The indices of the entries that no later one replaces.
std::vector<std::size_t> Settings::lastOfEach() const {
  std::vector<std::size_t> last;
  std::set<ParamId> seen;
  for (std::size_t index = entries_.size(); index-- > 0;) {
    const Entry& entry = entries_[index];
    if (entry.value && !entry.parameter.flags.program && seen.insert(entry.parameter.id).second) last.push_back(index);
  }
  std::ranges::reverse(last);
  return last;
}

std::vector<std::size_t> Settings::notHeld() {
  auto lost = lastOfEach();
  std::erase_if(lost, [&](std::size_t index) { return holds(entries_[index]); });
  return lost;
}

bool Settings::areAllRead() const {
  return std::ranges::none_of(entries_, [](const Entry& entry) { return entry.error || entry.doubt; });
}

bool Settings::areHeld() {
  if (empty()) return true;
  plugin_.refreshValues();
  return std::ranges::all_of(lastOfEach(),
                             [&](std::size_t index) { return isCurrent(entries_[index]) && holds(entries_[index]); });
}

// True if a value had gone to a parameter that its name no longer means, and has been taken back.
bool Settings::readAgain(const std::function<Starts()>& readStarts) {
  const auto sent = finals();
  for (Entry& entry : entries_) {
    if (entry.written && !entry.parameter.flags.program && !isCurrent(entry)) read(entry);
  }
  if (readStarts) replaceStarts(readStarts());
  std::set<ParamId> wanted;
  for (const Final& final : finals()) wanted.insert(final.id);
  bool hasTakenBack = false;
  for (const auto& [id, value, before, shown] : sent) {
    if (wanted.contains(id) || !plugin_.find(id) || !areClose(plugin_.value(id), value)) continue;
    plugin_.setValue(id, before);
    hasTakenBack = true;
  }
  return hasTakenBack;
}

void Settings::repair(const std::function<Starts()>& readStarts) {
  constexpr int mostRounds = 12;
  std::vector<std::size_t> lost;
  std::vector<std::tuple<ParamId, double, double>> last;
  bool isStill = false;
  for (int round = 0; round < mostRounds && !isStill; ++round) {
    for (const std::size_t index : lost) send(entries_[index]);
    instance_.roll(instance_.timing().frames(Timing::usualPreroll));
    instance_.rereadParameters();
    plugin_.refreshValues();
    const bool hasTakenBack = readAgain(readStarts);
    lost = notHeld();
    decltype(last) found;
    for (const std::size_t index : lost) {
      const Entry& entry = entries_[index];
      found.emplace_back(entry.parameter.id, entry.value->value, plugin_.value(entry.parameter.id).value);
    }
    isStill = !hasTakenBack && (found.empty() || found == last);
    last = std::move(found);
  }
  refuseOrWarn(lost, isStill);
}

void Settings::refuseOrWarn(std::span<const std::size_t> lost, bool isStill) {
  // A smaller miss may be rounding, and a switch that falls back is a button.
  constexpr double farOff = 0.05;
  for (const Entry& entry : entries_) {
    if (entry.error) raise(*entry.error);
  }
  for (const std::size_t index : lastOfEach()) {
    if (entries_[index].doubt) plugin_.context().warn(*entries_[index].doubt);
  }
  for (const std::size_t index : lost) {
    const Entry& entry = entries_[index];
    const Normalized held = plugin_.value(entry.parameter.id);
    auto wantedText = shownText(plugin_, entry.parameter, *entry.value);
    auto heldText = shownText(plugin_, entry.parameter, held);
    if (wantedText == heldText) {
      wantedText = "norm:" + formatNumber(entry.value->value, 4);
      heldText = "norm:" + formatNumber(held.value, 4);
    }
    const auto fact = fmt::format("{}: {} was set to {}, but the plugin holds {}", plugin_.info().name,
                                  entry.parameter.name, wantedText, heldText);
    const bool isFarOff = std::abs(held.value - entry.value->value) > farOff;
    if (!isStill && isFarOff && lastOfEach().size() > 1)
      fail("{}. It and another setting undo each other: leave one of them out", fact);
    if (isFarOff && entry.wasHeld && areClose(held, entry.before) && entry.parameter.steps != 1)
      fail<Code::refused>("{}, however often it is sent. Leave it out, or change the setting that locks it", fact);
    plugin_.context().warn({Code::valueDiffers, fact});
  }
}

void Settings::bringToRest() {
  if (areAllRead()) {
    instance_.preroll();
    if (areHeld()) return;
  }
  repair();
}

std::vector<Mailbox::Setting> Settings::values() const {
  std::vector<Mailbox::Setting> all;
  for (const Entry& entry : entries_) {
    if (entry.written && entry.value) all.push_back({entry.parameter.id, *entry.value});
  }
  return all;
}

Normalized Settings::valueWithoutLanes(ParamId id) const {
  std::optional<Normalized> value;
  const Normalized held = plugin_.value(id);
  for (const Entry& entry : entries_) {
    if (!entry.value || entry.parameter.id != id) continue;
    if (entry.written) value = entry.value;
    if (!value && areClose(held, *entry.value)) value = entry.before;
  }
  return value.value_or(held);
}

std::vector<Settings::Final> Settings::finals() const {
  std::vector<Final> all;
  for (const std::size_t index : lastOfEach()) {
    const Entry& entry = entries_[index];
    all.push_back({entry.parameter.id, *entry.value, entry.before, entry.shown});
  }
  return all;
}

}  // namespace trimpot
