#include "formats/vst3/application.h"

#include "formats/vst3/message.h"
#include "sdk/vst3_text.h"

namespace trimpot::vst3 {
namespace {

template <class... Interfaces>
bool isOneOf(const char* id) {
  return (sameId(id, idOf<Interfaces>()) || ...);
}

}  // namespace

sb::tresult Application::getName(vst::String128 name) {
  toUtf16("trimpot", {name, 128});
  return sb::kResultOk;
}

sb::tresult Application::createInstance(sb::TUID classId, sb::TUID interfaceId, void** object) {
  *object = nullptr;
  if (isOneOf<vst::IMessage>(classId)) return makeMessage()->queryInterface(interfaceId, object);
  if (isOneOf<vst::IAttributeList>(classId)) return makeAttributeList()->queryInterface(interfaceId, object);
  return sb::kResultFalse;
}

sb::tresult Application::isPlugInterfaceSupported(const sb::TUID id) {
  using namespace vst;
  const bool isUsed =
      isOneOf<IComponent, IAudioProcessor, IEditController, IEditController2, IConnectionPoint, IUnitInfo, IMidiMapping,
              IEditControllerHostEditing, INoteExpressionController, INoteExpressionPhysicalUIMapping,
              IXmlRepresentationController, IPrefetchableSupport, IProcessContextRequirements>(id);
  return isUsed ? sb::kResultTrue : sb::kResultFalse;
}

// Handlers are not reference-counted here: a plugin may unregister one from its destructor.
sb::tresult Application::registerEventHandler(IEventHandler* handler, int fd) {
  if (!handler || fd < 0) return sb::kInvalidArgument;
  return add(handler, context_.loop.watch(fd, {.read = true}, [this, handler, fd](RunLoop::Readiness) {
    const Busy busy(context_.vitals.main(), plugin_, "reading a file descriptor of its own");
    handler->onFDIsSet(fd);
  }));
}

sb::tresult Application::registerTimer(ITimerHandler* handler, sb::uint64 milliseconds) {
  if (!handler) return sb::kInvalidArgument;
  const auto period = static_cast<int>(std::min<sb::uint64>(milliseconds, INT32_MAX));
  return add(handler, context_.loop.every(period, [this, handler] {
    const Busy busy(context_.vitals.main(), plugin_, "running a timer");
    handler->onTimer();
  }));
}

sb::tresult Application::add(const void* handler, RunLoop::Registration registration) {
  const std::scoped_lock lock(mutex_);
  registrations_.emplace(handler, std::move(registration));
  return sb::kResultOk;
}

sb::tresult Application::remove(const void* handler) {
  const std::scoped_lock lock(mutex_);
  return registrations_.erase(handler) > 0 ? sb::kResultOk : sb::kInvalidArgument;
}

void Application::stopServing() {
  const std::scoped_lock lock(mutex_);
  registrations_.clear();
}

}  // namespace trimpot::vst3
