// A probe with an editor that draws nothing, and traces what its host does with it.
#include "probes/vst3/base.h"

namespace trimpot::probes {
namespace {

struct WithEditor : Vst3Probe {
  // Its sizes are multiples of 50.
  struct View : vst3::Member<sb::IPlugView> {
    explicit View(WithEditor& probe) : probe(probe) {}
    WithEditor& probe;
    sb::IPlugFrame* frame = nullptr;
    sb::ViewRect size{0, 0, 400, 200};
    bool isAttached = false;

    tresult isPlatformTypeSupported(sb::FIDString type) override {
      return std::string_view(type) == vst3::windowType ? kResultOk : kResultFalse;
    }
    tresult attached(void* parent, sb::FIDString) override {
      probe.trace("editor_opens\tparent=%zu", reinterpret_cast<std::uintptr_t>(parent));
      probe.expect(vst3::query<vst3::IRunLoop>(frame), "attached", "the frame is there, and is an IRunLoop");
      isAttached = probe.expect(probe.onMainThread() && !isAttached, "attached", "once, on the main thread");
      return kResultOk;
    }
    tresult removed() override {
      probe.trace("editor_closes");
      probe.expect(std::exchange(isAttached, false), "removed", "only while attached");
      return kResultOk;
    }
    tresult getSize(sb::ViewRect* result) override { return *result = size, kResultOk; }
    tresult onSize(sb::ViewRect* given) override {
      probe.trace("editor_size\twidth=%d\theight=%d", given->getWidth(), given->getHeight());
      return size = *given, kResultOk;
    }
    tresult canResize() override { return kResultOk; }
    tresult checkSizeConstraint(sb::ViewRect* wanted) override {
      return *wanted = {0, 0, wanted->getWidth() / 50 * 50, wanted->getHeight() / 50 * 50}, kResultOk;
    }
    tresult setFrame(sb::IPlugFrame* given) override { return frame = given, kResultOk; }
    tresult onWheel(float) override { return kResultFalse; }
    tresult onKeyDown(sb::char16, int16, int16) override { return kResultFalse; }
    tresult onKeyUp(sb::char16, int16, int16) override { return kResultFalse; }
    tresult onFocus(sb::TBool) override { return kResultOk; }
  } view{*this};

  // It has no relative knobs.
  struct Extras : vst3::Member<vst::IEditController2> {
    explicit Extras(WithEditor& probe) : probe(probe) {}
    WithEditor& probe;

    tresult setKnobMode(vst::KnobMode mode) override {
      if (mode == vst::kRelativCircularMode) return kResultFalse;
      return probe.trace("setKnobMode\tmode=%d", mode), kResultOk;
    }
    tresult openHelp(sb::TBool onlyCheck) override { return probe.trace("openHelp\tcheck=%d", onlyCheck), kResultOk; }
    tresult openAboutBox(sb::TBool onlyCheck) override {
      return probe.trace("openAboutBox\tcheck=%d", onlyCheck), kResultOk;
    }
  } extras{*this};

  WithEditor() {
    add({.id = 1, .name = "Request", .choices = {"Nothing", "Grow", "Reload"}});
    changed = [this](Parameter&, double choice) {
      sb::ViewRect large{0, 0, 650, 350};
      if (choice == 1 && view.frame) view.frame->resizeView(&view, &large);
      if (choice == 2) restart(vst::kReloadComponent);
    };
  }

  tresult queryInterface(const sb::TUID id, void** object) override {
    return vst3::sameId(id, vst3::idOf<vst::IEditController2>()) ? extras.queryInterface(id, object)
                                                                 : Vst3Probe::queryInterface(id, object);
  }
  sb::IPlugView* createView(sb::FIDString) override { return &view; }
  tresult terminate() override {
    expect(!view.isAttached && !view.frame, "terminate", "the editor has been closed");
    return Vst3Probe::terminate();
  }
};

const Add editor("Editor", create<WithEditor>);

}  // namespace
}  // namespace trimpot::probes
