#pragma once

#include "kit/vst3/view.h"
#include "trimpot/kit/editor.h"

namespace trimpot::kit {

/// Parameters as a VST3 host reads and edits them. All is [main].
class Vst3Controller final : public Part<vst::IEditController, vst::IEditController2, vst::IEditControllerHostEditing,
                                         vst::IMidiMapping, vst::IMidiLearn> {
 public:
  Vst3Controller(sb::FUnknown& whole, Vst3Link& link) : Part(whole, link.instance), link_(link) {}

  // The component is the same object, and has all the state.
  tresult initialize(sb::FUnknown*) override { return kResultOk; }
  tresult terminate() override { return kResultOk; }
  tresult setComponentState(sb::IBStream*) override { return kResultOk; }
  tresult setState(sb::IBStream*) override { return kResultOk; }
  tresult getState(sb::IBStream*) override { return kResultOk; }

  tresult setComponentHandler(vst::IComponentHandler* handler) override {
    link_.setHandler(handler);
    return kResultOk;
  }

  int32 getParameterCount() override { return instance_.registry.all().size() + standIns().controllers().size(); }

  tresult getParameterInfo(int32 index, vst::ParameterInfo& info) override {
    if (!hasIndex(instance_.registry.all(), index)) return describeStandIn(index, info);
    const auto& slot = *instance_.registry.all()[index];
    info = {.id = slot.info.id,
            .stepCount = slot.scale.steps(),
            .defaultNormalizedValue = slot.scale.toNormalized(slot.initial),
            .unitId = unitIdOf(slot.info.group),
            .flags = flagsOf(slot)};
    vst3::toUtf16(slot.info.name, info.title);
    vst3::toUtf16(slot.info.shortName, info.shortTitle);
    vst3::toUtf16(slot.info.unit, info.units);
    return kResultOk;
  }

  tresult getParamStringByValue(vst::ParamID id, double normalized, vst::String128 text) override {
    const auto* slot = instance_.registry.find(id);
    if (!slot && isStandIn(id)) vst3::toUtf16(std::to_string(std::lround(normalized * 127)), {text, 128});
    if (!slot) return isStandIn(id) ? kResultOk : kInvalidArgument;
    return resultOf(guarded(instance_.entry,
                            [&] { vst3::toUtf16(slot->toText(slot->scale.fromNormalized(normalized)), {text, 128}); }));
  }

  tresult getParamValueByString(vst::ParamID id, vst::TChar* text, double& normalized) override {
    const auto* slot = instance_.registry.find(id);
    if (!slot || !text) return kInvalidArgument;
    std::optional<double> position;
    guarded(instance_.entry, [&] { position = slot->fromText(vst3::toUtf8(vst3::WideView(text))); });
    if (position) normalized = slot->scale.toNormalized(*position);
    return resultOf(position.has_value());
  }

  double normalizedParamToPlain(vst::ParamID id, double normalized) override {
    const auto* slot = instance_.registry.find(id);
    return slot ? slot->scale.toPlain(slot->scale.fromNormalized(normalized)) : normalized;
  }

  double plainParamToNormalized(vst::ParamID id, double plain) override {
    const auto* slot = instance_.registry.find(id);
    return slot ? slot->scale.toNormalized(slot->scale.fromPlain(plain)) : plain;
  }

  double getParamNormalized(vst::ParamID id) override {
    const auto* slot = instance_.registry.find(id);
    return slot ? slot->normalized() : isStandIn(id) ? Vst3StandIns::resting / 127.0 : 0;
  }

  tresult setParamNormalized(vst::ParamID id, double normalized) override {
    auto* slot = instance_.registry.find(id);
    if (!slot) return isStandIn(id) ? kResultOk : kInvalidArgument;
    instance_.showHostValue(*slot, slot->scale.fromNormalized(normalized));
    link_.idle();
    return kResultOk;
  }

  sb::IPlugView* createView(sb::FIDString name) override {
    if (!name || std::string_view(name) != vst::ViewType::kEditor) return nullptr;
    auto editor = EditorWindow::of(instance_);
    return editor ? vst3::make<Vst3View>(whole_, link_, std::move(editor)).take() : nullptr;
  }

  tresult setKnobMode(vst::KnobMode mode) override {
    if (mode < vst::kCircularMode || mode > vst::kLinearMode || !hasKitsEditor()) return kResultFalse;
    instance_.knobMode = static_cast<KnobMode>(mode);
    return kResultOk;
  }
  tresult openHelp(sb::TBool onlyCheck) override { return open(Sheet::help, onlyCheck); }
  tresult openAboutBox(sb::TBool onlyCheck) override { return open(Sheet::about, onlyCheck); }

  tresult beginEditFromHost(vst::ParamID id) override { return countHostEdit(id, 1); }
  tresult endEditFromHost(vst::ParamID id) override { return countHostEdit(id, -1); }

  tresult getMidiControllerAssignment(int32 bus, int16, vst::CtrlNumber controller, vst::ParamID& id) override {
    const auto* slot = instance_.registry.find(instance_.midiMap.target(controller));
    if (bus != 0 || (!slot && std::ranges::count(standIns().controllers(), controller) == 0)) return kResultFalse;
    id = slot ? slot->info.id : Vst3StandIns::idOf(controller);
    return kResultOk;
  }

  tresult onLiveMIDIControllerInput(int32, int16, vst::CtrlNumber controller) override {
    if (!instance_.midiMap.teach(controller)) return kResultFalse;
    instance_.announce(news::midiMap | news::dirty);
    return kResultOk;
  }

 private:
  static int32 flagsOf(const Slot& slot) {
    using Flag = vst::ParameterInfo;
    const auto when = [](bool condition, int32 flag) { return condition ? flag : 0; };
    return when(slot.isAutomatable() && !slot.info.hidden, Flag::kCanAutomate) |
           when(slot.isMeter() || slot.info.hidden, Flag::kIsReadOnly) | when(slot.info.hidden, Flag::kIsHidden) |
           when(slot.scale.isPeriodic(), Flag::kIsWrapAround) | when(slot.isList(), Flag::kIsList) |
           when(slot.kind == Slot::Kind::program, Flag::kIsProgramChange) |
           when(slot.kind == Slot::Kind::bypass, Flag::kIsBypass);
  }

  const Vst3StandIns& standIns() const { return link_.processor.standIns; }
  bool isStandIn(vst::ParamID id) const { return standIns().controllerOf(id).has_value(); }

  // They follow the plugin's own parameters.
  tresult describeStandIn(int32 index, vst::ParameterInfo& info) const {
    index -= static_cast<int32>(instance_.registry.all().size());
    if (!hasIndex(standIns().controllers(), index)) return kInvalidArgument;
    const int controller = standIns().controllers()[index];
    info = {.id = Vst3StandIns::idOf(controller),
            .stepCount = 127,
            .defaultNormalizedValue = Vst3StandIns::resting / 127.0,
            .unitId = vst::kRootUnitId,
            .flags = vst::ParameterInfo::kIsHidden | vst::ParameterInfo::kIsReadOnly};
    vst3::toUtf16("MIDI CC " + std::to_string(controller), info.title);
    return kResultOk;
  }

  // Only that one has knob modes, help and about.
  bool hasKitsEditor() {
    if (!hasKitsEditor_ && instance_.entry.createEditor)
      guarded(instance_.entry, [&] { hasKitsEditor_ = !instance_.plugin().makeEditor(); });
    return hasKitsEditor_.value_or(false);
  }

  tresult open(Sheet sheet, bool onlyCheck) {
    if (onlyCheck || !hasKitsEditor()) return resultOf(hasKitsEditor());
    instance_.sheet = sheet;
    link_.requestEditor();
    return kResultOk;
  }

  tresult countHostEdit(vst::ParamID id, int change) {
    auto* slot = instance_.registry.find(id);
    if (!slot) return kInvalidArgument;
    slot->hostEdits = std::max(slot->hostEdits + change, 0);
    if (slot->hostEdits == 0) instance_.announce(news::watched);
    return kResultOk;
  }

  Vst3Link& link_;
  std::optional<bool> hasKitsEditor_;
};

}  // namespace trimpot::kit
