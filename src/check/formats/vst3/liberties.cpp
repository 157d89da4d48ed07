#include "check/formats/vst3/liberties.h"

#include "check/double_buffers.h"
#include "formats/vst3/vst3_plugin.h"

namespace trimpot::check {
namespace {

namespace vst = Steinberg::Vst;

vst3::Instance& instanceOf(Specimen& specimen) { return static_cast<vst3::Vst3Plugin&>(specimen.plugin()).instance(); }

std::span<float*> channelsOf(const vst::AudioBusBuffers& bus) {
  return {bus.channelBuffers32, static_cast<std::size_t>(bus.numChannels)};
}

Steinberg::tresult processDoubles(vst::IAudioProcessor& processor, vst::ProcessData& data) {
  DoubleBuffers buffers(data.numSamples);
  for (const auto buses : {std::span(data.inputs, data.numInputs), std::span(data.outputs, data.numOutputs)}) {
    for (auto& bus : buses) bus.channelBuffers64 = buffers.copyOf(channelsOf(bus));
  }
  data.symbolicSampleSize = vst::kSample64;
  const auto result = processor.process(data);
  buffers.copyBack();
  return result;
}

}  // namespace

bool takeVst3Liberty(Specimen& specimen, Liberty liberty) {
  vst3::Instance& instance = instanceOf(specimen);
  const auto alter = [&](void (*change)(vst::ProcessData&)) {
    instance.relay = [&instance, change](vst::ProcessData& data) {
      return change(data), instance.processor->process(data);
    };
    return true;
  };
  switch (liberty) {
    case Liberty::sharedBuffers:
      return true;
    case Liberty::noTransport:
      return alter([](vst::ProcessData& data) { data.processContext = nullptr; });
    case Liberty::emptyTransport:
      return alter(
          [](vst::ProcessData& data) { *data.processContext = {.sampleRate = data.processContext->sampleRate}; });
    case Liberty::silenceFlags:
      return alter([](vst::ProcessData& data) {
        for (auto& bus : std::span(data.inputs, data.numInputs))
          bus.silenceFlags = maskOfSilence(channelsOf(bus), data.numSamples);
      });
    case Liberty::looseSidechain:
      disconnect(specimen, specimen.plugin().buses().sidechain(), [](int) { return true; });
      return true;
    case Liberty::doubles:
      if (instance.processor->canProcessSampleSize(vst::kSample64) != Steinberg::kResultTrue) return false;
      instance.sampleSize = vst::kSample64;
      instance.relay = [&instance](vst::ProcessData& data) { return processDoubles(*instance.processor, data); };
  }
  return true;
}

void auditVst3(Specimen& specimen, const char*& breach) {
  vst3::Instance& instance = instanceOf(specimen);
  instance.relay = [&](vst::ProcessData& data) {
    const auto result = instance.processor->process(data);
    for (const auto& bus : std::span(data.outputs, data.numOutputs)) {
      const std::uint64_t existing = bus.numChannels < 64 ? (std::uint64_t{1} << bus.numChannels) - 1 : UINT64_MAX;
      if (bus.silenceFlags & existing & ~maskOfSilence(channelsOf(bus), data.numSamples))
        breach = "marks a channel that sounds as silent";
    }
    return result;
  };
}

}  // namespace trimpot::check
