#pragma once

#include "formats/lv2/block_needs.h"
#include "formats/lv2/controls.h"
#include "formats/lv2/instance.h"
#include "formats/lv2/preset_writer.h"
#include "plugin/plugin.h"

namespace trimpot::lv2 {

/// An LV2 plugin's code runs at one rate and block size, so its instance is made when those are known, and made anew
/// with its state when they change.
class Lv2Plugin final : public Plugin {
 public:
  /// What LV2 lets a host do, and a render avoids. For `check`.
  struct Liberties {
    bool runsEmptyBlocks = false, givesOnlyRequired = false, omitsPosition = false;
  };
  /// What the audio thread has to tell the main one.
  struct News {
    std::atomic<int> earliest{0};  ///< The most samples by which a fixed block has moved a change.
    std::atomic<bool> lostMessages{false};
    std::atomic<const char*> outputFault{nullptr};
  };

  /// Throws `InputError` if it needs what trimpot lacks.
  Lv2Plugin(const PluginInfo& info, HostContext& context, const World& world, const LilvPlugin* description);
  ~Lv2Plugin() override;

  std::string toText(ParamId id, Normalized value) override;
  std::optional<Normalized> fromText(ParamId id, const std::string& text) override;
  double toPlain(ParamId id, Normalized value) override;
  Normalized fromPlain(ParamId id, double plain) override;

  Normalized value(ParamId id) override;
  void setValue(ParamId id, Normalized value) override;
  bool skipsShortBlocks() const override { return false; }  // Its processor gathers whole ones.
  Buses buses() override { return ports.buses; }
  NoteInput noteInput() override { return {.takesMidi = ports.midiIn >= 0, .takesSysex = ports.midiIn >= 0}; }
  std::vector<Program> programs() override;
  void loadProgram(const Program& program) override;
  std::vector<FileParameter> files() override;
  void setFile(const FileParameter& file, const std::string& path) override;
  std::optional<State> saveState() override;
  bool loadState(const State& state) override;
  std::unique_ptr<Editor> createEditor() override;
  void prepareFor(int rate, int maxFrames) override;
  std::unique_ptr<trimpot::Processor> activate(const Setup& setup) override;

  /// Made at 48 kHz if there is none yet.
  Instance& instance();
  /// Its processor has ended. If that is only for a new latency, the plugin's sound goes on.
  void deactivate(bool isForLatency);

  const World& world;
  const LilvPlugin* const description;
  Urids urids;
  const Ports ports;
  Controls controls;
  Liberties liberties;
  News news;
  /// Atoms from the main thread and to it. The second carries all that the plugin says while `editorHears` is set, and
  /// otherwise only what it says of files.
  MessageRing toPlugin{1 << 20}, fromPlugin{1 << 22};
  std::function<void(const MessageRing::Message&)> editorHears;
  std::atomic<bool> hasEditor{false};

 private:
  void serve() override;
  std::vector<Parameter> readParameters() override { return controls.parameters(); }
  bool hasNoteOutput() override { return ports.midiOut >= 0; }

  void instantiate(const Conditions& conditions);
  void sendMessage(const LV2_Atom& message);
  void warnOfLosses();

  // In state.cpp.
  PresetWriter saveOwnProperties();
  PresetWriter saveProperties();
  void confirmFiles();
  void restorePorts(const LilvState& state);
  bool restoreProperties(const LilvState& state);
  LoadedState parseState(const std::string& turtle);

  std::vector<Node> required_;
  BlockNeeds blockNeeds_;
  std::vector<std::string> paths_;           // Of `ports.files`.
  std::map<std::size_t, bool> unconfirmed_;  // Files that were set, and whether they have been tried in a state too.
  std::optional<std::vector<Program>> programs_;
  std::unique_ptr<Instance> instance_;
  bool isActive_ = false;
};

}  // namespace trimpot::lv2
