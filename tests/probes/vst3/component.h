// The audio half of a VST3 probe.
#pragma once

#include "probes/common/probe.h"
#include "sdk/vst3.h"

namespace trimpot::probes {

namespace sb = Steinberg;
namespace vst = Steinberg::Vst;
using sb::int16;
using sb::int32;
using sb::kResultFalse;
using sb::kResultOk;
using sb::tresult;

/// Every interface of a probe. `Vst3Probe::queryInterface` hides those that an instance does not offer.
using Vst3Interfaces =
    vst3::Object<vst::IComponent, vst::IAudioProcessor, vst::IProcessContextRequirements, vst::IPrefetchableSupport,
                 vst::IConnectionPoint, vst::IEditController, vst::IEditControllerHostEditing, vst::IMidiMapping,
                 vst::IUnitInfo, vst::INoteExpressionController, vst::INoteExpressionPhysicalUIMapping>;

class Vst3Component : public Probe, public Vst3Interfaces {
 public:
  sb::TUID controllerId{};  ///< Zeros for a single component.

  tresult getControllerClassId(sb::TUID id) override;
  tresult setIoMode(vst::IoMode) override { return sb::kNotImplemented; }
  int32 getBusCount(vst::MediaType type, vst::BusDirection direction) override;
  tresult getBusInfo(vst::MediaType type, vst::BusDirection direction, int32 index, vst::BusInfo& info) override;
  tresult getRoutingInfo(vst::RoutingInfo& in, vst::RoutingInfo& out) override;
  tresult activateBus(vst::MediaType type, vst::BusDirection direction, int32 index, sb::TBool state) override;
  tresult setActive(sb::TBool state) override;

  tresult setBusArrangements(vst::SpeakerArrangement* ins, int32 inCount, vst::SpeakerArrangement* outs,
                             int32 outCount) override;
  tresult getBusArrangement(vst::BusDirection direction, int32 index, vst::SpeakerArrangement& result) override;
  tresult canProcessSampleSize(int32 size) override { return size == vst::kSample32 ? kResultOk : kResultFalse; }
  sb::uint32 getLatencySamples() override { return latency; }
  int32 routedBus = 0;
  sb::uint32 getTailSamples() override { return tail; }
  tresult setupProcessing(vst::ProcessSetup& setup) override;
  tresult setProcessing(sb::TBool state) override;
  tresult process(vst::ProcessData& data) override;

  sb::uint32 getProcessContextRequirements() override;
  tresult getPrefetchableSupport(vst::PrefetchableSupport& support) override;

  void report(const Parameter& parameter) override;
  void play(const Voice& note) override;

 protected:
  bool initialized_ = false;

 private:
  /// The line that a parameter is on: from (x1, y1) to the queue's point `next`.
  struct Line {
    Parameter* parameter;
    vst::IParamValueQueue* queue;
    double x1, y1;
    int32 next;
  };

  std::vector<Bus>& buses(vst::BusDirection direction) { return direction == vst::kInput ? inputs : outputs; }
  bool attach(std::vector<Bus>& declared, vst::AudioBusBuffers* given, int32 count);
  bool readContext(const vst::ProcessContext* context);
  void readQueues(vst::IParameterChanges& changes, int32 frames);
  void follow(Line& line, int32 sample);
  void receive(const vst::Event& event);
  bool processBlock(vst::ProcessData& data);

  vst::ProcessSetup setup_{};
  bool notesActive_ = false, noteOutputActive_ = false;
  std::vector<Line> lines_;
  vst::IParameterChanges* outputChanges_ = nullptr;
  vst::IEventList* outputEvents_ = nullptr;
};

}  // namespace trimpot::probes
