#include "live/editor_window.h"

#include "live/job.h"
#include "platform/system.h"

namespace trimpot::live {
namespace {

const char* nameOf(KnobMode mode) { return knobModeNames[static_cast<std::size_t>(mode)]; }

}  // namespace

EditorWindow::EditorWindow(Plugin& plugin, std::optional<KnobMode> knobMode)
    : plugin_(plugin), window_(plugin.info().name, plugin.context().loop), editor_(plugin.createEditor()) {
  if (!editor_) fail("{} has no editor for {}", plugin.info().name, isWindows ? "Windows" : "X11");
  chooseKnobMode(knobMode);
  if (!editor_->floats()) {
    window_.setButtons(buttons());
    fit(editor_->size());
    window_.show();
  }
  if (!editor_->show(window_.socket())) fail<Code::refused>("{} refused to open its editor", plugin.info().name);
  // Some know their size only now.
  if (!editor_->floats()) fit(editor_->takeRequests().size.value_or(editor_->size()));
}

// A plugin cannot be asked for its mode, only told; linear is what most hosts start with.
void EditorWindow::chooseKnobMode(std::optional<KnobMode> wanted) {
  if (wanted && editor_->setKnobMode(*wanted)) {
    knobMode_ = wanted;
    return;
  }
  if (wanted)
    plugin_.context().warn({Code::optionUnused, say("{}: {} does not take the mode {}", option("knob_mode"),
                                                    plugin_.info().name, nameOf(*wanted))});
  if (editor_->setKnobMode(KnobMode::linear)) knobMode_ = KnobMode::linear;
}

void EditorWindow::nextKnobMode() {
  for (std::size_t step = 1; step < knobModeNames.size(); ++step) {
    const auto mode = static_cast<KnobMode>((static_cast<std::size_t>(*knobMode_) + step) % knobModeNames.size());
    if (!editor_->setKnobMode(mode)) continue;
    knobMode_ = mode;
    return window_.setButtons(buttons());
  }
}

std::vector<Window::Button> EditorWindow::buttons() {
  std::vector<Window::Button> all;
  if (knobMode_) all.push_back({fmt::format("Knobs: {:8}", nameOf(*knobMode_)), [this] { nextKnobMode(); }});
  if (editor_->openHelp(true)) all.push_back({"Help", [this] { editor_->openHelp(false); }});
  if (editor_->openAbout(true)) all.push_back({"About", [this] { editor_->openAbout(false); }});
  return all;
}

void EditorWindow::fit(Size size) {
  if (size.width > 0 && size.height > 0) size_ = size;
  window_.setSize(size_, editor_->isResizable());
}

bool EditorWindow::serve() {
  const Window::News news = window_.takeNews();
  // A tiling window manager insists on its size, and must not be argued with.
  if (news.size && *news.size != size_ && *news.size != refused_ && editor_->isResizable()) {
    size_ = editor_->resize(*news.size);
    refused_ = size_ == *news.size ? Size{} : *news.size;
    if (size_ != *news.size) fit(size_);
  }
  if (news.embeddedSize && *news.embeddedSize != size_ && editor_->size().width == 0) fit(*news.embeddedSize);
  const Editor::Requests requests = editor_->takeRequests();
  if (requests.size && !editor_->floats()) fit(*requests.size);
  return !news.close && !requests.close;
}

}  // namespace trimpot::live
