#include "formats/clap/clap_plugin.h"

#include "base/quantity.h"
#include "formats/clap/description.h"
#include "formats/clap/editor.h"
#include "formats/clap/processor.h"

namespace trimpot::clap {

ClapPlugin::ClapPlugin(const PluginInfo& info, HostContext& context, const clap_plugin_entry_t& entry,
                       const clap_plugin_factory_t& factory)
    : PluginWithLegacyText(info, context), entry_(entry), factory_(factory), callbacks_(*this) {
  const auto guard = busy("loading");
  callbacks_.plugin = factory.create_plugin(&factory, &callbacks_.host, info.id.c_str());
  if (!callbacks_.plugin) fail<Code::refused>("{} refused to be created, while loading", info.name);
  if (!callbacks_.plugin->init(callbacks_.plugin)) {
    destroy();
    fail<Code::refused>("{} refused to initialise, while loading", info.name);
  }
  params_ = callbacks_.extension<clap_plugin_params_t>(CLAP_EXT_PARAMS);
  refreshParameters();
  mailbox().take(~(Change::callback | Change::flush));
}

ClapPlugin::~ClapPlugin() { destroy(); }

void ClapPlugin::destroy() {
  const auto guard = busy("unloading");
  callbacks_.plugin->destroy(callbacks_.plugin);
}

std::vector<Parameter> ClapPlugin::readParameters() {
  if (!callbacks_.isActive) callbacks_.cookiesAreStale = false;
  return parametersOf(callbacks_, ranges_);
}

Range ClapPlugin::rangeOf(ParamId id) const {
  const auto found = ranges_.find(id);
  return found == ranges_.end() ? Range{} : found->second;
}

std::unique_ptr<PluginWithLegacyText> ClapPlugin::createSpare() {
  return std::make_unique<ClapPlugin>(info(), context(), entry_, factory_);
}

std::string ClapPlugin::ownText(ParamId id, Normalized value) {
  const auto guard = busy("turning a value into text");
  const double plain = toPlain(id, value);
  std::array<char, CLAP_NAME_SIZE> text{};
  if (params_->value_to_text && params_->value_to_text(callbacks_.plugin, raw(id), plain, text.data(), text.size())) {
    return textIn(text);
  }
  return formatNumber(plain, 7);
}

std::optional<Normalized> ClapPlugin::fromText(ParamId id, const std::string& text) {
  const auto guard = busy("turning text into a value");
  double plain = 0;
  if (!params_->text_to_value || !params_->text_to_value(callbacks_.plugin, raw(id), text.c_str(), &plain)) return {};
  return fromPlain(id, plain);
}

Normalized ClapPlugin::value(ParamId id) {
  const auto guard = busy("reporting a value");
  if (double plain = 0; params_->get_value(callbacks_.plugin, raw(id), &plain)) return fromPlain(id, plain);
  const Parameter* parameter = find(id);
  return parameter ? parameter->initial : Normalized{};
}

void ClapPlugin::flush(std::span<const Mailbox::Setting> settings) {
  if (!params_ || !params_->flush) return;
  const auto guard = busy("flushing its parameters");
  InputEvents in(ranges_, callbacks_.cookiesAreStale, settings.size());
  const OutputEvents out(ranges_, mailbox(), true);
  for (const auto& setting : settings) in.add(setting);
  params_->flush(callbacks_.plugin, in.list(), out.list());
}

// A value that is flushed goes through a block as well: only there is it sure to reach the sound.
void ClapPlugin::setValue(ParamId id, Normalized value) {
  const Mailbox::Setting setting{id, value};
  if (!callbacks_.isActive) flush({&setting, 1});
  mailbox().post(setting);
  noteValue(id, value);
}

Buses ClapPlugin::buses() {
  const auto guard = busy("listing its ports");
  if (!callbacks_.isActive) buses_ = busesOf(callbacks_);
  return buses_;
}

bool ClapPlugin::needsRealTime() {
  const auto guard = busy("saying whether it needs real time");
  const auto* render = callbacks_.extension<PluginRender>(renderId);
  return render && render->needsRealtime && render->needsRealtime(callbacks_.plugin);
}

NoteInput ClapPlugin::noteInput() {
  const auto guard = busy("listing its ports");
  if (callbacks_.isActive) return noteInput_;
  noteDialects_ = noteDialectsOf(callbacks_);
  return noteInput_ = noteInputOf(noteDialects_);
}

bool ClapPlugin::declinesMpe() { return noteInput().takesMidi && !(noteDialects_ & CLAP_NOTE_DIALECT_MIDI_MPE); }

bool ClapPlugin::hasNoteOutput() {
  const auto guard = busy("listing its ports");
  const auto* ports = callbacks_.extension<clap_plugin_note_ports_t>(CLAP_EXT_NOTE_PORTS);
  if (!callbacks_.isActive) hasNoteOutput_ = ports && ports->count(callbacks_.plugin, false) > 0;
  return hasNoteOutput_;
}

std::optional<State> ClapPlugin::saveState() {
  const auto guard = busy("saving its state");
  const auto* extension = callbacks_.extension<clap_plugin_state_t>(CLAP_EXT_STATE);
  std::pair sink(State(), callbacks_.mostBytesAtOnce);
  const clap_ostream_t stream{&sink, [](const clap_ostream_t* self, const void* bytes, std::uint64_t size) {
                                auto& [state, most] = *static_cast<decltype(sink)*>(self->ctx);
                                state.main.append(static_cast<const char*>(bytes), std::min(size, most));
                                return static_cast<std::int64_t>(std::min(size, most));
                              }};
  if (!extension || !extension->save(callbacks_.plugin, &stream)) return {};
  return std::move(sink.first);
}

bool ClapPlugin::loadState(const State& state) {
  const auto guard = busy("loading a state");
  noteNewState();
  const auto* extension = callbacks_.extension<clap_plugin_state_t>(CLAP_EXT_STATE);
  std::pair source(std::string_view(state.main), callbacks_.mostBytesAtOnce);
  const clap_istream_t stream{&source, [](const clap_istream_t* self, void* bytes, std::uint64_t size) {
                                auto& [left, most] = *static_cast<decltype(source)*>(self->ctx);
                                const auto count = left.copy(static_cast<char*>(bytes), std::min(size, most));
                                left.remove_prefix(count);
                                return static_cast<std::int64_t>(count);
                              }};
  return extension && extension->load(callbacks_.plugin, &stream);
}

std::unique_ptr<Editor> ClapPlugin::createEditor() { return clap::createEditor(callbacks_); }

void ClapPlugin::serve() {
  if (callbacks_.gui.open.exchange(false)) listener.editorRequested();
  if (mailbox().take(Change::callback)) {
    const auto guard = busy("working on the main thread");
    callbacks_.plugin->on_main_thread(callbacks_.plugin);
  }
  // While it is active, its next block is the answer.
  if (mailbox().take(Change::flush) && !callbacks_.isActive) flush({});
}

std::unique_ptr<trimpot::Processor> ClapPlugin::activate(const Setup& setup) {
  const auto guard = busy("activating");
  noteRate(setup.rate);
  serve();
  if (const auto* render = callbacks_.extension<PluginRender>(renderId)) {
    render->set(callbacks_.plugin, setup.offline ? RenderMode::offline : RenderMode::realtime);
  }
  portChoice_.fit(callbacks_, setup);
  const Buses ports = buses();
  noteInput();
  hasNoteOutput();
  if (!callbacks_.plugin->activate(callbacks_.plugin, setup.rate, 1, static_cast<std::uint32_t>(setup.maxFrames))) {
    fail<Code::refused>("{} refused to activate at {} Hz with blocks of {}. Try another {} or {}", info().name,
                        setup.rate, setup.maxFrames, option("rate"), option("block"));
  }
  if (mailbox().take(Change::parameters) || callbacks_.cookiesAreStale) refreshParameters();
  mailbox().take(Change::restart);  // Whatever it asked for until now, it has just had.
  callbacks_.isActive = true;
  return std::make_unique<clap::Processor>(callbacks_, ports, ranges_, setup);
}

}  // namespace trimpot::clap
