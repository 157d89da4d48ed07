#include "kit/editor_window.h"

#include "kit/editor/content.h"
#include "kit/editor/window.h"

namespace trimpot::kit {
namespace {

class EmbeddedEditor final : public EditorWindow {
 public:
  explicit EmbeddedEditor(Instance& instance) : instance_(instance), content_(Content::of(instance)) {}
  ~EmbeddedEditor() override { content_->letGo(); }

  int width() const override { return static_cast<int>(content_->bounds().width * scale_); }
  int height() const override { return static_cast<int>(content_->bounds().height * scale_); }

  bool setScale(double scale) override {
    if (!(scale >= 0.5 && scale <= 8)) return false;
    scale_ = scale;
    if (window_) window_->resize(width(), height());
    return true;
  }

  bool attach(std::uint32_t parent) override {
    window_ = Window::open(parent, width(), height());
    if (!window_) detach();
    return window_ != nullptr;
  }

  void detach() override {
    content_->letGo();
    window_.reset();
  }

  bool show(bool visible) override {
    if (!window_) return false;
    if (!visible) content_->letGo();
    window_->show(visible);
    return true;
  }

  void tick() override {
    guarded(instance_.entry, [&] {
      // An edit can make the host close the window.
      while (const auto mouse = window_ ? window_->poll() : std::nullopt) {
        content_->take({mouse->action, {mouse->at.x / scale_, mouse->at.y / scale_}, mouse->fine, mouse->milliseconds});
        drawn_.clear();
      }
      if (content_->hasChanged()) drawn_.clear();
      if (!window_ || !window_->isOpen()) return detach();
      auto now = values();
      if (!window_->wasExposed() && now == drawn_) return;
      drawn_ = std::move(now);
      window_->draw(scale_, [&](Canvas& canvas) { content_->draw(canvas); });
    });
  }

 private:
  // The scale and each parameter's value.
  std::vector<double> values() const {
    std::vector<double> values(instance_.registry.all().size() + 1, scale_);
    std::ranges::transform(instance_.registry.all(), values.begin(), &Slot::position);
    return values;
  }

  Instance& instance_;
  std::unique_ptr<Content> content_;
  std::unique_ptr<Window> window_;
  double scale_ = 1;
  std::vector<double> drawn_;
};

}  // namespace

std::unique_ptr<EditorWindow> makeEditorWindow(Instance& instance) {
  return std::make_unique<EmbeddedEditor>(instance);
}

}  // namespace trimpot::kit
