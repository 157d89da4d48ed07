#pragma once

#include "formats/vst3/instance.h"
#include "formats/vst3/value_mirror.h"
#include "plugin/legacy_text.h"

namespace trimpot::vst3 {

class Vst3Plugin final : public PluginWithLegacyText {
 public:
  Vst3Plugin(const PluginInfo& info, HostContext& context, sb::IPluginFactory& factory);
  ~Vst3Plugin() override;

  std::optional<Normalized> fromText(ParamId id, const std::string& text) override;
  double toPlain(ParamId id, Normalized value) override;
  Normalized fromPlain(ParamId id, double plain) override;

  Normalized value(ParamId id) override;
  void setValue(ParamId id, Normalized value) override;
  void refreshValues() override;
  bool isControllerBehind() const override { return mirror_ && mirror_->hasUnseen(); }
  void announceProgram(ParamId id, Normalized value) override;
  Buses buses() override;
  bool readsOneValueABlock() const override;
  bool needsRealTime() override;
  NoteInput noteInput() override;
  std::vector<Program> programs() override;
  bool takesStatesOf(const std::string& id) override;
  std::optional<State> saveState() override;
  bool loadState(const State& state) override;
  bool reloadIfStale() override;
  bool mayBeStale() const override { return mayBeStale_; }
  std::optional<std::uint64_t> restoreProgress() override { return instance_->handler->restoreProgress(); }
  std::unique_ptr<Editor> createEditor() override;
  std::unique_ptr<Processor> activate(const Setup& setup) override;

  std::string representation(const std::string& remoteName) override;

  Instance& instance() { return *instance_; }

 private:
  std::string ownText(ParamId id, Normalized value) override;
  std::unique_ptr<PluginWithLegacyText> createSpare() override;
  void serve() override;
  std::vector<Parameter> readParameters() override;
  bool hasNoteOutput() override;
  void tellController(ParamId id, Normalized value);
  void noteControllerValues();
  void forwardControllerValues();
  void reload(vst::ProcessSetup setup);

  sb::IPluginFactory& factory_;
  std::optional<Instance> instance_;
  std::optional<ValueMirror> mirror_;
  std::unordered_map<ParamId, double> controllerValues_;  // As the host last read or set them.
  // A load that moved none of those.
  struct UnseenLoad {
    State state;
    std::optional<State> savedBefore, savedAfter;
    std::unordered_map<ParamId, double> values;
    bool isRepeated = false;
  };
  std::optional<UnseenLoad> unseenLoad_;
  bool needsReload_ = false, mayBeStale_ = false;
};

}  // namespace trimpot::vst3
