#pragma once

#include <bit>

#include "kit/vst3/controller.h"
#include "kit/vst3/note_expressions.h"
#include "kit/vst3/representation.h"
#include "kit/vst3/units.h"

namespace trimpot::kit {

/// A kit plugin as VST3 sees it: one object that is both component and controller. All is [main] unless marked.
class Vst3Component final : public vst3::Object<vst::IComponent, vst::IAudioProcessor, vst::IProcessContextRequirements,
                                                vst::IPrefetchableSupport> {
 public:
  /// Throws if the plugin's declarations are at fault.
  Vst3Component(const Entry& entry, const sb::IPtr<vst3::IRunLoop>& runLoop) : link_(entry) { link_.runLoop = runLoop; }

  tresult queryInterface(const sb::TUID id, void** object) override {
    const bool found = Object::queryInterface(id, object) == kResultOk || controller_.offers(id, object) ||
                       units_.offers(id, object) || representation_.offers(id, object) ||
                       expressions_.offers(id, object);
    return found ? kResultOk : sb::kNoInterface;
  }

  tresult initialize(sb::FUnknown* context) override {
    if (auto loop = vst3::query<vst3::IRunLoop>(context)) link_.runLoop = loop;
    timer_.emplace(link_.runLoop, 20, [this] {
      const sb::IPtr<Vst3Component> alive(this);
      link_.idle();
    });
    return kResultOk;
  }

  tresult terminate() override {
    timer_.reset();
    link_.setHandler(nullptr);
    instance_.deactivate();
    return kResultOk;
  }

  tresult getControllerClassId(sb::TUID) override { return kResultFalse; }
  tresult setIoMode(vst::IoMode) override { return sb::kNotImplemented; }

  int32 getBusCount(vst::MediaType type, vst::BusDirection direction) override {
    if (type == vst::kAudio) return buses(direction).size();
    const bool hasNotes = direction == vst::kInput ? instance_.buses().notes : instance_.buses().sendsNotes;
    return type == vst::kEvent && hasNotes ? 1 : 0;
  }

  tresult getBusInfo(vst::MediaType type, vst::BusDirection direction, int32 index, vst::BusInfo& info) override {
    if (index < 0 || index >= getBusCount(type, direction)) return kInvalidArgument;
    const auto bus = type == vst::kAudio ? buses(direction)[index] : Bus{"Notes", 16};
    info = {.mediaType = type,
            .direction = direction,
            .channelCount = static_cast<int32>(bus.channels),
            .busType = index == 0 ? vst::kMain : vst::kAux,
            .flags = index == 0 ? uint32{vst::BusInfo::kDefaultActive} : 0};
    vst3::toUtf16(bus.name, info.name);
    return kResultOk;
  }

  tresult activateBus(vst::MediaType type, vst::BusDirection direction, int32 index, sb::TBool active) override {
    if (index < 0 || index >= getBusCount(type, direction)) return kInvalidArgument;
    if (type == vst::kAudio && direction == vst::kInput) link_.processor.silencedInputs[index] = !active;
    return kResultOk;
  }

  tresult getRoutingInfo(vst::RoutingInfo& in, vst::RoutingInfo& out) override {
    if (in.mediaType != vst::kEvent || in.busIndex != 0 || !instance_.buses().notes) return kResultFalse;
    out = {vst::kAudio, static_cast<int32>(instance_.plugin().routing(std::clamp(in.channel, 0, 15))), -1};
    return resultOf(hasIndex(buses(vst::kOutput), out.busIndex));
  }

  tresult getBusArrangement(vst::BusDirection direction, int32 index, vst::SpeakerArrangement& speakers) override {
    if (!hasIndex(buses(direction), index)) return kInvalidArgument;
    const auto channels = buses(direction)[index].channels;
    speakers = channels == 1 ? vst::SpeakerArr::kMono : (vst::SpeakerArrangement{1} << channels) - 1;
    const auto& agreed = direction == vst::kInput ? agreedInputs_ : agreedOutputs_;
    if (hasIndex(agreed, index) && std::cmp_equal(std::popcount(agreed[index]), channels)) speakers = agreed[index];
    return kResultOk;
  }

  tresult setBusArrangements(vst::SpeakerArrangement* inputs, int32 inputCount, vst::SpeakerArrangement* outputs,
                             int32 outputCount) override {
    if (inputCount < 0 || outputCount < 0) return kInvalidArgument;
    const Arrangements ins(inputs, inputs + inputCount), outs(outputs, outputs + outputCount);
    const BusLayout wanted{widthsOf(ins), widthsOf(outs)};
    if (instance_.chooseLayout(wanted)) {
      agreedInputs_ = ins;
      agreedOutputs_ = outs;
      return kResultOk;
    }
    // The host now reads what we have. The main buses matter most to it.
    const auto hasMainWidths = [&](const BusLayout& layout) {
      const auto mainOf = [](const std::vector<std::size_t>& widths) { return widths.empty() ? 0 : widths[0]; };
      return mainOf(layout.inputs) == mainOf(wanted.inputs) && mainOf(layout.outputs) == mainOf(wanted.outputs);
    };
    const auto& all = instance_.layouts().all();
    const auto nearest = std::ranges::find_if(all, hasMainWidths);
    if (nearest != all.end() && !hasMainWidths(instance_.layouts().chosen())) instance_.chooseLayout(*nearest);
    return kResultFalse;
  }

  tresult setState(sb::IBStream* stream) override {
    return resultOf(stream && instance_.load([&](char* bytes, std::size_t size) {
      int32 count = 0;
      stream->read(bytes, static_cast<int32>(size), &count);
      return count;
    }));
  }

  tresult getState(sb::IBStream* stream) override {
    return resultOf(stream && instance_.save([&](const char* bytes, std::size_t size) {
      int32 count = 0;
      return stream->write(const_cast<char*>(bytes), static_cast<int32>(size), &count) == kResultOk ? count : 0;
    }));
  }

  tresult canProcessSampleSize(int32 size) override { return resultOf(size == vst::kSample32); }

  tresult setupProcessing(vst::ProcessSetup& setup) override {
    if (setup.symbolicSampleSize != vst::kSample32 || setup.maxSamplesPerBlock <= 0) return kResultFalse;
    setup_ = {setup.sampleRate, static_cast<std::size_t>(setup.maxSamplesPerBlock), setup.processMode == vst::kOffline};
    return kResultOk;
  }

  tresult setActive(sb::TBool active) override {
    if (!active) instance_.deactivate();
    if (!active || instance_.isActive()) return kResultOk;
    const bool activated = instance_.activate(setup_);
    link_.processor.prepare();
    return resultOf(activated);
  }

  /// [main or audio]
  tresult setProcessing(sb::TBool processing) override {
    if (!processing && instance_.isActive()) instance_.engine.reset();
    return kResultOk;
  }
  /// [audio]
  tresult process(vst::ProcessData& data) override { return link_.processor.process(data); }

  uint32 getLatencySamples() override { return instance_.latency(); }
  uint32 getTailSamples() override { return instance_.tail() == INT32_MAX ? vst::kInfiniteTail : instance_.tail(); }
  uint32 getProcessContextRequirements() override {
    return kNeedProjectTimeMusic | kNeedBarPositionMusic | kNeedCycleMusic | kNeedTempo | kNeedTimeSignature |
           kNeedTransportState;
  }
  tresult getPrefetchableSupport(vst::PrefetchableSupport& support) override {
    support = instance_.plugin().needsRealtime() ? vst::kIsNotYetPrefetchable : vst::kIsYetPrefetchable;
    return kResultOk;
  }

 private:
  using Arrangements = std::vector<vst::SpeakerArrangement>;

  static std::vector<std::size_t> widthsOf(const Arrangements& arrangements) {
    std::vector<std::size_t> widths(arrangements.size());
    std::ranges::transform(arrangements, widths.begin(), [](auto speakers) { return std::popcount(speakers); });
    return widths;
  }
  const std::vector<Bus>& buses(vst::BusDirection direction) const {
    return direction == vst::kInput ? instance_.buses().inputs : instance_.buses().outputs;
  }
  sb::FUnknown& whole() { return *static_cast<vst::IComponent*>(this); }

  Vst3Link link_;
  Instance& instance_ = link_.instance;
  Vst3Controller controller_{whole(), link_};
  Vst3Units units_{whole(), instance_};
  Vst3Representation representation_{whole(), instance_};
  Vst3NoteExpressions expressions_{whole(), instance_};
  Arrangements agreedInputs_, agreedOutputs_;  // The plugin knows only widths, and takes any speakers.
  Setup setup_{44100, 1024};
  std::optional<Timer> timer_;
};

}  // namespace trimpot::kit
