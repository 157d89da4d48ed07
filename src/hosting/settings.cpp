#include "hosting/settings.h"

#include <cmath>
#include <map>

#include "base/quantity.h"
#include "hosting/file_settings.h"
#include "plugin/names.h"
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

// Applies settings in order. One of them, such as a mode or a range, can change how another is displayed.
class Settings {
 public:
  explicit Settings(PluginInstance& instance) : instance_(instance), plugin_(instance.plugin()) {}

  void add(const Setting& written) {
    if (!names_ || (instance_.changes & Change::parameters)) names_.emplace(plugin_.info().name, plugin_.parameters());
    instance_.changes &= ~Change::parameters;
    Entry entry{withWholeName(written, *names_)};
    entry.parameter = withPlace([&] { return entry.place(); },
                                [&] {
                                  const Parameter& parameter = names_->find(entry.setting.name);
                                  requireSettable(parameter);
                                  return parameter;
                                });
    if (entry.parameter.flags.program) return chooseProgram(entry);
    trySetting(entry);
    entries_.push_back(std::move(entry));
  }

  /// Tries again each setting that failed, or whose value is now displayed differently. This time an error is thrown.
  std::vector<Mailbox::Setting> finish() {
    std::map<ParamId, const Entry*> last;
    for (const Entry& entry : entries_) last[entry.parameter.id] = &entry;
    std::vector<Mailbox::Setting> applied;
    for (Entry& entry : entries_) {
      const ParamId id = entry.parameter.id;
      if (!entry.value) {
        if (last[id] != &entry)
          read(entry);
        else
          set(entry);
      } else if (last[id] == &entry && &entry != &entries_.back() && plugin_.find(id) &&
                 plugin_.toText(id, *entry.value) != entry.shown) {
        trySetting(entry);
      }
      if (entry.value) applied.push_back({id, *entry.value});
    }
    return applied;
  }

 private:
  struct Entry {
    Setting setting;
    Parameter parameter;
    std::optional<Normalized> value;
    std::string shown;
    std::string place() const { return setting.name + '=' + setting.value; }
  };

  Normalized read(const Entry& entry) {
    const Parameter* current = plugin_.find(entry.parameter.id);
    Values values(plugin_, current ? *current : entry.parameter, plugin_.context().warn);
    return withPlace([&] { return entry.place(); },
                     [&] {
                       const Normalized value = values.read(entry.setting.value);
                       requireClearComma(values, entry.setting.value, value);
                       return value;
                     });
  }

  void set(Entry& entry) {
    const Normalized value = read(entry);
    entry.value = value;
    plugin_.setValue(entry.parameter.id, value);
    entry.shown = plugin_.toText(entry.parameter.id, value);
    instance_.idle();
  }

  void trySetting(Entry& entry) {
    try {
      set(entry);
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): `finish` reports an entry that has no value.
    }
  }

  void chooseProgram(Entry& entry) {
    finish();
    set(entry);
    instance_.settle();  // A program that loads late would overwrite the settings that follow it.
    names_.reset();
    entries_ = {entry};
  }

  PluginInstance& instance_;
  Plugin& plugin_;
  std::optional<Names> names_;
  std::vector<Entry> entries_;
};

}  // namespace

std::vector<Mailbox::Setting> applySettings(PluginInstance& instance, std::span<const Setting> written,
                                            const std::string& folder) {
  if (!written.empty()) instance.tellRate();
  Settings settings(instance);
  for (const auto& setting : written) {
    applyFileSetting(instance.plugin(), setting, folder) ? instance.settle() : settings.add(setting);
  }
  return settings.finish();
}

void readBack(Plugin& plugin, std::span<const Mailbox::Setting> settings) {
  std::map<ParamId, Normalized> last;
  for (const auto& setting : settings) last[setting.id] = setting.value;
  for (const auto& [id, wanted] : last) {
    const Parameter* parameter = plugin.find(id);
    const Normalized held = parameter ? plugin.value(id) : wanted;
    if (std::abs(held.value - wanted.value) < 1e-5) continue;
    const auto wantedText = shownText(plugin, *parameter, wanted), heldText = shownText(plugin, *parameter, held);
    if (wantedText == heldText) continue;
    plugin.context().warn(fmt::format("{}: {} was set to {}, but the plugin holds {}", plugin.info().name,
                                      parameter->name, wantedText, heldText));
  }
}

}  // namespace trimpot
