#include "formats/vst3/editor.h"

namespace trimpot::vst3 {
namespace {

Size sizeOf(const sb::ViewRect& rect) { return {rect.getWidth(), rect.getHeight()}; }

// Views find the run loop through their frame.
class Frame final : public Object<sb::IPlugFrame> {
 public:
  explicit Frame(Plugin& plugin) : runLoop(make<Application>(plugin.context(), Label(plugin.info().name))) {}

  sb::tresult PLUGIN_API queryInterface(const sb::TUID id, void** object) override {
    return sameId(id, idOf<IRunLoop>()) ? runLoop->queryInterface(id, object) : Object::queryInterface(id, object);
  }

  sb::tresult PLUGIN_API resizeView(sb::IPlugView* view, sb::ViewRect* rect) override {
    if (!view || !rect || rect->getWidth() <= 0 || rect->getHeight() <= 0) return sb::kInvalidArgument;
    asked = sizeOf(*rect);
    if (isResizing) return sb::kResultOk;  // A view may answer `onSize` by asking again.
    if (sb::ViewRect now; view->getSize(&now) != sb::kResultOk || sizeOf(now) != sizeOf(*rect)) setSize(*view, *rect);
    return sb::kResultOk;
  }

  void setSize(sb::IPlugView& view, sb::ViewRect rect) {
    isResizing = true;
    view.onSize(&rect);
    isResizing = false;
  }

  sb::IPtr<Application> runLoop;
  std::optional<Size> asked;
  bool isResizing = false;
};

class View final : public Editor {
 public:
  View(Plugin& plugin, Instance& instance, const sb::IPtr<sb::IPlugView>& view)
      : plugin_(plugin),
        extras_(query<vst::IEditController2>(instance.controller)),
        frame_(make<Frame>(plugin)),
        view_(view) {
    view_->setFrame(frame_);
  }

  ~View() override {
    const auto guard = plugin_.busy("closing its editor");
    if (isAttached_) view_->removed();
    view_->setFrame(nullptr);
    view_ = nullptr;
    frame_->runLoop->stopServing();
  }

  bool show(std::uint32_t parent) override {
    const auto guard = plugin_.busy("opening its editor");
    auto* handle = reinterpret_cast<void*>(std::uintptr_t{parent});  // NOLINT(performance-no-int-to-ptr)
    return isAttached_ = view_->attached(handle, windowType) == sb::kResultOk;
  }

  Size size() override {
    const auto guard = plugin_.busy("sizing its editor");
    sb::ViewRect rect;
    view_->getSize(&rect);
    return sizeOf(rect);
  }

  bool isResizable() override {
    const auto guard = plugin_.busy("sizing its editor");
    return view_->canResize() == sb::kResultTrue;
  }

  Size resize(Size wanted) override {
    const auto guard = plugin_.busy("sizing its editor");
    sb::ViewRect rect(0, 0, wanted.width, wanted.height);
    view_->checkSizeConstraint(&rect);
    frame_->setSize(*view_, rect);
    return sizeOf(rect);
  }

  Requests takeRequests() override { return {.size = std::exchange(frame_->asked, {})}; }

  bool setKnobMode(KnobMode mode) override {
    const auto guard = plugin_.busy("taking a knob mode");
    return extras_ && extras_->setKnobMode(static_cast<vst::KnobMode>(mode)) == sb::kResultTrue;
  }

  bool openHelp(bool onlyCheck) override {
    const auto guard = plugin_.busy("opening its help");
    return extras_ && extras_->openHelp(onlyCheck) == sb::kResultTrue;
  }

  bool openAbout(bool onlyCheck) override {
    const auto guard = plugin_.busy("opening its about box");
    return extras_ && extras_->openAboutBox(onlyCheck) == sb::kResultTrue;
  }

 private:
  Plugin& plugin_;
  sb::IPtr<vst::IEditController2> extras_;
  sb::IPtr<Frame> frame_;
  sb::IPtr<sb::IPlugView> view_;
  bool isAttached_ = false;
};

}  // namespace

std::unique_ptr<Editor> createEditor(Plugin& plugin, Instance& instance) {
  if (!instance.controller) return nullptr;
  const auto guard = plugin.busy("opening its editor");
  const auto view = sb::owned(instance.controller->createView(vst::ViewType::kEditor));
  if (!view || view->isPlatformTypeSupported(windowType) != sb::kResultTrue) return nullptr;
  return std::make_unique<View>(plugin, instance, view);
}

}  // namespace trimpot::vst3
