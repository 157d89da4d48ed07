#pragma once

#include "formats/clap/callbacks.h"
#include "formats/clap/event_lists.h"
#include "formats/clap/port_choice.h"
#include "plugin/legacy_text.h"

namespace trimpot::clap {

/// Instances share it, since listing thousands of presets takes seconds.
using ListedPrograms = std::optional<std::vector<Program>>;

class ClapPlugin final : public PluginWithLegacyText {
 public:
  ClapPlugin(const PluginInfo& info, HostContext& context, const clap_plugin_entry_t& entry,
             const clap_plugin_factory_t& factory);
  ~ClapPlugin() override;

  std::optional<Normalized> fromText(ParamId id, const std::string& text) override;
  double toPlain(ParamId id, Normalized value) override { return rangeOf(id).toPlain(value); }
  Normalized fromPlain(ParamId id, double plain) override { return rangeOf(id).fromPlain(plain); }

  Normalized value(ParamId id) override;
  void setValue(ParamId id, Normalized value) override;
  Buses buses() override;
  bool needsRealTime() override;
  NoteInput noteInput() override;
  bool declinesMpe() override;
  std::vector<Program> programs() override;
  bool forgetPrograms() override;
  void loadProgram(const Program& program) override;
  std::optional<State> saveState() override;
  bool loadState(const State& state) override;
  std::unique_ptr<Editor> createEditor() override;
  std::unique_ptr<Processor> activate(const Setup& setup) override;

  std::vector<Page> remotePages() override;
  std::optional<std::size_t> takeSuggestedPage() override;
  void indicateMapping(ParamId id, const std::string& label, const std::string& description) override;
  void indicateAutomation(ParamId id, AutomationState state) override;

  Callbacks& callbacks() { return callbacks_; }
  const clap_plugin_entry_t& entry() const { return entry_; }
  void sharePrograms(std::shared_ptr<ListedPrograms> listed) { programs_ = std::move(listed); }

 private:
  std::string ownText(ParamId id, Normalized value) override;
  std::unique_ptr<PluginWithLegacyText> createSpare() override;
  void serve() override;
  std::vector<Parameter> readParameters() override;
  bool hasNoteOutput() override;
  Range rangeOf(ParamId id) const;
  void flush(std::span<const Mailbox::Setting> settings);
  void destroy();

  const clap_plugin_entry_t& entry_;
  const clap_plugin_factory_t& factory_;
  Callbacks callbacks_;
  std::shared_ptr<ListedPrograms> programs_;
  bool hasListed_ = false;
  const clap_plugin_params_t* params_ = nullptr;
  Ranges ranges_;
  Buses buses_;
  PortChoice portChoice_;
  NoteInput noteInput_;
  std::uint32_t noteDialects_ = 0;
  bool hasNoteOutput_ = false;
  std::vector<clap_id> pageIds_;
};

}  // namespace trimpot::clap
