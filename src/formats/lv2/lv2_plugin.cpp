#include "formats/lv2/lv2_plugin.h"

#include "base/table.h"
#include "formats/lv2/editor.h"
#include "formats/lv2/processor.h"
#include "platform/shared_object.h"

namespace trimpot::lv2 {

Lv2Plugin::Lv2Plugin(const PluginInfo& info, HostContext& context, const World& world, const LilvPlugin* description)
    : Plugin(info, context),
      world(world),
      description(description),
      ports(portsOf(world, description, urids)),
      controls(ports.controls),
      required_(listOf(lilv_plugin_get_required_features(description))),
      blockNeeds_(blockNeedsOf(world, description)),
      paths_(ports.files.size()) {
  if (const auto lacking = Features::lacking(required_); !lacking.empty()) {
    fail<Code::unsupported>("{} requires the LV2 feature {}, which trimpot lacks. Use another build of it", info.name,
                            joined(lacking));
  }
  const auto guard = busy("loading");
  const auto binary = pathOf(lilv_plugin_get_library_uri(description));
  if (binary.empty()) fail("{}: names no binary for {}. Install the plugin again", info.path, info.name);
  // This says why a library cannot be loaded, and keeps it mapped when lilv closes it.
  const SharedObject library(binary);
  refreshParameters();
  mailbox().take(~0U);
}

Lv2Plugin::~Lv2Plugin() {
  const auto guard = busy("unloading");
  instance_.reset();
}

std::string Lv2Plugin::toText(ParamId id, Normalized value) {
  const int index = controls.find(id);
  return index < 0 ? "" : controls.travel(index).toText(value);
}

std::optional<Normalized> Lv2Plugin::fromText(ParamId id, const std::string& text) {
  const int index = controls.find(id);
  return index < 0 ? std::nullopt : controls.travel(index).fromText(text);
}

double Lv2Plugin::toPlain(ParamId id, Normalized value) {
  const int index = controls.find(id);
  if (index < 0) return value.value;
  const double plain = controls.travel(index).toPlain(value);
  return ports.controls[index].declared.isEnabled ? 1 - plain : plain;
}

Normalized Lv2Plugin::fromPlain(ParamId id, double plain) {
  const int index = controls.find(id);
  if (index < 0) return {plain};
  return controls.travel(index).fromPlain(ports.controls[index].declared.isEnabled ? 1 - plain : plain);
}

Normalized Lv2Plugin::value(ParamId id) {
  const int index = controls.find(id);
  return index < 0 ? Normalized{} : controls.travel(index).fromPlain(controls.plain(index));
}

void Lv2Plugin::setValue(ParamId id, Normalized value) {
  const int index = controls.find(id);
  if (index < 0 || ports.controls[index].source != Control::Source::user) return;
  const double plain = controls.travel(index).toPlain(value);
  if (!isActive_) return controls.send(index, plain);
  controls.noteSet(index, plain);
  mailbox().post({id, value});
}

std::vector<FileParameter> Lv2Plugin::files() {
  std::vector<FileParameter> files;
  files.reserve(ports.files.size());
  for (const FileProperty& file : ports.files) files.push_back({file.name, file.symbol, paths_[files.size()]});
  return files;
}

void Lv2Plugin::setFile(const FileParameter& file, const std::string& path) {
  for (std::size_t i = 0; i < paths_.size(); ++i) {
    if (ports.files[i].symbol != file.symbol || ports.files[i].name != file.name) continue;
    unconfirmed_[i] = false;
    return sendMessage(MessageWriter(urids).setPath(ports.files[i].property, paths_[i] = path));
  }
}

void Lv2Plugin::sendMessage(const LV2_Atom& message) {
  if (ports.patchesIn < 0) return;
  if (!toPlugin.push({ports.atomsIn[ports.patchesIn].index, lv2_atom_total_size(&message), &message})) {
    news.lostMessages = true;
  }
}

std::unique_ptr<Editor> Lv2Plugin::createEditor() { return lv2::createEditor(*this); }

void Lv2Plugin::serve() {
  while (const auto message = fromPlugin.pop()) {
    if (editorHears) editorHears(*message);
    forEachProperty(urids, *static_cast<const LV2_Atom*>(message->bytes),
                    [&](LV2_URID property, const LV2_Atom& value) {
                      const auto file = std::ranges::find(ports.files, property, &FileProperty::property);
                      if (file == ports.files.end() || value.type != urids.types.Path) return;
                      const std::string_view bytes(reinterpret_cast<const char*>(&value + 1), value.size);
                      const auto path = bytes.substr(0, bytes.find('\0'));
                      const auto index = static_cast<std::size_t>(file - ports.files.begin());
                      if (path == paths_[index]) unconfirmed_.erase(index);
                      if (!unconfirmed_.contains(index)) paths_[index] = path;
                    });
  }
}

Instance& Lv2Plugin::instance() {
  if (!instance_) instantiate(blockNeeds_.conditionsFor(Conditions().rate, Conditions().maxFrames));
  return *instance_;
}

void Lv2Plugin::instantiate(const Conditions& conditions) {
  const auto guard = busy("loading");
  LoadedState kept;
  if (instance_) {
    listener.reloading();
    kept = parseState(saveProperties().text());
    instance_.reset();
  }
  instance_ = std::make_unique<Instance>(description, info().name, ports, urids, conditions,
                                         liberties.givesOnlyRequired ? &required_ : nullptr);
  if (controls.setRate(conditions.rate)) refreshParameters();
  const LilvNode* self = lilv_plugin_get_uri(description);
  if (world.object(self, LV2_STATE__state)) {
    if (const LoadedState initial{lilv_state_new_from_world(world.get(), &urids.map, self)})
      restoreProperties(*initial);
  }
  if (kept && !restoreProperties(*kept)) fail<Code::refused>("{} refused its own state, while reloading", info().name);
}

void Lv2Plugin::prepareFor(int rate, int maxFrames) {
  const Conditions conditions = blockNeeds_.conditionsFor(rate, maxFrames);
  if (!instance_ || instance_->conditions != conditions) instantiate(conditions);
}

std::unique_ptr<trimpot::Processor> Lv2Plugin::activate(const Setup& setup) {
  const auto guard = busy("activating");
  serve();
  prepareFor(setup.rate, setup.maxFrames);
  auto processor = std::make_unique<Processor>(*this, *instance_, setup);
  mailbox().take(Change::restart);
  isActive_ = true;
  return processor;
}

void Lv2Plugin::deactivate(bool isForLatency) {
  const auto guard = busy("deactivating");
  isActive_ = false;
  for (Mailbox::Setting setting; mailbox().receive(setting);) setValue(setting.id, setting.value);
  if (isForLatency) return;
  instance_->deactivate();
  warnOfLosses();
  confirmFiles();
}

void Lv2Plugin::warnOfLosses() {
  if (const int samples = news.earliest.exchange(0); samples > 0) {
    const int size = instance_->conditions.maxFrames;
    const bool canShrink = blockNeeds_.conditionsFor(instance_->conditions.rate, 1).maxFrames < size;
    context().warn(
        {Code::coarseTiming,
         say("{} needs blocks of one size, here {}, so changes were heard up to {} samples early. {}", info().name,
             size, samples,
             canShrink ? say("A smaller {} brings them closer", option("block")) : "It takes none smaller")});
  }
  if (news.lostMessages.exchange(false)) {
    context().warn({Code::eventsLost,
                    say("{} was sent more in one block than its port holds, and some was lost. Give a smaller {}",
                        info().name, option("block"))});
  }
}

}  // namespace trimpot::lv2
