#include "formats/vst3/vst3_plugin.h"

#include <cmath>

#include "base/quantity.h"
#include "formats/vst3/buses.h"
#include "formats/vst3/compatibility.h"
#include "formats/vst3/description.h"
#include "formats/vst3/editor.h"
#include "formats/vst3/processor.h"
#include "formats/vst3/stream.h"
#include "formats/vst3/sysex_framing.h"
#include "sdk/vst3_text.h"

namespace trimpot::vst3 {

Vst3Plugin::Vst3Plugin(const PluginInfo& info, HostContext& context, sb::IPluginFactory& factory)
    : PluginWithLegacyText(info, context), factory_(factory) {
  const auto guard = busy("loading");
  instance_.emplace(factory, *this);
  refreshParameters();
  noteControllerValues();
  mailbox().take(~0U);
}

Vst3Plugin::~Vst3Plugin() {
  const auto guard = busy("unloading");
  instance_.reset();
}

std::vector<Parameter> Vst3Plugin::readParameters() { return parametersOf(*instance_); }

std::unique_ptr<PluginWithLegacyText> Vst3Plugin::createSpare() {
  return std::make_unique<Vst3Plugin>(info(), context(), factory_);
}

std::string Vst3Plugin::ownText(ParamId id, Normalized value) {
  const auto guard = busy("turning a value into text");
  vst::String128 text{};
  if (instance_->controller->getParamStringByValue(raw(id), value.value, text) == sb::kResultOk) return toUtf8(text);
  return formatNumber(toPlain(id, value), 7);
}

std::optional<Normalized> Vst3Plugin::fromText(ParamId id, const std::string& text) {
  const auto guard = busy("turning text into a value");
  vst::String128 wide{};
  toUtf16(text, wide);
  Normalized value;
  if (instance_->controller->getParamValueByString(raw(id), wide, value.value) != sb::kResultOk) return {};
  return value;
}

double Vst3Plugin::toPlain(ParamId id, Normalized value) {
  const auto guard = busy("converting a value");
  return instance_->controller->normalizedParamToPlain(raw(id), value.value);
}

Normalized Vst3Plugin::fromPlain(ParamId id, double plain) {
  const auto guard = busy("converting a value");
  return {instance_->controller->plainParamToNormalized(raw(id), plain)};
}

Normalized Vst3Plugin::value(ParamId id) {
  const auto guard = busy("reporting a value");
  return {instance_->controller->getParamNormalized(raw(id))};
}

void Vst3Plugin::tellController(ParamId id, Normalized value) {
  const auto guard = busy("taking a value");
  if (const auto known = controllerValues_.find(id); known != controllerValues_.end()) known->second = value.value;
  instance_->handler->beingSet = id;
  instance_->controller->setParamNormalized(raw(id), value.value);
  instance_->handler->beingSet.reset();
}

// A processor need not report the values that it moves by itself, but its state holds them.
void Vst3Plugin::refreshValues() {
  if (!instance_->controller) return;
  serve();
  const auto guard = busy("reporting its values");
  if (has(Quirk::refreshesOnEmptyState)) {
    instance_->controller->setComponentState(make<Stream>());
  } else if (instance_->isSplit()) {
    instance_->updateController();
  } else {
    return;
  }
  mailbox().take(Change::values);
  noteControllerValues();
  if (mirror_) mirror_->refresh(*this);
}

void Vst3Plugin::announceProgram(ParamId id, Normalized value) {
  tellController(id, value);
  if (!has(Quirk::refreshesOnEmptyState)) return;
  // Its controller may not know the program's values.
  const auto guard = busy("taking a program");
  instance_->controller->setComponentState(make<Stream>());
}

void Vst3Plugin::setValue(ParamId id, Normalized value) {
  const Parameter* parameter = find(id);
  if (!parameter) return;
  const auto guard = busy("taking a value");
  const auto& flags = parameter->flags;
  const bool isHelper = !flags.automatable && !flags.readOnly && !flags.hidden;
  const auto editing = isHelper ? query<vst::IEditControllerHostEditing>(instance_->controller) : nullptr;
  mailbox().post({id, value});
  if (editing) editing->beginEditFromHost(raw(id));
  tellController(id, value);
  if (editing) editing->endEditFromHost(raw(id));
  noteValue(id, value);
  // A program changes legacy parameters behind the controller's back. It reads them again when it is given a state.
  if (flags.program && hasLegacyParameters()) instance_->updateController();
}

Buses Vst3Plugin::buses() {
  const auto guard = busy("listing its buses");
  return busesOf(*instance_);
}

bool Vst3Plugin::readsOneValueABlock() const { return has(Quirk::readsOneValueABlock); }

bool Vst3Plugin::needsRealTime() { return info().category.find("OnlyRT") != std::string::npos; }

NoteInput Vst3Plugin::noteInput() {
  const auto guard = busy("listing its MIDI mappings");
  return noteInputOf(*instance_);
}

bool Vst3Plugin::hasNoteOutput() {
  const auto guard = busy("listing its buses");
  return instance_->component->getBusCount(vst::kEvent, vst::kOutput) > 0;
}

std::vector<Program> Vst3Plugin::programs() {
  const auto guard = busy("listing its programs");
  return programsOf(*instance_, *this);
}

bool Vst3Plugin::takesStatesOf(const std::string& id) {
  const auto guard = busy("listing the plugins that it replaces");
  return answersTo(id, info(), factory_);
}

std::optional<State> Vst3Plugin::saveState() {
  const auto guard = busy("saving its state");
  return instance_->saveState();
}

bool Vst3Plugin::loadState(const State& state) {
  const auto guard = busy("loading a state");
  noteNewState();
  noteControllerValues();
  UnseenLoad load{.savedBefore = saveState(), .values = controllerValues_};
  const bool isLoaded = instance_->loadState(state);
  noteControllerValues();  // The processor has these from the state itself.
  unseenLoad_.reset();
  mayBeStale_ = false;
  if (!isLoaded || controllerValues_.empty() || controllerValues_ != load.values) return isLoaded;
  load.state = state;
  load.savedAfter = saveState();
  unseenLoad_ = std::move(load);
  return true;
}

bool Vst3Plugin::reloadIfStale() {
  auto load = std::exchange(unseenLoad_, {});
  if (!load) return false;
  noteControllerValues();
  if (controllerValues_ != load->values) return false;
  const auto saved = saveState();
  if (saved == load->savedAfter || std::exchange(load->isRepeated, true)) {
    mayBeStale_ = saved != load->savedBefore;
    return false;
  }
  loadState(load->state);
  if (unseenLoad_) unseenLoad_ = std::move(load);
  return true;
}

std::unique_ptr<Editor> Vst3Plugin::createEditor() { return vst3::createEditor(*this, *instance_); }

void Vst3Plugin::noteControllerValues() {
  for (const auto& parameter : parameters()) {
    if (!parameter.flags.readOnly && !parameter.flags.program)
      controllerValues_[parameter.id] = value(parameter.id).value;
  }
}

// A controller that moves values by itself, as for a program, has no other way to tell its processor. Values that it
// has not moved are left alone, since the processor's may be newer.
void Vst3Plugin::forwardControllerValues() {
  constexpr double rounding = 1e-6;
  for (const auto& parameter : parameters()) {
    const auto known = controllerValues_.find(parameter.id);
    if (known == controllerValues_.end()) continue;
    const Normalized held = value(parameter.id);
    if (std::abs(std::exchange(known->second, held.value) - held.value) > rounding)
      mailbox().post({parameter.id, held});
  }
}

void Vst3Plugin::serve() {
  mailbox().take(Change::callback);
  instance_->handler->serve();
  if (mirror_) {
    mirror_->forEachUnseen([&](ParamId id, Normalized value) {
      tellController(id, value);
      listener.followed(id, value);
    });
  }
  if (mailbox().requests() & Change::values) {
    forwardControllerValues();
    if (mirror_) mirror_->refresh(*this);
  }
  needsReload_ = needsReload_ || (mailbox().requests() & Change::reload);
}

void Vst3Plugin::reload(vst::ProcessSetup setup) {
  const auto guard = busy("reloading");
  listener.reloading();
  const auto state = saveState();
  std::vector<Mailbox::Setting> values;
  for (const auto& parameter : parameters()) {
    if (!state && !parameter.flags.readOnly) values.push_back({parameter.id, value(parameter.id)});
  }
  instance_.reset();
  instance_.emplace(factory_, *this);
  instance_->processor->setupProcessing(setup);  // Some cannot take a state before they know the rate.
  if (state && !loadState(*state)) fail<Code::refused>("{} refused its own state, while reloading", info().name);
  refreshParameters();
  noteControllerValues();
  for (const auto& setting : values) setValue(setting.id, setting.value);
}

std::unique_ptr<trimpot::Processor> Vst3Plugin::activate(const Setup& setup) {
  const auto guard = busy("activating");
  noteRate(setup.rate);
  serve();
  vst::ProcessSetup wanted{setup.offline ? vst::kOffline : vst::kRealtime, instance_->sampleSize, setup.maxFrames,
                           1.0 * setup.rate};
  if (std::exchange(needsReload_, false)) reload(wanted);
  auto& instance = *instance_;
  arrangeBuses(instance, setup);

  // Every field of the context is filled in anyway, and no block is prefetched, but plugins expect to be asked.
  if (const auto needs = query<vst::IProcessContextRequirements>(instance.processor))
    needs->getProcessContextRequirements();
  if (const auto prefetch = query<vst::IPrefetchableSupport>(instance.processor)) {
    vst::PrefetchableSupport support = vst::kIsNeverPrefetchable;
    prefetch->getPrefetchableSupport(support);
  }
  instance.processor->canProcessSampleSize(vst::kSample32);
  const auto isRefusal = [](sb::tresult result) { return result != sb::kResultOk && result != sb::kNotImplemented; };
  if (isRefusal(instance.processor->setupProcessing(wanted)) || isRefusal(instance.component->setActive(true))) {
    fail<Code::refused>("{} refused to activate at {} Hz with blocks of {}. Try another {} or {}", info().name,
                        setup.rate, setup.maxFrames, option("rate"), option("block"));
  }
  if (mailbox().take(Change::parameters)) refreshParameters();
  mailbox().take(Change::restart | Change::reload);  // Whatever it asked for until now, it has just had.
  mirror_.emplace(*this);
  auto processor = std::make_unique<vst3::Processor>(*this, instance, *mirror_, setup);
  if (framesSysexItself(*this, factory_)) processor->sendBareSysex();
  return processor;
}

}  // namespace trimpot::vst3
