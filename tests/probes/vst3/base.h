// A whole VST3 probe: a single component, or either half of a split one.
#pragma once

#include <map>
#include <optional>

#include "probes/vst3/component.h"

namespace trimpot::probes {

class Vst3Probe : public Vst3Component {
 public:
  enum class Role { single, component, controller };
  struct Expression {
    vst::NoteExpressionTypeID type;
    std::string title;
    double min = 0, max = 1;
  };

  Vst3Probe();
  ~Vst3Probe() override;
  static int instances();

  Role role = Role::single;
  sb::IPtr<vst3::IRunLoop> runLoop;  ///< From the factory's host context.

  // What a probe declares. An interface with nothing to tell is not offered.
  std::map<std::pair<int, int>, vst::ParamID> controllers;  ///< By channel and controller number.
  std::vector<Expression> expressions;
  std::map<vst::PhysicalUITypeID, vst::NoteExpressionTypeID> physicalMapping;
  std::map<int, std::string> groupOfChannel;

  tresult queryInterface(const sb::TUID id, void** object) override;
  tresult initialize(sb::FUnknown* context) override;
  tresult terminate() override;
  tresult setState(sb::IBStream* stream) override;
  tresult getState(sb::IBStream* stream) override;
  tresult connect(vst::IConnectionPoint* other) override;
  tresult disconnect(vst::IConnectionPoint* other) override;
  tresult notify(vst::IMessage* message) override;
  tresult setComponentState(sb::IBStream* stream) override;
  tresult setComponentHandler(vst::IComponentHandler* given) override;
  sb::IPlugView* createView(sb::FIDString) override { return nullptr; }

  int32 getParameterCount() override { return parameters.size(); }
  tresult getParameterInfo(int32 index, vst::ParameterInfo& info) override;
  tresult getParamStringByValue(vst::ParamID id, double normalized, vst::String128 text) override;
  tresult getParamValueByString(vst::ParamID id, vst::TChar* text, double& normalized) override;
  double normalizedParamToPlain(vst::ParamID id, double normalized) override;
  double plainParamToNormalized(vst::ParamID id, double plain) override;
  double getParamNormalized(vst::ParamID id) override;
  tresult setParamNormalized(vst::ParamID id, double normalized) override;
  tresult beginEditFromHost(vst::ParamID id) override;
  tresult endEditFromHost(vst::ParamID id) override;

  tresult getMidiControllerAssignment(int32 bus, int16 channel, vst::CtrlNumber number, vst::ParamID& id) override;
  int32 getNoteExpressionCount(int32 bus, int16 channel) override;
  tresult getNoteExpressionInfo(int32 bus, int16 channel, int32 index, vst::NoteExpressionTypeInfo& info) override;
  tresult getNoteExpressionStringByValue(int32, int16, vst::NoteExpressionTypeID, double, vst::String128) override {
    return kResultFalse;
  }
  tresult getNoteExpressionValueByString(int32, int16, vst::NoteExpressionTypeID, const vst::TChar*, double&) override {
    return kResultFalse;
  }
  tresult getPhysicalUIMapping(int32 bus, int16 channel, vst::PhysicalUIMapList& list) override;

  // Each group is a unit. A program-change parameter gives its unit a program list of its choices.
  int32 getUnitCount() override { return units().size(); }
  tresult getUnitInfo(int32 index, vst::UnitInfo& info) override;
  int32 getProgramListCount() override { return programLists().size(); }
  tresult getProgramListInfo(int32 index, vst::ProgramListInfo& info) override;
  tresult getProgramName(vst::ProgramListID list, int32 index, vst::String128 text) override;
  tresult getProgramInfo(vst::ProgramListID, int32, vst::CString, vst::String128) override { return kResultFalse; }
  tresult hasProgramPitchNames(vst::ProgramListID, int32) override { return kResultFalse; }
  tresult getProgramPitchName(vst::ProgramListID, int32, int16, vst::String128) override { return kResultFalse; }
  vst::UnitID getSelectedUnit() override { return vst::kRootUnitId; }
  tresult selectUnit(vst::UnitID) override { return kResultFalse; }
  tresult getUnitByBus(vst::MediaType, vst::BusDirection, int32, int32 channel, vst::UnitID& unit) override;
  tresult setUnitProgramData(int32, int32, sb::IBStream*) override { return sb::kNotImplemented; }

  void announceLatency() override { restart(vst::kLatencyChanged); }

 protected:
  void restart(int32 flags);
  sb::IPtr<vst::IComponentHandler> handler;

 private:
  /// Checks that a controller's call is allowed, and finds its parameter.
  Parameter* controlled(const char* call, vst::ParamID id);
  const std::vector<std::string>& units();
  vst::UnitID unitOf(const std::string& group);
  std::vector<const Parameter*> programLists() const;

  sb::IPtr<vst::IHostApplication> host_;
  vst::IConnectionPoint* peer_ = nullptr;
  std::optional<vst::ParamID> hostEdit_;
  std::vector<std::string> units_;
};

}  // namespace trimpot::probes
