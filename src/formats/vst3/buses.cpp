#include "formats/vst3/buses.h"

#include <algorithm>

#include "sdk/vst3_text.h"

namespace trimpot::vst3 {
namespace {

constexpr int mostChannels = 64;

std::vector<vst::BusInfo> busInfos(Instance& instance, vst::MediaType type, vst::BusDirection direction) {
  std::vector<vst::BusInfo> infos(std::max(instance.component->getBusCount(type, direction), 0));
  for (std::size_t i = 0; i < infos.size(); ++i) {
    instance.component->getBusInfo(type, direction, static_cast<sb::int32>(i), infos[i]);
  }
  return infos;
}

vst::SpeakerArrangement arrangementFor(int channels) {
  if (channels == 1) return vst::SpeakerArr::kMono;
  return channels >= mostChannels ? ~vst::SpeakerArrangement{} : (vst::SpeakerArrangement{1} << channels) - 1;
}

struct Arrangements {
  std::vector<vst::SpeakerArrangement> inputs, outputs;

  explicit Arrangements(Instance& instance)
      : inputs(read(instance, vst::kInput)), outputs(read(instance, vst::kOutput)) {}

  bool offerTo(Instance& instance) {
    return instance.processor->setBusArrangements(inputs.data(), static_cast<sb::int32>(inputs.size()), outputs.data(),
                                                  static_cast<sb::int32>(outputs.size())) == sb::kResultOk;
  }

 private:
  static std::vector<vst::SpeakerArrangement> read(Instance& instance, vst::BusDirection direction) {
    std::vector<vst::SpeakerArrangement> all;
    for (const auto& info : busInfos(instance, vst::kAudio, direction)) {
      vst::SpeakerArrangement one = 0;
      const auto result = instance.processor->getBusArrangement(direction, static_cast<sb::int32>(all.size()), one);
      all.push_back(result == sb::kResultOk ? one : arrangementFor(std::max(info.channelCount, 0)));
    }
    return all;
  }
};

void negotiate(Instance& instance, const Buses& buses, int inputChannels) {
  Arrangements wanted(instance);
  const int input = buses.mainInput(), output = buses.mainOutput();
  if (input >= 0 && buses.inputs[input].channels < inputChannels) {
    wanted.inputs[input] = arrangementFor(inputChannels);
    if (output >= 0 && buses.outputs[output].channels < inputChannels) wanted.outputs[output] = wanted.inputs[input];
  }
  // After a refusal the plugin may have picked a layout of its own, which is then confirmed.
  if (!wanted.offerTo(instance)) Arrangements(instance).offerTo(instance);
}

}  // namespace

Buses busesOf(Instance& instance) {
  const auto read = [&](vst::BusDirection direction) {
    std::vector<Bus> buses;
    for (const auto& info : busInfos(instance, vst::kAudio, direction)) {
      buses.push_back({toUtf8(info.name), std::clamp(info.channelCount, 0, mostChannels), info.busType == vst::kMain});
    }
    return buses;
  };
  Buses buses{read(vst::kInput), read(vst::kOutput)};
  const auto events = busInfos(instance, vst::kEvent, vst::kInput);
  for (int channel = 0; !events.empty() && channel < std::min(events.front().channelCount, 16); ++channel) {
    vst::RoutingInfo from{vst::kEvent, 0, channel}, to{vst::kAudio, -1, -1};
    if (instance.component->getRoutingInfo(from, to) != sb::kResultOk || to.mediaType != vst::kAudio) continue;
    if (to.busIndex >= 0 && to.busIndex < std::ssize(buses.outputs))
      buses.outputs[to.busIndex].midiChannels |= 1U << channel;
  }
  return buses;
}

void arrangeBuses(Instance& instance, const Setup& setup) {
  const Buses buses = busesOf(instance);
  negotiate(instance, buses, setup.inputChannels);

  const auto isUsed = [&](vst::MediaType type, vst::BusDirection direction, int index) {
    if (type == vst::kEvent) return index == 0;
    if (direction == vst::kInput)
      return index == buses.mainInput() || (setup.feedsSidechain && index == buses.sidechain());
    return index == buses.mainOutput() || std::ranges::count(setup.extraOutputs, index) > 0;
  };
  for (const vst::MediaType type : {vst::kAudio, vst::kEvent}) {
    for (const vst::BusDirection direction : {vst::kInput, vst::kOutput}) {
      int index = 0;
      for (const auto& info : busInfos(instance, type, direction)) {
        // Some listen to a sidechain in place of their input whenever it is on, as mda TalkBox does.
        const bool isSidechain = type == vst::kAudio && direction == vst::kInput && info.busType == vst::kAux;
        const bool isWanted =
            isUsed(type, direction, index) || (!isSidechain && (info.flags & vst::BusInfo::kDefaultActive));
        const bool isOn = instance.handler->requestFor({type, direction, index}).value_or(isWanted);
        instance.component->activateBus(type, direction, index++, isOn);
      }
    }
  }
}

}  // namespace trimpot::vst3
