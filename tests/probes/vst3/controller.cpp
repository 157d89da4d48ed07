// What a probe's controller tells about parameters, units, programs and notes.
#include <algorithm>
#include <cmath>

#include "probes/vst3/base.h"
#include "sdk/vst3_text.h"

namespace trimpot::probes {
namespace {

using Info = vst::ParameterInfo;
constexpr std::size_t textSize = 128;

bool isHelper(const Parameter& parameter) { return !(parameter.flags & (automatable | readOnly | hidden)); }

std::string parentOf(const std::string& group) {
  const auto slash = group.rfind('/');
  return slash == std::string::npos ? "" : group.substr(0, slash);
}

}  // namespace

Parameter* Vst3Probe::controlled(const char* call, vst::ParamID id) {
  expect(initialized_ && onMainThread(), call, "on the main thread, while initialised");
  return find(id);
}

tresult Vst3Probe::getParameterInfo(int32 index, Info& info) {
  if (index < 0 || index >= getParameterCount()) return sb::kInvalidArgument;
  if (index == 0) trace("getParameterInfo");
  const Parameter& p = parameters[index];
  controlled("getParameterInfo", p.id);
  info = {.id = p.id,
          .stepCount = p.stepped ? static_cast<int32>(p.max - p.min) : 0,
          .defaultNormalizedValue = p.normalized(p.initial),
          .unitId = unitOf(p.group),
          .flags = static_cast<int32>(p.formatFlags)};
  vst3::toUtf16(p.name, info.title);
  vst3::toUtf16(p.units, info.units);
  if (p.flags & automatable) info.flags |= Info::kCanAutomate;
  if (p.flags & readOnly) info.flags |= Info::kIsReadOnly;
  if (p.flags & hidden) info.flags |= Info::kIsHidden;
  if (p.flags & periodic) info.flags |= Info::kIsWrapAround;
  if (p.flags & bypass) info.flags |= Info::kIsBypass;
  if (!p.choices.empty()) info.flags |= Info::kIsList;
  return kResultOk;
}

tresult Vst3Probe::getParamStringByValue(vst::ParamID id, double normalized, vst::String128 text) {
  const Parameter* parameter = controlled("getParamStringByValue", id);
  if (!parameter) return sb::kInvalidArgument;
  trace("to_text\tid=%u", id);
  expect(normalized >= 0 && normalized <= 1, "getParamStringByValue", "values are normalised");
  vst3::toUtf16(parameter->toText(parameter->plain(normalized)), {text, textSize});
  return kResultOk;
}

tresult Vst3Probe::getParamValueByString(vst::ParamID id, vst::TChar* text, double& normalized) {
  const Parameter* parameter = controlled("getParamValueByString", id);
  const auto plain = parameter ? parameter->fromText(vst3::toUtf8(vst3::WideView(text))) : std::nullopt;
  if (plain) normalized = parameter->normalized(*plain);
  return plain ? kResultOk : kResultFalse;
}

double Vst3Probe::normalizedParamToPlain(vst::ParamID id, double normalized) {
  const Parameter* parameter = controlled("normalizedParamToPlain", id);
  return parameter ? parameter->plain(normalized) : normalized;
}

double Vst3Probe::plainParamToNormalized(vst::ParamID id, double plain) {
  const Parameter* parameter = controlled("plainParamToNormalized", id);
  return parameter ? std::clamp(parameter->normalized(plain), 0.0, 1.0) : plain;
}

double Vst3Probe::getParamNormalized(vst::ParamID id) {
  const Parameter* parameter = controlled("getParamNormalized", id);
  if (parameter == parameters.data()) trace("get_value");
  return parameter ? parameter->normalized(parameter->shown) : 0;
}

tresult Vst3Probe::setParamNormalized(vst::ParamID id, double normalized) {
  Parameter* parameter = controlled("setParamNormalized", id);
  if (!parameter) return sb::kInvalidArgument;
  const double plain = parameter->plain(normalized);
  trace("setParamNormalized\tid=%u\tvalue=%.17g", id, plain);
  expect(!isHelper(*parameter) || hostEdit_ == id, "setParamNormalized", "a helper parameter's edit is bracketed");
  if (std::abs(std::exchange(parameter->shown, plain) - plain) > 1e-9 && changed) changed(*parameter, plain);
  return kResultOk;
}

tresult Vst3Probe::beginEditFromHost(vst::ParamID id) {
  const Parameter* parameter = controlled("beginEditFromHost", id);
  trace("beginEditFromHost\tid=%u", id);
  expect(parameter && isHelper(*parameter) && !hostEdit_, "beginEditFromHost", "once, and for helper parameters");
  hostEdit_ = id;
  return kResultOk;
}

tresult Vst3Probe::endEditFromHost(vst::ParamID id) {
  trace("endEditFromHost\tid=%u", id);
  expect(std::exchange(hostEdit_, std::nullopt) == id, "endEditFromHost", "it ends an edit that began");
  return kResultOk;
}

tresult Vst3Probe::getMidiControllerAssignment(int32 bus, int16 channel, vst::CtrlNumber number, vst::ParamID& id) {
  expect(onMainThread(), "getMidiControllerAssignment", "on the main thread");
  const auto found = controllers.find({channel, number});
  if (bus != 0 || found == controllers.end()) return kResultFalse;
  id = found->second;
  return kResultOk;
}

// Like Steinberg's examples, a probe describes its expressions for the first channel only.
int32 Vst3Probe::getNoteExpressionCount(int32 bus, int16 channel) {
  expect(onMainThread(), "getNoteExpressionCount", "on the main thread");
  return bus == 0 && channel == 0 ? expressions.size() : 0;
}

tresult Vst3Probe::getNoteExpressionInfo(int32 bus, int16 channel, int32 index, vst::NoteExpressionTypeInfo& info) {
  if (index < 0 || index >= getNoteExpressionCount(bus, channel)) return sb::kInvalidArgument;
  const Expression& expression = expressions[index];
  info = {.typeId = expression.type,
          .unitId = -1,
          .valueDesc = {(expression.min + expression.max) / 2, expression.min, expression.max, 0}};
  vst3::toUtf16(expression.title, info.title);
  return kResultOk;
}

tresult Vst3Probe::getPhysicalUIMapping(int32 bus, int16 channel, vst::PhysicalUIMapList& list) {
  expect(onMainThread(), "getPhysicalUIMapping", "on the main thread");
  if (bus != 0 || channel != 0) return kResultFalse;
  for (auto& entry : std::span(list.map, list.count)) {
    const auto found = physicalMapping.find(entry.physicalUITypeID);
    if (found != physicalMapping.end()) entry.noteExpressionTypeID = found->second;
  }
  return kResultOk;
}

// Children come before their parents, which nothing forbids.
const std::vector<std::string>& Vst3Probe::units() {
  if (!units_.empty()) return units_;
  units_ = {""};
  for (const Parameter& parameter : parameters) {
    for (auto group = parameter.group; std::ranges::count(units_, group) == 0; group = parentOf(group)) {
      units_.push_back(group);
    }
  }
  return units_;
}

// Ids differ from indices, so that a host cannot mix them up unnoticed.
vst::UnitID Vst3Probe::unitOf(const std::string& group) {
  const auto& all = units();
  return 100 * (std::ranges::find(all, group) - all.begin());
}

std::vector<const Parameter*> Vst3Probe::programLists() const {
  std::vector<const Parameter*> lists;
  for (const Parameter& parameter : parameters) {
    if (parameter.formatFlags & Info::kIsProgramChange) lists.push_back(&parameter);
  }
  return lists;
}

tresult Vst3Probe::getUnitInfo(int32 index, vst::UnitInfo& info) {
  if (index < 0 || index >= getUnitCount()) return sb::kInvalidArgument;
  const std::string& group = units()[index];
  info = {unitOf(group), index == 0 ? vst::kNoParentUnitId : unitOf(parentOf(group)), {}, vst::kNoProgramListId};
  vst3::toUtf16(index == 0 ? "Root" : group.substr(group.rfind('/') + 1), info.name);
  for (const Parameter* list : programLists()) {
    if (list->group == group) info.programListId = list->id;
  }
  return kResultOk;
}

tresult Vst3Probe::getProgramListInfo(int32 index, vst::ProgramListInfo& info) {
  if (index < 0 || index >= getProgramListCount()) return sb::kInvalidArgument;
  const Parameter& list = *programLists()[index];
  info = {static_cast<int32>(list.id), {}, static_cast<int32>(list.choices.size())};
  vst3::toUtf16(list.name, info.name);
  return kResultOk;
}

tresult Vst3Probe::getProgramName(vst::ProgramListID list, int32 index, vst::String128 text) {
  const Parameter* parameter = controlled("getProgramName", list);
  if (!parameter || index < 0 || index >= std::ssize(parameter->choices)) return sb::kInvalidArgument;
  vst3::toUtf16(parameter->choices[index], {text, textSize});
  return kResultOk;
}

tresult Vst3Probe::getUnitByBus(vst::MediaType, vst::BusDirection, int32, int32 channel, vst::UnitID& unit) {
  const auto found = groupOfChannel.find(channel);
  if (found == groupOfChannel.end()) return kResultFalse;
  unit = unitOf(found->second);
  return kResultOk;
}

}  // namespace trimpot::probes
