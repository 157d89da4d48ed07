#include "formats/vst3/buses.h"

#include <algorithm>
#include <bit>

#include "formats/vst3/arrangements.h"
#include "sdk/vst3_text.h"

namespace trimpot::vst3 {
namespace {

std::vector<vst::BusInfo> busInfos(Instance& instance, vst::MediaType type, vst::BusDirection direction) {
  std::vector<vst::BusInfo> infos(std::max(instance.component->getBusCount(type, direction), 0));
  for (std::size_t i = 0; i < infos.size(); ++i) {
    instance.component->getBusInfo(type, direction, static_cast<sb::int32>(i), infos[i]);
  }
  return infos;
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
      // JUCE 7 names only 63 of 64 unnamed channels, and would lose one if it were offered that.
      const bool isWhole = info.channelCount < mostChannels || std::popcount(one) == mostChannels;
      all.push_back(result == sb::kResultOk && isWhole ? one : arrangementsOf(info.channelCount).front());
    }
    return all;
  }
};

void addMasks(std::vector<Bus>& buses, std::span<const vst::SpeakerArrangement> arrangements) {
  for (std::size_t i = 0; i < std::min(buses.size(), arrangements.size()); ++i) {
    if (std::popcount(arrangements[i]) == buses[i].channels) buses[i].mask = maskOf(arrangements[i]);
  }
}

/// Looks for main buses that suit a setup. JUCE takes only named arrangements, and tries no other of the same width.
class Negotiation {
 public:
  Negotiation(Instance& instance, const Buses& buses)
      : instance_(instance), input_(buses.mainInput()), output_(buses.mainOutput()) {}

  void agreeOn(const Setup& setup) {
    // What an earlier job asked of this instance must not show in this one.
    if (const Layout layout = present(); layout != instance_.agreedLayout) instance_.ownLayout = layout;
    const auto offers = offersFor(setup, instance_.ownLayout);
    // After a refusal the plugin may have picked a layout of its own, which will do if it has the widths that count.
    const auto comesClose = [&](const Layout& wanted) {
      offer(wanted);
      const Layout got = present();
      return std::popcount(got.input) == std::popcount(wanted.input) &&
             (setup.channels == 0 || std::popcount(got.output) == setup.channels);
    };
    const auto isTaken = [&](const Layout& wanted) { return offer(wanted) && present() == wanted; };
    if (std::ranges::none_of(offers, isTaken)) {
      if (std::ranges::none_of(offers, comesClose)) {
        const bool isWider = std::popcount(offers.front().input) > std::popcount(instance_.ownLayout.input);
        offer(isWider ? offers.front() : instance_.ownLayout);
      }
      offer(present());
    }
    instance_.agreedLayout = present();
  }

 private:
  using Layout = Instance::Layout;

  std::vector<Layout> offersFor(const Setup& setup, const Layout& own) const {
    const int fed = input_ < 0 ? 0 : setup.inputChannels, asked = output_ < 0 ? 0 : setup.channels;
    const int ownInputs = std::popcount(own.input), ownOutputs = std::popcount(own.output);
    const auto outputsAsked = [&](vst::SpeakerArrangement input) {
      const auto like = std::popcount(input) == asked ? input : own.output;
      return arrangementsOf(asked, 0, like);
    };
    std::vector<Layout> offers;
    const auto add = [&](vst::SpeakerArrangement input, vst::SpeakerArrangement output) {
      const Layout layout{input_ < 0 ? 0 : input, output_ < 0 ? 0 : output};
      if (std::ranges::count(offers, layout) == 0) offers.push_back(layout);
    };
    const auto addInput = [&](vst::SpeakerArrangement input) {
      if (asked > 0) {
        for (const auto output : outputsAsked(input)) add(input, output);
      } else if (input == own.input) {
        add(input, own.output);
      } else {
        const bool outputFollows = ownOutputs < fed || own.output == own.input;
        add(input, outputFollows ? input : own.output);
        add(input, outputFollows ? own.output : input);
      }
    };
    // Mono and stereo are spread over a wider input, which stays unless the output that was asked for needs another.
    if (fed <= std::min(ownInputs, 2)) {
      addInput(own.input);
      if (asked == 0) return offers;
    }
    if (fed > 0) std::ranges::for_each(arrangementsOf(fed, setup.inputMask, own.input), addInput);
    if (asked > 0) {
      addInput(own.input);
      for (const auto output : outputsAsked(own.input)) add(output, output);
    }
    return offers;
  }

  Layout present() const {
    const Arrangements all(instance_);
    const auto at = [](const auto& buses, int index) {
      return index >= 0 && index < std::ssize(buses) ? buses[index] : 0;
    };
    return {at(all.inputs, input_), at(all.outputs, output_)};
  }

  bool offer(const Layout& layout) {
    Arrangements all(instance_);
    if (input_ >= 0 && input_ < std::ssize(all.inputs)) all.inputs[input_] = layout.input;
    if (output_ >= 0 && output_ < std::ssize(all.outputs)) all.outputs[output_] = layout.output;
    return all.offerTo(instance_);
  }

  Instance& instance_;
  int input_, output_;
};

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
  const Arrangements arrangements(instance);
  addMasks(buses.inputs, arrangements.inputs);
  addMasks(buses.outputs, arrangements.outputs);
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
  Negotiation(instance, buses).agreeOn(setup);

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
