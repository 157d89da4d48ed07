#pragma once

#include "hosting/plugin_instance.h"
#include "plugin/names.h"

namespace trimpot {

/// The setting that gives a parameter this very value.
Setting settingOf(ParamId id, Normalized value);

/// The values that a plugin is to start with. They are sent together, and read back after the pre-roll. Only where one
/// has then been undone or renamed, as a type selector does to what depends on it, are they sent again. [main]
class Settings {
 public:
  using Starts = std::vector<Mailbox::Setting>;

  explicit Settings(PluginInstance& instance) : instance_(instance), plugin_(instance.plugin()) {}

  /// Sends them by name and displayed text, in order. One that cannot be read yet is left for `repair`.
  void add(std::span<const Setting> written, const std::string& folder);
  /// Sends the values that lanes start at. They win over the settings.
  void addStarts(const Starts& starts);

  bool empty() const { return entries_.empty(); }
  bool areAllRead() const;
  /// After blocks: whether each still means what it did, and is held.
  bool areHeld();
  /// Runs blocks, reads each anew and sends what is not held, until nothing changes. `readStarts` gives the lanes'
  /// starts as the plugin then stands. Throws what cannot be read, or cannot be made to hold.
  void repair(const std::function<Starts()>& readStarts = {});
  /// For a plugin without lanes: the pre-roll, with a repair if one is needed.
  void bringToRest();

  /// What the settings came to, without the lanes' starts.
  std::vector<Mailbox::Setting> values() const;
  /// What the parameter would hold if no lane started it.
  Normalized valueWithoutLanes(ParamId id) const;
  /// A value that is to hold at time 0.
  struct Final {
    ParamId id;
    Normalized value, before;
    std::string shown;
  };
  /// One for each parameter, in the order of setting. A choice of program is not among them.
  std::vector<Final> finals() const;

 private:
  struct Entry {
    std::optional<Setting> written;  // Nothing for a lane's start.
    Parameter parameter;
    std::optional<Normalized> value;
    std::string shown;
    Normalized before;
    bool wasHeld = false;
    std::optional<Diagnostic> error, doubt;
  };

  Names& names();
  void addOne(const Setting& written);
  void chooseProgram(Entry entry);
  bool isCurrent(const Entry& entry);
  void read(Entry& entry);
  void assign(Entry& entry, const Parameter& parameter, Normalized value);
  void send(Entry& entry);
  bool holds(const Entry& entry);
  std::vector<std::size_t> lastOfEach() const;
  std::vector<std::size_t> notHeld();
  bool readAgain(const std::function<Starts()>& readStarts);
  void replaceStarts(const Starts& starts);
  void refuseOrWarn(std::span<const std::size_t> lost, bool isStill);

  PluginInstance& instance_;
  Plugin& plugin_;
  std::optional<Names> names_;
  unsigned namesEdition_ = 0;
  std::vector<Entry> entries_;
};

}  // namespace trimpot
