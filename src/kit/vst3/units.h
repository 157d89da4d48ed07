#pragma once

#include "kit/vst3/shared.h"
#include "sdk/vst3_text.h"

namespace trimpot::kit {

/// Groups as a tree of units, and patches as the program list of their parameter's unit. All is [main].
class Vst3Units final : public Part<vst::IUnitInfo> {
 public:
  using Part::Part;

  int32 getUnitCount() override { return paths().size(); }

  tresult getUnitInfo(int32 index, vst::UnitInfo& info) override {
    if (!hasIndex(paths(), index)) return kInvalidArgument;
    const std::string_view path = paths()[index];
    const auto cut = path.rfind('/');
    const auto parent = cut == std::string_view::npos ? "" : path.substr(0, cut);
    info = {.id = unitIdOf(path),
            .parentUnitId = path.empty() ? vst::kNoParentUnitId : unitIdOf(parent),
            .programListId = program() && program()->info.group == path ? listId() : vst::kNoProgramListId};
    vst3::toUtf16(path.empty() ? "Root" : path.substr(cut + 1), info.name);
    return kResultOk;
  }

  int32 getProgramListCount() override { return program() ? 1 : 0; }

  tresult getProgramListInfo(int32 index, vst::ProgramListInfo& info) override {
    if (index != 0 || !program()) return kInvalidArgument;
    info = {.id = listId(), .programCount = program()->scale.steps() + 1};
    vst3::toUtf16(program()->info.name, info.name);
    return kResultOk;
  }

  tresult getProgramName(vst::ProgramListID list, int32 index, vst::String128 name) override {
    if (!program() || list != listId() || !hasIndex(program()->patches, index)) return kInvalidArgument;
    vst3::toUtf16(program()->patches[index].name, {name, 128});
    return kResultOk;
  }

  tresult getUnitByBus(vst::MediaType type, vst::BusDirection direction, int32 bus, int32, vst::UnitID& unit) override {
    if (type != vst::kEvent || direction != vst::kInput || bus != 0 || !program()) return kResultFalse;
    unit = unitIdOf(program()->info.group);
    return kResultOk;
  }

  vst::UnitID getSelectedUnit() override { return selected_; }
  tresult selectUnit(vst::UnitID unit) override {
    selected_ = unit;
    return kResultOk;
  }

  tresult getProgramInfo(vst::ProgramListID, int32, vst::CString, vst::String128) override { return kResultFalse; }
  tresult hasProgramPitchNames(vst::ProgramListID, int32) override { return kResultFalse; }
  tresult getProgramPitchName(vst::ProgramListID, int32, int16, vst::String128) override { return kResultFalse; }
  tresult setUnitProgramData(int32, int32, sb::IBStream*) override { return kResultFalse; }

 private:
  const Slot* program() const { return instance_.registry.program(); }
  vst::ProgramListID listId() const { return static_cast<vst::ProgramListID>(program()->info.id); }

  // Every group and all above it, parents first.
  const std::vector<std::string>& paths() {
    if (!paths_.empty() && generation_ == instance_.registry.generation()) return paths_;
    generation_ = instance_.registry.generation();
    paths_.assign(1, "");
    for (const auto* slot : instance_.registry.all()) {
      const auto& group = slot->info.group;
      for (std::size_t end = 1; end <= group.size(); ++end) {
        if (end < group.size() && group[end] != '/') continue;
        if (std::ranges::count(paths_, group.substr(0, end)) == 0) paths_.push_back(group.substr(0, end));
      }
    }
    return paths_;
  }

  std::vector<std::string> paths_;
  unsigned generation_ = 0;
  vst::UnitID selected_ = vst::kRootUnitId;
};

}  // namespace trimpot::kit
