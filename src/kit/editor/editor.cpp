#include "kit/editor/editor.h"

#include "kit/editor/painter.h"
#include "kit/editor/window.h"

namespace trimpot::kit {

struct Editor::Parts {
  explicit Parts(Instance& instance) : instance(instance), panel(instance.registry), hand(instance, panel) {}

  // Neither count ever goes back, so their sum changes whenever one does.
  unsigned generation() const { return instance.registry.generation() + instance.namesGeneration; }

  void rearrangeIfNeeded() {
    if (std::exchange(arranged, generation()) == generation()) return;
    panel.arrange(instance.registry);
    if (hand.menu()) hand.letGo();
    drawn.clear();
  }

  // All that can change the picture without the mouse.
  std::vector<double> looks() const {
    std::vector<double> looks{scale, static_cast<double>(instance.sheet), static_cast<double>(instance.knobMode),
                              static_cast<double>(instance.midiMap.learner)};
    for (const auto* slot : instance.registry.all()) looks.push_back(slot->position());
    return looks;
  }

  Instance& instance;
  Panel panel;
  Pointer hand;
  std::unique_ptr<Window> window;
  double scale = 1;
  unsigned arranged = generation();
  std::vector<double> drawn;
};

Editor::Editor(Instance& instance) : parts_(std::make_unique<Parts>(instance)) {}
Editor::~Editor() = default;

int Editor::width() const { return static_cast<int>(parts_->panel.width() * parts_->scale); }
int Editor::height() const { return static_cast<int>(parts_->panel.height() * parts_->scale); }

bool Editor::setScale(double scale) {
  if (!(scale >= 0.5 && scale <= 8)) return false;
  parts_->scale = scale;
  if (parts_->window) parts_->window->resize(width(), height());
  return true;
}

bool Editor::attach(std::uint32_t parent) {
  parts_->window = Window::open(parent, width(), height());
  if (!parts_->window) detach();
  return parts_->window != nullptr;
}

void Editor::detach() {
  parts_->hand.letGo();
  parts_->window.reset();
}

bool Editor::show(bool visible) {
  if (!parts_->window) return false;
  if (!visible) parts_->hand.letGo();
  parts_->window->show(visible);
  return true;
}

void Editor::tick() {
  auto& parts = *parts_;
  guarded(parts.instance.entry, [&] {
    // An edit can make the host close the window, or the plugin change its parameters.
    while (const auto mouse = parts.window ? parts.window->poll() : std::nullopt) {
      parts.rearrangeIfNeeded();
      parts.hand.take(
          {mouse->action, {mouse->at.x / parts.scale, mouse->at.y / parts.scale}, mouse->fine, mouse->milliseconds});
      parts.drawn.clear();
    }
    if (!parts.window || !parts.window->isOpen()) return detach();
    parts.rearrangeIfNeeded();
    auto looks = parts.looks();
    if (!parts.window->wasExposed() && looks == parts.drawn) return;
    parts.drawn = std::move(looks);
    parts.window->draw(parts.scale, [&](Canvas& canvas) { paint(canvas, parts.instance, parts.panel, parts.hand); });
  });
}

}  // namespace trimpot::kit
