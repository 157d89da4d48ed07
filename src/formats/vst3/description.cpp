#include "formats/vst3/description.h"

#include <cmath>
#include <map>
#include <unordered_set>

#include "base/text.h"
#include "formats/program_names.h"
#include "plugin/labels.h"
#include "sdk/vst3_text.h"

namespace trimpot::vst3 {
namespace {

using Info = vst::ParameterInfo;
using Units = std::map<vst::UnitID, vst::UnitInfo>;

std::string nameIn(std::span<const sb::char16> buffer) { return std::string(trim(toUtf8(buffer))); }

template <class Visit>
void forEachParameter(Instance& instance, Visit visit) {
  const auto count = instance.controller ? instance.controller->getParameterCount() : 0;
  for (sb::int32 i = 0; i < count; ++i) {
    if (Info info{}; instance.controller->getParameterInfo(i, info) == sb::kResultOk) visit(info);
  }
}

Units unitsOf(Instance& instance) {
  Units units;
  const auto source = query<vst::IUnitInfo>(instance.controller);
  for (sb::int32 i = 0, count = source ? source->getUnitCount() : 0; i < count; ++i) {
    if (vst::UnitInfo unit{}; source->getUnitInfo(i, unit) == sb::kResultOk) units.emplace(unit.id, unit);
  }
  return units;
}

std::string groupOf(vst::UnitID id, const Units& units) {
  std::string group;
  // Counted, since parents may form a ring.
  for (std::size_t depth = 0; id != vst::kRootUnitId && depth < units.size(); ++depth) {
    const auto unit = units.find(id);
    if (unit == units.end()) break;
    group = nameIn(unit->second.name) + (group.empty() ? "" : "/") + group;
    id = unit->second.parentUnitId;
  }
  return group;
}

ParameterFlags flagsOf(const Info& info) {
  const auto has = [&](sb::int32 flag) { return (info.flags & flag) != 0; };
  return {.automatable = has(Info::kCanAutomate),
          .readOnly = has(Info::kIsReadOnly),
          .hidden = has(Info::kIsHidden),
          .bypass = has(Info::kIsBypass),
          .list = has(Info::kIsList),
          .periodic = has(Info::kIsWrapAround),
          .program = has(Info::kIsProgramChange)};
}

void readExpressions(Instance& instance, NoteInput& input) {
  const auto source = query<vst::INoteExpressionController>(instance.controller);
  for (sb::int32 i = 0, count = source ? source->getNoteExpressionCount(0, 0) : 0; i < count; ++i) {
    vst::NoteExpressionTypeInfo info{};
    if (source->getNoteExpressionInfo(0, 0, i, info) != sb::kResultOk) continue;
    if (info.typeId == vst::kTextTypeID || info.typeId == vst::kPhonemeTypeID) continue;
    const auto kind = info.typeId <= vst::kBrightnessTypeID ? static_cast<NoteExpression::Kind>(info.typeId)
                                                            : NoteExpression::Kind::custom;
    const bool hasRange = info.valueDesc.minimum < info.valueDesc.maximum;
    input.expressions.push_back({info.typeId, kind, nameIn(info.title), hasRange ? info.valueDesc.minimum : 0,
                                 hasRange ? info.valueDesc.maximum : 1});
  }

  const auto physical = query<vst::INoteExpressionPhysicalUIMapping>(instance.controller);
  // Filled in beforehand, since plugins skip what they do not map.
  std::array<vst::PhysicalUIMap, 3> map{{{vst::kPUIXMovement, vst::kInvalidTypeID},
                                         {vst::kPUIYMovement, vst::kInvalidTypeID},
                                         {vst::kPUIPressure, vst::kInvalidTypeID}}};
  vst::PhysicalUIMapList list{map.size(), map.data()};
  if (!physical || physical->getPhysicalUIMapping(0, 0, list) != sb::kResultOk) return;
  for (std::size_t i = 0; i < map.size(); ++i) {
    if (map[i].noteExpressionTypeID != vst::kInvalidTypeID) input.physical[i] = map[i].noteExpressionTypeID;
  }
}

void readMappings(Instance& instance, NoteInput& input) {
  std::map<vst::UnitID, Info> programs;
  std::unordered_set<ParamId> hidden;
  forEachParameter(instance, [&](const Info& info) {
    if (info.flags & Info::kIsHidden) hidden.insert(ParamId{info.id});
    if ((info.flags & Info::kIsProgramChange) && info.stepCount > 0) programs.emplace(info.unitId, info);
  });
  const auto mapping = query<vst::IMidiMapping>(instance.controller);
  const auto units = query<vst::IUnitInfo>(instance.controller);
  for (sb::int16 channel = 0; channel < 16; ++channel) {
    for (vst::CtrlNumber number = 0; mapping && number <= MidiMapping::bend; ++number) {
      vst::ParamID id = vst::kNoParamId;
      if (mapping->getMidiControllerAssignment(0, channel, number, id) == sb::kResultOk && id != vst::kNoParamId) {
        input.mappings.push_back({channel, number, ParamId{id}});
      }
    }
    vst::UnitID unit = vst::kRootUnitId;
    const bool hasUnit = units && units->getUnitByBus(vst::kEvent, vst::kInput, 0, channel, unit) == sb::kResultOk;
    auto program = programs.find(hasUnit ? unit : vst::kRootUnitId);
    if (program == programs.end() && !hasUnit && programs.size() == 1) program = programs.begin();
    if (program == programs.end()) continue;
    input.mappings.push_back({channel, MidiMapping::program, ParamId{program->second.id}, program->second.stepCount});
  }
  // A real parameter keeps one value a sample, and is shared by all channels, so an RPN would arrive in pieces. Without
  // these mappings, a bend's range and a reset are spelt out in notes' tunings and in values, which is exact.
  if (input.hasStandIns()) return;
  std::erase_if(input.mappings, [&](const MidiMapping& mapping) {
    constexpr std::array ofRpnAndReset{6, 38, 98, 99, 100, 101, 121};
    return hidden.contains(mapping.parameter) && std::ranges::count(ofRpnAndReset, mapping.number) > 0;
  });
}

// Such as "Piano|E. Piano", which becomes two folders.
std::string categoryOf(vst::IUnitInfo& source, vst::ProgramListID list, int index) {
  vst::String128 text{};
  if (source.getProgramInfo(list, index, "MusicalInstrument", text) != sb::kResultOk) return {};
  auto category = nameIn(text);
  std::ranges::replace(category, '|', '/');
  return category;
}

}  // namespace

std::vector<Parameter> parametersOf(Instance& instance) {
  const auto units = unitsOf(instance);
  std::vector<Parameter> parameters;
  forEachParameter(instance, [&](const Info& info) {
    parameters.push_back({.id = ParamId{info.id},
                          .name = nameIn(info.title),
                          .shortName = nameIn(info.shortTitle),
                          .group = groupOf(info.unitId, units),
                          .units = nameIn(info.units),
                          .steps = std::max(info.stepCount, 0),
                          .initial = {info.defaultNormalizedValue},
                          .flags = flagsOf(info)});
  });
  return parameters;
}

NoteInput noteInputOf(Instance& instance) {
  NoteInput input;
  readMappings(instance, input);
  vst::BusInfo bus{};
  if (instance.component->getBusCount(vst::kEvent, vst::kInput) < 1) return input;
  input.takesNotes = input.takesSysex = true;
  if (instance.component->getBusInfo(vst::kEvent, vst::kInput, 0, bus) == sb::kResultOk) {
    input.channels = std::clamp(bus.channelCount, 1, 16);
  }
  readExpressions(instance, input);
  return input;
}

std::vector<Program> programsOf(Instance& instance, Plugin& plugin) {
  const auto source = query<vst::IUnitInfo>(instance.controller);
  const auto units = unitsOf(instance);
  std::vector<Program> programs;
  forEachParameter(instance, [&](const Info& info) {
    if (!(info.flags & Info::kIsProgramChange) || info.stepCount >= mostChoices) return;
    const auto unit = units.find(info.unitId);
    const auto list = unit == units.end() ? vst::kNoProgramListId : unit->second.programListId;
    for (int i = 0; i <= info.stepCount; ++i) {
      const Normalized value{1.0 * i / std::max(info.stepCount, 1)};
      vst::String128 name{};
      const bool isListed = list != vst::kNoProgramListId && source->getProgramName(list, i, name) == sb::kResultOk;
      const ParamId id{info.id};
      const auto ownName = isListed ? nameIn(name) : std::string(trim(plugin.toText(id, value)));
      const auto category = isListed ? categoryOf(*source, list, i) : "";
      programs.push_back({.name = inFolder(category, ownName), .parameter = id, .value = value, .ownName = ownName});
    }
  });
  numberRepeatedNames(programs);
  return programs;
}

}  // namespace trimpot::vst3
