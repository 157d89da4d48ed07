#include "kit/editor/content.h"

#include "base/fail.h"
#include "kit/editor/painter.h"

namespace trimpot::kit {
namespace {

// Neither count ever goes back, so their sum changes whenever one does.
unsigned generationOf(const Instance& instance) { return instance.registry.generation() + instance.namesGeneration; }

class PanelContent final : public Content {
 public:
  explicit PanelContent(Instance& instance) : instance_(instance), panel_(instance.registry), hand_(instance, panel_) {}

  Box bounds() const override { return {0, 0, panel_.width(), panel_.height()}; }
  void letGo() override { hand_.letGo(); }
  void draw(Canvas& canvas) override { paint(canvas, instance_, panel_, hand_); }

  void take(const Mouse& mouse) override {
    rearrangeIfNeeded();  // An edit can make the plugin change its parameters.
    hand_.take(mouse);
  }

  bool hasChanged() override {
    rearrangeIfNeeded();
    const Looks now{arranged_, instance_.sheet, instance_.knobMode, instance_.midiMap.learner};
    return std::exchange(looks_, now) != now;
  }

 private:
  using Looks = std::tuple<unsigned, Sheet, KnobMode, std::uint32_t>;

  void rearrangeIfNeeded() {
    if (std::exchange(arranged_, generationOf(instance_)) == generationOf(instance_)) return;
    panel_.arrange(instance_.registry);
    if (hand_.menu()) hand_.letGo();
  }

  Instance& instance_;
  Panel panel_;
  Pointer hand_;
  unsigned arranged_ = generationOf(instance_);
  Looks looks_;
};

class CustomContent final : public Content {
 public:
  CustomContent(Instance& instance, std::unique_ptr<CustomEditor> editor)
      : instance_(instance), editor_(std::move(editor)) {
    constexpr double longestSide = 4000;  // X11 can draw no more at the largest scale.
    const auto fits = [](double side) { return side >= 1 && side <= longestSide; };
    if (!fits(editor_->bounds().width) || !fits(editor_->bounds().height))
      fail<Code::system>("Each side of an editor must be from 1 to {} points long.", longestSide);
  }

  Box bounds() const override { return editor_->bounds(); }
  void draw(Canvas& canvas) override { editor_->draw(canvas); }

  void take(const Mouse& mouse) override {
    if (mouse.action == Mouse::Action::release && !std::exchange(isPressed_, false)) return;
    isPressed_ |= mouse.action == Mouse::Action::press;
    last_ = mouse.at;
    editor_->onMouse(mouse);
  }

  void letGo() override {
    guarded(instance_.entry, [&] { take({Mouse::Action::release, last_}); });
  }

  bool hasChanged() override {
    const bool isRenamed = std::exchange(generation_, generationOf(instance_)) != generationOf(instance_);
    return editor_->hasChanged() || isRenamed;
  }

 private:
  Instance& instance_;
  std::unique_ptr<CustomEditor> editor_;
  unsigned generation_ = 0;
  Point last_;
  bool isPressed_ = false;
};

}  // namespace

std::unique_ptr<Content> Content::of(Instance& instance) {
  if (auto own = instance.plugin().makeEditor()) return std::make_unique<CustomContent>(instance, std::move(own));
  return std::make_unique<PanelContent>(instance);
}

}  // namespace trimpot::kit
