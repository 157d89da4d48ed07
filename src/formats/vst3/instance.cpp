#include "formats/vst3/instance.h"

#include <charconv>

#include "formats/vst3/stream.h"

namespace trimpot::vst3 {
namespace {

template <class Interface>
sb::IPtr<Interface> create(sb::IPluginFactory& factory, const char* classId) {
  void* object = nullptr;
  if (factory.createInstance(classId, idOf<Interface>(), &object) != sb::kResultOk) return nullptr;
  return sb::owned(static_cast<Interface*>(object));
}

ClassId classIdOf(std::string_view text) {
  ClassId id{};
  for (std::size_t i = 0; i < id.size() && 2 * i + 2 <= text.size(); ++i) {
    unsigned char byte = 0;
    std::from_chars(&text[2 * i], &text[2 * i] + 2, byte, 16);
    id[i] = static_cast<char>(byte);
  }
  return swappedForSystem(id.data());
}

}  // namespace

std::string classIdText(const sb::TUID id) {
  std::string text;
  for (const char byte : swappedForSystem(id)) text += fmt::format("{:02X}", byte & 0xff);
  return text;
}

Instance::Instance(sb::IPluginFactory& factory, Plugin& plugin)
    : application(make<Application>(plugin.context(), plugin.info().name.c_str())),
      handler(make<ComponentHandler>(plugin)),
      plugin_(plugin) {
  const auto& name = plugin.info().name;
  undo_.steps.emplace_back([this] {
    handler->detach();
    application->stopServing();
  });
  component = create<vst::IComponent>(factory, classIdOf(plugin.info().id).data());
  if (!component) fail<Code::refused>("{} refused to be created, while loading", name);
  if (component->initialize(static_cast<vst::IHostApplication*>(application)) != sb::kResultOk) {
    fail<Code::refused>("{} refused to initialise, while loading", name);
  }
  undo_.steps.emplace_back([this] { component->terminate(); });
  processor = query<vst::IAudioProcessor>(component);
  if (!processor) fail<Code::refused>("{} refused to give its audio processor, while loading", name);

  addController(factory);
  if (!controller) return;
  controller->setComponentHandler(handler);
  undo_.steps.emplace_back([this] { controller->setComponentHandler(nullptr); });
  if (!isSplit_) return;
  connect();
  updateController();
}

void Instance::updateController() {
  if (const auto state = make<Stream>(); component->getState(state) == sb::kResultOk && !state->bytes().empty()) {
    controller->setComponentState(make<Stream>(state->bytes()));
  }
}

void Instance::addController(sb::IPluginFactory& factory) {
  controller = query<vst::IEditController>(component);
  sb::TUID classId{};
  if (controller || component->getControllerClassId(classId) != sb::kResultOk) return;
  controller = create<vst::IEditController>(factory, classId);
  if (!controller) return;
  if (controller->initialize(static_cast<vst::IHostApplication*>(application)) != sb::kResultOk) {
    fail<Code::refused>("{} refused to initialise its controller, while loading", plugin_.info().name);
  }
  undo_.steps.emplace_back([this] { controller->terminate(); });
  isSplit_ = true;
}

void Instance::connect() {
  const auto a = query<vst::IConnectionPoint>(component), b = query<vst::IConnectionPoint>(controller);
  if (!a || !b) return;
  for (const auto& ends : {std::pair(a, b), std::pair(b, a)}) {
    if (ends.first->connect(ends.second) != sb::kResultOk) continue;
    undo_.steps.emplace_back([ends] { ends.first->disconnect(ends.second); });
  }
}

std::optional<State> Instance::saveState() {
  const auto main = make<Stream>(), own = make<Stream>();
  if (component->getState(main) != sb::kResultOk) return {};
  const bool hasOwn = controller && controller->getState(own) == sb::kResultOk;
  return State{main->bytes(), hasOwn ? own->bytes() : std::string()};
}

bool Instance::loadState(const State& state) {
  if (component->setState(make<Stream>(state.main)) != sb::kResultOk) return false;
  if (!controller) return true;
  // ZamAutoSat fails this call, and sounds right all the same. JUCE 7 takes the state but answers "not implemented".
  const auto result = controller->setComponentState(make<Stream>(state.main));
  if (result != sb::kResultOk && result != sb::kNotImplemented) {
    plugin_.context().warn(
        {Code::staleValues, fmt::format("{}: its controller did not take the state, so the values that it reports may "
                                        "be stale",
                                        plugin_.info().name)});
  }
  if (!state.controller.empty()) controller->setState(make<Stream>(state.controller));
  return true;
}

}  // namespace trimpot::vst3
