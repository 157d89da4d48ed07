#pragma once

#include <memory>
#include <unordered_map>

#include "model/id_index.h"
#include "model/quirks.h"
#include "plugin/display.h"
#include "plugin/editor.h"
#include "plugin/format.h"
#include "plugin/host_context.h"
#include "plugin/mailbox.h"
#include "plugin/processor.h"
#include "plugin/remote.h"

namespace trimpot {

/// One hosted plugin, whatever its format. All of it is for the main thread: the one that made it.
class Plugin : public Display, public Remote {
 public:
  /// What the plugin does of its own accord. Each is called on the main thread, and must not call `idle`.
  struct Listener {
    std::function<void(const Edit&)> edited = [](const Edit&) {};
    /// An edit made from inside the host's own setting of that parameter. It is not passed to `edited`.
    std::function<void(const Edit&)> echoed = [](const Edit&) {};
    std::function<void(ParamId, bool automation, bool modulation)> cleared = [](ParamId, bool, bool) {};
    std::function<void(bool isDirty)> dirtied = [](bool) {};
    std::function<void()> editorRequested = [] {};
    /// A separate controller has been told of a value from a block: automation, MIDI or a meter.
    std::function<void(ParamId, Normalized)> followed = [](ParamId, Normalized) {};
    /// The plugin is about to be made anew, so its editor must close.
    std::function<void()> reloading = [] {};
  };

  const PluginInfo& info() const { return info_; }
  const PluginFormat& format() const { return format_; }
  HostContext& context() const { return context_; }
  /// Valid until the next `idle` or `activate`.
  std::span<const Parameter> parameters() const { return parameters_; }
  const Parameter* find(ParamId id) const;
  /// Goes up whenever the parameters have been read again.
  unsigned parametersEdition() const { return edition_; }

  bool declaresUnits() const override;

  virtual Normalized value(ParamId id) = 0;
  /// Reaches the sound with the next block.
  virtual void setValue(ParamId id, Normalized value) = 0;
  /// With the audio paused: has `value` give what the processor holds, where a controller may have fallen behind.
  virtual void refreshValues() {}
  /// Whether blocks have played values that `idle` has not yet told to a separate controller.
  virtual bool isControllerBehind() const { return false; }
  /// Tells it of a program that the next block will select. JUCE changes program here, and never in a block.
  virtual void announceProgram(ParamId /*id*/, Normalized /*value*/) {}

  virtual Buses buses() = 0;
  /// Ask only while the plugin is inactive, or after it has been activated through this class.
  virtual NoteInput noteInput() = 0;
  /// Whether it says that it takes MIDI, but not MPE. Ask as for `noteInput`.
  virtual bool declinesMpe() { return false; }
  NoteOutput noteOutput();
  virtual std::vector<Program> programs() { return {}; }
  /// Forgets a list that was made before the plugin was. False if it had none.
  virtual bool forgetPrograms() { return false; }
  /// Takes one of `programs`. Throws `PluginError` if the plugin refuses.
  virtual void loadProgram(const Program& program) { setValue(program.parameter, program.value); }
  virtual std::vector<FileParameter> files() { return {}; }
  /// Takes one of `files`, and an absolute path. Reaches the plugin with the next block.
  virtual void setFile(const FileParameter&, const std::string& /*path*/) {}
  /// The `Capabilities` of its format. [any thread]
  bool takesRamps() const { return format_.traits.capabilities.ramps; }
  bool takesModulation() const { return format_.traits.capabilities.modulation; }
  bool hasSeparateController() const { return format_.traits.capabilities.separateController; }

  bool has(Quirk quirk) const { return hasQuirk(quirk, info_, parameters_); }
  /// Whether it is known to use only the last value that a block gives a parameter, from the block's first sample.
  virtual bool readsOneValueABlock() const { return false; }
  /// Whether it is known to pass its input through in a block that is cut, or is no power of two.
  virtual bool skipsShortBlocks() const { return has(Quirk::skipsShortBlocks); }
  /// Whether it says that it cannot run faster than real time, as one that drives hardware does.
  virtual bool needsRealTime() { return false; }

  /// Whether the states of the plugin with this id are meant for this one too.
  virtual bool takesStatesOf(const std::string& id) { return id == info_.id; }
  /// Nothing if the plugin saves no state.
  virtual std::optional<State> saveState() = 0;
  /// False if the plugin refuses it.
  virtual bool loadState(const State& state) = 0;
  /// After blocks have followed `loadState`: loads that state again if the plugin reported its values before it had
  /// taken them, as Six Sines does. If so, blocks must follow again.
  virtual bool reloadIfStale() { return false; }
  /// Whether the last state changed the plugin, but none of the values that a separate controller reports.
  virtual bool mayBeStale() const { return false; }
  /// Whether the plugin has said that it is still loading a state, and a number that changes as it gets on.
  virtual std::optional<std::uint64_t> restoreProgress() { return {}; }

  /// Null if it has none for X11. There may be one at a time.
  virtual std::unique_ptr<Editor> createEditor() { return nullptr; }

  /// Makes now what its first activation would make for this rate and block size.
  virtual void prepareFor(int /*rate*/, int /*maxFrames*/) {}
  /// Throws `PluginError` if the plugin refuses. The result must end before the next activation, and before this.
  virtual std::unique_ptr<Processor> activate(const Setup& setup) = 0;

  /// Does the work that the plugin has asked for, beside the audio thread, and gives the `Change` bits that it noted.
  /// A restart is for the caller to do.
  unsigned idle();

  /// For the hosts of each format.
  Mailbox& mailbox() { return mailbox_; }
  Busy busy(const Label& doing) const { return {context_.vitals.main(), label_, doing}; }

  Listener listener;

 protected:
  Plugin(PluginInfo info, HostContext& context)
      : info_(std::move(info)), format_(formatNamed(info_.format)), label_(info_.name), context_(context) {}

  /// Serves the format's own requests.
  virtual void serve() = 0;
  virtual std::vector<Parameter> readParameters() = 0;
  virtual bool hasNoteOutput() = 0;
  /// Reads them again, and asks for a restart if they are no longer the same ones.
  void refreshParameters();

 private:
  PluginInfo info_;
  const PluginFormat& format_;
  Label label_;
  HostContext& context_;
  Mailbox mailbox_;
  std::vector<Parameter> parameters_;
  IdIndex index_;
  unsigned edition_ = 0;
};

/// A loaded plugin file. It must outlive the plugins that it makes.
class Module {
 public:
  virtual ~Module() = default;
  /// Makes none of them.
  virtual std::vector<PluginInfo> plugins() = 0;
  /// The plugin with this id, where that is much quicker to find than all of them.
  virtual std::optional<PluginInfo> withId(const std::string& /*id*/) { return {}; }
  /// Does once what each instance of this plugin would do again: loads its code, or lists its programs.
  virtual void preload(const PluginInfo& /*info*/, bool /*withPrograms*/) {}
  virtual std::unique_ptr<Plugin> create(const PluginInfo& info) = 0;
};

/// The text in a plugin's fixed buffer, which may lack its terminator or not be UTF-8.
std::string textIn(std::span<const char> buffer);

}  // namespace trimpot
