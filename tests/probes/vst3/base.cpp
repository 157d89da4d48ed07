// A probe's life, its link to its other half, and its state.
#include "probes/vst3/base.h"

#include "sdk/vst3_text.h"

namespace trimpot::probes {
namespace {

constexpr std::string_view controllerState = "the controller's own";

std::atomic<int> alive = 0;

template <class... Interfaces>
bool isOneOf(const char* id) {
  return (vst3::sameId(id, vst3::idOf<Interfaces>()) || ...);
}

std::string readAll(sb::IBStream* stream) {
  std::string bytes;
  char piece[50];
  for (int32 count = 0; stream->read(piece, sizeof piece, &count) == kResultOk && count > 0;)
    bytes.append(piece, count);
  return bytes;
}

}  // namespace

Vst3Probe::Vst3Probe() { ++alive; }

Vst3Probe::~Vst3Probe() {
  lifecycle("destroy", !initialized_, "terminate comes first");
  --alive;
}

int Vst3Probe::instances() { return alive; }

tresult Vst3Probe::queryInterface(const sb::TUID id, void** object) {
  const bool shared = isOneOf<sb::FUnknown, sb::IPluginBase, vst::IConnectionPoint>(id);
  const bool audio =
      isOneOf<vst::IComponent, vst::IAudioProcessor, vst::IProcessContextRequirements, vst::IPrefetchableSupport>(id);
  const bool otherHalf = !shared && role == (audio ? Role::controller : Role::component);
  const bool empty = (isOneOf<vst::IConnectionPoint>(id) && role == Role::single) ||
                     (isOneOf<vst::IMidiMapping>(id) && controllers.empty()) ||
                     (isOneOf<vst::INoteExpressionController>(id) && expressions.empty()) ||
                     (isOneOf<vst::INoteExpressionPhysicalUIMapping>(id) && physicalMapping.empty());
  *object = nullptr;
  return otherHalf || empty ? sb::kNoInterface : Vst3Interfaces::queryInterface(id, object);
}

tresult Vst3Probe::initialize(sb::FUnknown* context) {
  lifecycle("initialize", !initialized_, "only once");
  host_ = vst3::query<vst::IHostApplication>(context);
  expect(host_, "initialize", "the context is an IHostApplication");
  for (Bus& bus : inputs) bus.active = false;
  for (Bus& bus : outputs) bus.active = false;
  initialized_ = reach(Stage::load);
  return initialized_ ? kResultOk : kResultFalse;
}

tresult Vst3Probe::terminate() {
  lifecycle("terminate", initialized_ && !active_ && !peer_, "only while initialised, inactive and disconnected");
  expect(!hostEdit_, "terminate", "the host's edits have ended");
  reach(Stage::unload);
  initialized_ = false;
  handler = nullptr;
  host_ = nullptr;
  return kResultOk;
}

tresult Vst3Probe::connect(vst::IConnectionPoint* other) {
  lifecycle("connect", initialized_ && !peer_, "once, after initialize");
  peer_ = other;
  sb::TUID id;
  std::memcpy(id, vst3::idOf<vst::IMessage>(), sizeof id);
  void* created = nullptr;
  if (!expect(host_->createInstance(id, id, &created) == kResultOk, "connect", "the host makes messages")) {
    return kResultFalse;
  }
  const auto message = sb::owned(static_cast<vst::IMessage*>(created));
  message->setMessageID("hello");
  message->getAttributes()->setInt("int", 7);
  message->getAttributes()->setFloat("float", 0.5);
  message->getAttributes()->setString("string", STR16("text"));
  message->getAttributes()->setBinary("binary", "a\0b", 3);
  return other->notify(message);
}

tresult Vst3Probe::disconnect(vst::IConnectionPoint* other) {
  lifecycle("disconnect", peer_ == other, "only from what it is connected to");
  peer_ = nullptr;
  return kResultOk;
}

tresult Vst3Probe::notify(vst::IMessage* message) {
  sb::int64 whole = 0;
  double real = 0;
  vst::TChar text[8]{};
  const void* bytes = nullptr;
  sb::uint32 size = 0;
  vst::IAttributeList* list = message->getAttributes();
  list->getInt("int", whole);
  list->getFloat("float", real);
  list->getString("string", text, sizeof text);
  list->getBinary("binary", bytes, size);
  trace("notify");
  expect(std::string_view(message->getMessageID()) == "hello" && whole == 7 && real == 0.5 &&
             vst3::WideView(text) == STR16("text") && size == 3 && std::memcmp(bytes, "a\0b", 3) == 0,
         "notify", "a message arrives as it was sent");
  return kResultOk;
}

tresult Vst3Probe::setComponentHandler(vst::IComponentHandler* given) {
  handler = given;
  return kResultOk;
}

void Vst3Probe::restart(int32 flags) {
  trace("restartComponent\tflags=%d", flags);
  if (!expect(handler, "restartComponent", "the controller has a handler")) return;
  callHost([&] { expect(handler->restartComponent(flags) == kResultOk, "restartComponent", "the host accepts it"); });
}

tresult Vst3Probe::getState(sb::IBStream* stream) {
  expect(initialized_ && onMainThread(), "getState", "on the main thread, while initialised");
  if (!hasState) return sb::kNotImplemented;
  std::string state = role == Role::controller ? std::string(controllerState) : save();
  return stream->write(state.data(), state.size(), nullptr);
}

tresult Vst3Probe::setState(sb::IBStream* stream) {
  expect(initialized_ && onMainThread(), "setState", "on the main thread, while initialised");
  if (!hasState) return sb::kNotImplemented;
  trace(role == Role::controller ? "setControllerState" : "setState");
  const std::string state = readAll(stream);
  if (role != Role::controller) return load(state) ? kResultOk : kResultFalse;
  return expect(state == controllerState, "setState", "the controller gets its own state") ? kResultOk : kResultFalse;
}

tresult Vst3Probe::setComponentState(sb::IBStream* stream) {
  trace("setComponentState");
  expect(initialized_ && onMainThread(), "setComponentState", "on the main thread, while initialised");
  return readState(readAll(stream), &Parameter::shown) ? kResultOk : kResultFalse;
}

}  // namespace trimpot::probes
