// Buses and activation.
#include "probes/vst3/component.h"

#include <bit>

#include "sdk/vst3_text.h"

namespace trimpot::probes {

tresult Vst3Component::getControllerClassId(sb::TUID id) {
  std::memcpy(id, controllerId, sizeof controllerId);
  return controllerId[0] != 0 ? kResultOk : sb::kNotImplemented;
}

int32 Vst3Component::getBusCount(vst::MediaType type, vst::BusDirection direction) {
  return type == vst::kAudio ? buses(direction).size() : direction == vst::kInput ? takesNotes : givesNotes;
}

tresult Vst3Component::getBusInfo(vst::MediaType type, vst::BusDirection direction, int32 index, vst::BusInfo& info) {
  trace("getBusInfo");
  if (index < 0 || index >= getBusCount(type, direction)) return sb::kInvalidArgument;
  const Bus bus = type == vst::kAudio ? buses(direction)[index] : Bus{"Notes", 16};
  info = {type, direction, bus.channels, {}, index == 0 ? vst::kMain : vst::kAux, 0};
  if (index == 0 || direction == vst::kInput) info.flags = vst::BusInfo::kDefaultActive;
  vst3::toUtf16(bus.name, info.name);
  return kResultOk;
}

tresult Vst3Component::getRoutingInfo(vst::RoutingInfo&, vst::RoutingInfo& out) {
  trace("getRoutingInfo");
  out = {vst::kAudio, routedBus, -1};
  return kResultOk;
}

tresult Vst3Component::activateBus(vst::MediaType type, vst::BusDirection direction, int32 index, sb::TBool state) {
  lifecycle("activateBus", initialized_ && !active_, "only while initialised and inactive");
  if (!expect(index >= 0 && index < getBusCount(type, direction), "activateBus", "the bus exists")) return kResultFalse;
  trace("bus\taudio=%d\tinput=%d\tindex=%d\ton=%d", type == vst::kAudio, direction == vst::kInput, index, state);
  bool& notes = direction == vst::kInput ? notesActive_ : noteOutputActive_;
  (type == vst::kAudio ? buses(direction)[index].active : notes) = state;
  return kResultOk;
}

tresult Vst3Component::setActive(sb::TBool state) {
  if (state) {
    lines_.reserve(parameters.size());
    return start("activate", setup_.maxSamplesPerBlock) ? kResultOk : kResultFalse;
  }
  lifecycle("deactivate", active_ && !processing_, "only while active, after processing has stopped");
  active_ = false;
  return kResultOk;
}

tresult Vst3Component::setBusArrangements(vst::SpeakerArrangement* ins, int32 inCount, vst::SpeakerArrangement* outs,
                                          int32 outCount) {
  lifecycle("setBusArrangements", initialized_ && !active_, "only while initialised and inactive");
  const auto fits = [this](const std::vector<Bus>& declared, const vst::SpeakerArrangement* wanted, int32 count) {
    if (!expect(count == std::ssize(declared), "setBusArrangements", "one arrangement for each bus")) return false;
    return std::equal(declared.begin(), declared.end(), wanted,
                      [](const Bus& bus, auto speakers) { return bus.channels == std::popcount(speakers); });
  };
  return fits(inputs, ins, inCount) && fits(outputs, outs, outCount) ? kResultOk : kResultFalse;
}

tresult Vst3Component::getBusArrangement(vst::BusDirection direction, int32 index, vst::SpeakerArrangement& result) {
  if (index < 0 || index >= std::ssize(buses(direction))) return sb::kInvalidArgument;
  const int channels = buses(direction)[index].channels;
  result = channels == 1 ? vst::SpeakerArr::kMono : (1U << channels) - 1;
  return kResultOk;
}

tresult Vst3Component::setupProcessing(vst::ProcessSetup& setup) {
  lifecycle("setupProcessing", initialized_ && !active_, "only while initialised and inactive");
  trace("mode\toffline=%d", setup.processMode == vst::kOffline);
  setup_ = setup;
  rate = setup.sampleRate;
  return canProcessSampleSize(setup.symbolicSampleSize);
}

tresult Vst3Component::setProcessing(sb::TBool state) {
  trace(state ? "start" : "stop");
  expect(active_ && !insideProcess_, "setProcessing", "only while active, and not beside process");
  expect(processing_.exchange(state) != static_cast<bool>(state), "setProcessing", "on and off in turn");
  return kResultOk;
}

sb::uint32 Vst3Component::getProcessContextRequirements() {
  return kNeedProjectTimeMusic | kNeedBarPositionMusic | kNeedTempo | kNeedTimeSignature | kNeedTransportState;
}

tresult Vst3Component::getPrefetchableSupport(vst::PrefetchableSupport& support) {
  trace("getPrefetchableSupport\tactive=%d", active_.load());
  support = vst::kIsYetPrefetchable;
  return kResultOk;
}

}  // namespace trimpot::probes
