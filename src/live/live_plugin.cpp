#include "live/live_plugin.h"

#include "formats/preset_file.h"
#include "hosting/initial_state.h"
#include "live/rescue.h"
#include "platform/filesystem.h"
#include "platform/paths.h"

namespace trimpot::live {
namespace {

std::unique_ptr<Recorder> recorderFor(AutomatedPlugin& automated, const LiveJob& job, std::size_t index,
                                      std::vector<WrittenLane> played) {
  const auto& path = job.extras[index].recordFile;
  return path.empty() ? nullptr : std::make_unique<Recorder>(path, automated, std::move(played), job.thinning);
}

}  // namespace

LivePlugin::LivePlugin(GestureInlet& inlet, const LiveJob& job, std::size_t index, std::vector<WrittenLane> played)
    : plugin_(inlet.plugin().plugin()),
      index_(index),
      knobMode_(job.knobMode),
      recorder_(recorderFor(inlet.plugin(), job, index, std::move(played))),
      writer_(inlet, job.mode, recorder_.get()) {
  const auto& extras = job.extras[index];
  if (job.purpose == Purpose::edit)
    requireOwnEnding(extras.saveFile, {plugin_.info().format, plugin_.info().id, plugin_.info().name});
  // Absolute, since a plugin may change the working folder.
  if (!extras.saveFile.empty()) statePath_ = fs::absolute(extras.saveFile);
  const bool isBundle = isFolder(statePath_) && !plugin_.format().presetInBundle(statePath_).empty();
  if (!statePath_.empty() && !isBundle) statePlace_.emplace(extras.saveFile);
  plugin_.listener.dirtied = [this](bool isDirty) { isDirty_ = isDirty; };
  plugin_.listener.editorRequested = [this] { wantsEditor_ = true; };
  plugin_.listener.reloading = [this] {
    wantsEditor_ = wantsEditor_ || editor_;
    editor_.reset();
  };
}

LivePlugin::~LivePlugin() {
  const Plugin::Listener nobody;
  plugin_.listener.dirtied = nobody.dirtied;
  plugin_.listener.editorRequested = nobody.editorRequested;
  plugin_.listener.reloading = nobody.reloading;
}

void LivePlugin::serveEditor() {
  if (editor_ && !editor_->serve()) editor_.reset();
  if (!std::exchange(wantsEditor_, false) || editor_) return;
  try {
    editor_.emplace(plugin_, knobMode_);
  } catch (const Error& error) {
    plugin_.context().warn(
        {Code::noEditor, say("{} asks for its editor, but {}", plugin_.info().name, diagnosticOf(error).whole())});
  }
}

void LivePlugin::saveState(bool warns) {
  if (statePath_.empty() && !(warns && (isDirty_ || writer_.hasUnrecordedChanges()))) return;
  const auto& info = plugin_.info();
  const Preset preset = presetOf(plugin_, true);
  const auto keep = [&]() -> std::string {
    const auto place = rescue(fmt::format("{}-{}{}", index_ + 1, info.name, plugin_.format().traits.presetEnding),
                              encodePreset(preset));
    return place.empty() ? "No other place took the state" : "The state is kept in " + place;
  };
  if (statePath_.empty()) {
    return plugin_.context().warn({Code::unsavedChanges, say("{} has unsaved changes. {}; {} saves it where you want",
                                                             info.name, keep(), option("save", "--save FILE"))});
  }
  try {
    writePreset(preset, statePath_);
  } catch (const InputError& error) {
    fail("{}. {}", error.what(), keep());
  }
}

}  // namespace trimpot::live
