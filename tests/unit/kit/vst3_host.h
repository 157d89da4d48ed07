#pragma once

#include <bit>

#include "kit/vst3/factory.h"
#include "sdk/vst3_text.h"
#include "unit/kit/test_host.h"

namespace trimpot::kit::tests {

namespace sb = Steinberg;
namespace vst = Steinberg::Vst;
using sb::int32, sb::tresult, sb::kResultOk;

struct Stream : vst3::Member<sb::IBStream> {
  tresult read(void* into, int32 size, int32* count) override {
    at += * count = static_cast<int32>(bytes.copy(static_cast<char*>(into), size, at));
    return kResultOk;
  }
  tresult write(void* from, int32 size, int32* count) override {
    bytes.append(static_cast<char*>(from), size);
    if (count) *count = size;
    return kResultOk;
  }
  tresult seek(sb::int64, int32, sb::int64*) override { return sb::kNotImplemented; }
  tresult tell(sb::int64*) override { return sb::kNotImplemented; }
  std::string bytes;
  std::size_t at = 0;
};

class Vst3Host : public TestHost,
                 vst3::Member<vst::IComponentHandler, vst::IComponentHandler2, vst::IComponentHandlerBusActivation,
                              vst::IProgress, sb::Linux::IRunLoop, vst::IParameterChanges, vst::IEventList> {
 public:
  explicit Vst3Host(const Entry& entry) : Vst3Host(makeVst3Factory(entry)) {}
  explicit Vst3Host(const sb::IPtr<sb::IPluginFactory>& factory) {
    sb::PClassInfo info;
    void* made = nullptr;
    factory->getClassInfo(0, &info);
    if (factory->createInstance(info.cid, vst3::idOf<vst::IComponent>(), &made) != kResultOk) return;
    component = sb::owned(static_cast<vst::IComponent*>(made));
    component->initialize(static_cast<vst::IComponentHandler*>(this));
    controller = as<vst::IEditController>();
    controller->setComponentHandler(this);
    processor_ = as<vst::IAudioProcessor>();
    for (const auto id : Vst3Host::ids()) sent_[id] = controller->getParamNormalized(id);
  }
  ~Vst3Host() override {
    Vst3Host::closeEditor();
    if (component) component->terminate();
    EXPECT_TRUE(timers_.empty());
  }

  template <class Interface>
  sb::IPtr<Interface> as() const {
    return vst3::query<Interface>(component);
  }
  vst::ParameterInfo info(std::uint32_t id) const {
    vst::ParameterInfo info{};
    for (int i = 0; controller->getParameterInfo(i, info) == kResultOk && info.id != id;) ++i;
    return info;
  }

  bool loaded() const override { return component; }
  void activate() override {
    vst::ProcessSetup setup{vst::kRealtime, vst::kSample32, largestBlock, rate};
    processor_->setupProcessing(setup);
    component->setActive(true);
  }
  void deactivate() override { component->setActive(false); }
  void idle() override {
    for (const auto& timer : std::vector(timers_)) timer->onTimer();
  }

  void point(int frame, std::uint32_t id, double value) {
    auto queue = std::ranges::find(queues_, id, &Queue::id);
    if (queue == queues_.end()) queue = queues_.emplace(queues_.end(), *this, id);
    queue->points.emplace_back(frame, value);
    sent_[id] = value;
  }
  void jump(int frame, std::uint32_t id, double value) override {
    const auto queue = std::ranges::find(queues_, id, &Queue::id);
    if (frame - 1 > (queue == queues_.end() ? -1 : queue->points.back().first)) point(frame - 1, id, sent_[id]);
    point(frame, id, value);
  }
  void note(int frame, bool on, int key, int noteId = -1, int channel = 0) override {
    auto& event = events.emplace_back(
        vst::Event{.sampleOffset = frame,
                   .type = static_cast<std::uint16_t>(on ? vst::Event::kNoteOnEvent : vst::Event::kNoteOffEvent)});
    if (on) event.noteOn = {static_cast<sb::int16>(channel), static_cast<sb::int16>(key), 0, 1, 0, noteId};
    if (!on) event.noteOff = {static_cast<sb::int16>(channel), static_cast<sb::int16>(key), 1, noteId};
  }

  std::vector<std::uint32_t> ids() override {
    std::vector<std::uint32_t> ids;
    for (vst::ParameterInfo info; controller->getParameterInfo(ids.size(), info) == kResultOk;) ids.push_back(info.id);
    return ids;
  }
  std::string name(int index) override { return vst3::toUtf8(info(ids().at(index)).title); }
  double value(std::uint32_t id) override { return controller->getParamNormalized(id); }
  std::string text(std::uint32_t id, double value) override {
    vst::String128 text{};
    controller->getParamStringByValue(id, value, text);
    return vst3::toUtf8(text);
  }
  std::optional<double> parse(std::uint32_t id, const std::string& text) override {
    vst::String128 wide;
    vst3::toUtf16(text, wide);
    double value = 0;
    return controller->getParamValueByString(id, wide, value) == kResultOk ? std::optional(value) : std::nullopt;
  }
  std::string save() override {
    Stream stream;
    return component->getState(&stream) == kResultOk ? stream.bytes : "";
  }
  bool load(const std::string& state) override {
    Stream stream;
    stream.bytes = state;
    return component->setState(&stream) == kResultOk;
  }

  bool openEditor(std::uint32_t window, double scale) override {
    view_ = sb::owned(controller->createView(vst::ViewType::kEditor));
    vst3::query<sb::IPlugViewContentScaleSupport>(view_)->setContentScaleFactor(scale);
    return view_->attached(std::bit_cast<void*>(std::uintptr_t{window}), sb::kPlatformTypeX11EmbedWindowID) ==
           kResultOk;
  }
  void closeEditor() override {
    if (view_) view_->removed();
    view_ = nullptr;
  }

  sb::IPtr<vst::IComponent> component;
  sb::IPtr<vst::IEditController> controller;
  std::vector<vst::Event> events;
  vst::ProcessContext* context = nullptr;

 private:
  struct Queue : vst3::Member<vst::IParamValueQueue> {
    Queue(Vst3Host& host, vst::ParamID id) : host(&host), id(id) {}
    vst::ParamID getParameterId() override { return id; }
    int32 getPointCount() override { return points.size(); }
    tresult getPoint(int32 index, int32& frame, double& value) override {
      return std::tie(frame, value) = points.at(index), kResultOk;
    }
    tresult addPoint(int32, double value, int32&) override { return host->hear("output", id, value), kResultOk; }
    Vst3Host* host;
    vst::ParamID id;
    std::vector<std::pair<int, double>> points;
  };

  void processInPlace(float** channels, int frames) override {
    vst::AudioBusBuffers bus;
    bus.numChannels = 2;
    bus.channelBuffers32 = channels;
    vst::ProcessData data;
    data.numSamples = frames;
    data.numInputs = data.numOutputs = frames > 0 ? 1 : 0;
    data.inputs = data.outputs = &bus;
    data.inputParameterChanges = data.outputParameterChanges = this;
    data.inputEvents = data.outputEvents = this;
    data.processContext = context;
    inProcess = true;
    const auto result = processor_->process(data);
    inProcess = false;
    EXPECT_EQ(result, kResultOk);
    queues_.clear();
    events.clear();
  }

  template <class... Words>
  tresult accept(const Words&... words) {
    hear(words...);
    return kResultOk;
  }
  tresult beginEdit(vst::ParamID id) override { return accept("begin", id); }
  tresult performEdit(vst::ParamID id, double value) override { return accept("value", id, value); }
  tresult endEdit(vst::ParamID id) override { return accept("end", id); }
  tresult restartComponent(int32 flags) override {
    return accept("restart", bits(flags, {"reload", "io", "values", "latency", "titles", "midi", "expressions",
                                          "io-titles", "prefetch", "routing"}));
  }
  tresult setDirty(sb::TBool) override { return accept("dirty"); }
  tresult requestOpenEditor(sb::FIDString name) override { return accept(name); }
  tresult startGroupEdit() override { return accept("group"); }
  tresult finishGroupEdit() override { return accept("ungroup"); }
  tresult requestBusActivation(int32, int32 direction, int32 index, sb::TBool on) override {
    return accept("bus", direction, index, +on);
  }
  tresult start(ProgressType type, const sb::tchar* text, ID& id) override {
    return accept("start", id = 9, type == AsyncStateRestoration ? "restoring" : "background",
                  vst3::toUtf8(std::u16string_view(text)));
  }
  tresult update(ID id, double fraction) override { return accept("update", id, fraction); }
  tresult finish(ID id) override { return accept("finish", id); }

  tresult registerEventHandler(sb::Linux::IEventHandler*, int) override { return sb::kNotImplemented; }
  tresult unregisterEventHandler(sb::Linux::IEventHandler*) override { return sb::kNotImplemented; }
  tresult registerTimer(sb::Linux::ITimerHandler* timer, sb::uint64) override {
    return timers_.emplace_back(timer), kResultOk;
  }
  tresult unregisterTimer(sb::Linux::ITimerHandler* timer) override { return std::erase(timers_, timer), kResultOk; }

  int32 getParameterCount() override { return queues_.size(); }
  vst::IParamValueQueue* getParameterData(int32 index) override { return &queues_.at(index); }
  vst::IParamValueQueue* addParameterData(const vst::ParamID& id, int32&) override { return output_.id = id, &output_; }
  int32 getEventCount() override { return events.size(); }
  tresult getEvent(int32 index, vst::Event& event) override { return event = events.at(index), kResultOk; }
  tresult addEvent(vst::Event& event) override {
    const auto frame = event.sampleOffset;
    const auto& [number, channel, first, second] = event.midiCCOut;
    if (!hasRoom) return sb::kResultFalse;
    switch (event.type) {
      case vst::Event::kNoteOnEvent:
        return accept(frame, "on", event.noteOn.channel, event.noteOn.pitch, event.noteOn.velocity);
      case vst::Event::kNoteOffEvent:
        return accept(frame, "off", event.noteOff.channel, event.noteOff.pitch, event.noteOff.velocity);
      case vst::Event::kPolyPressureEvent:
        return accept(frame, "pressure", event.polyPressure.channel, event.polyPressure.pitch,
                      event.polyPressure.pressure);
      case vst::Event::kDataEvent:
        return accept(frame, "sysex", event.data.size, +event.data.bytes[1]);
      default:
        return accept(frame, "control", +number, +channel, +first, +second);
    }
  }

  sb::IPtr<vst::IAudioProcessor> processor_;
  sb::IPtr<sb::IPlugView> view_;
  std::vector<sb::IPtr<sb::Linux::ITimerHandler>> timers_;
  std::vector<Queue> queues_;
  Queue output_{*this, 0};
  std::map<std::uint32_t, double> sent_;
};

}  // namespace trimpot::kit::tests
