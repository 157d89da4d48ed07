#include "live/live_plugin.h"

#include "formats/preset_file.h"
#include "hosting/initial_state.h"
#include "live/rescue.h"
#include "platform/filesystem.h"
#include "platform/paths.h"

namespace trimpot::live {
namespace {

std::vector<GestureInlet*> twinsAmong(std::span<const std::size_t> instances, Player& player) {
  std::vector<GestureInlet*> twins(instances.size() - 1);
  std::ranges::transform(instances.subspan(1), twins.begin(), [&](std::size_t index) { return &player.inlet(index); });
  return twins;
}

std::unique_ptr<Recorder> recorderFor(ProjectGraph& graph, std::size_t index, const LiveJob& job,
                                      const Playhead& playhead) {
  const auto& instance = graph.instances()[index];
  return std::make_unique<Recorder>(*instance.plugin, graph.specOf(instance).lanes, playhead, job.thinning);
}

}  // namespace

LivePlugin::LivePlugin(ProjectGraph& graph, Player& player, std::vector<std::size_t> instances, const LiveJob& job,
                       LiveJob::Extras extras, const Playhead& playhead, const Playhead& passes)
    : instances_(std::move(instances)),
      plugin_(graph.instances()[instances_.front()].plugin->plugin()),
      slot_{graph.instances()[instances_.front()].track, graph.instances()[instances_.front()].slot},
      extras_(std::move(extras)),
      knobMode_(job.knobMode),
      recorder_(extras_.recordFile.empty() && job.recordFile.empty()
                    ? nullptr
                    : recorderFor(graph, instances_.front(), job, playhead)),
      writer_(player.inlet(instances_.front()), job.mode, recorder_.get(), twinsAmong(instances_, player)) {
  if (!extras_.recordFile.empty())
    recordingFile_.emplace(extras_.recordFile, recorder_->recording(), passes, plugin_.context().warn);
  writer_.atRest = [this, &player](const std::function<void()>& work) { player.atRest(instances_, work); };
  if (job.purpose == Purpose::edit)
    requireOwnEnding(extras_.saveFile, {plugin_.info().format, plugin_.info().id, plugin_.info().name});
  // Absolute, since a plugin may change the working folder.
  if (!extras_.saveFile.empty()) statePath_ = fs::absolute(extras_.saveFile);
  const bool isBundle = isFolder(statePath_) && !plugin_.format().presetInBundle(statePath_).empty();
  if (!statePath_.empty() && !isBundle) statePlace_.emplace(extras_.saveFile);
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

void LivePlugin::finishRecording() {
  if (recordingFile_) recordingFile_->finish();
}

Names& LivePlugin::names() {
  if (lookup_.names && lookup_.edition == plugin_.parametersEdition()) return *lookup_.names;
  lookup_ = {plugin_.parametersEdition(), {plugin_.parameters().begin(), plugin_.parameters().end()}};
  return lookup_.names.emplace(plugin_.info().name, lookup_.parameters);
}

Values& LivePlugin::valuesOf(const Parameter& parameter) {
  return lookup_.values.try_emplace(parameter.id, plugin_, parameter, plugin_.context().warn).first->second;
}

const std::vector<Program>& LivePlugin::programs() {
  return programs_ ? *programs_ : programs_.emplace(plugin_.programs());
}

std::optional<std::size_t> LivePlugin::currentProgram() {
  if (loadedProgram_) return loadedProgram_;
  const auto found = std::ranges::find_if(programs(), [&](const Program& each) {
    return each.location.empty() && each.key.empty() &&
           std::abs(writer_.value(each.parameter).value - each.value.value) < 1e-6;
  });
  return found == programs().end() ? std::nullopt : std::optional<std::size_t>(found - programs().begin());
}

void LivePlugin::loadProgram(std::size_t index) {
  if (index >= programs().size()) fail("{} has no such program. Load the page again", plugin_.info().name);
  const Program& program = programs()[index];
  writer_.loadProgram(program);
  loadedProgram_ = program.location.empty() && program.key.empty() ? std::nullopt : std::optional(index);
}

std::string LivePlugin::rescueState(const std::string& name) {
  const auto bytes = encodePreset(presetOf(plugin_, true));
  const auto place = rescue(name + plugin_.info().name + std::string(plugin_.format().traits.presetEnding),
                            [&](const std::string& path) { writeFile(path, bytes); });
  return place.empty() ? "No other place took the state" : "The state is kept in " + place;
}

void LivePlugin::saveState() {
  if (statePath_.empty()) return;
  try {
    writePreset(presetOf(plugin_, true), statePath_);
  } catch (const InputError& error) {
    fail("{}. {}", error.what(), rescueState(""));
  }
}

}  // namespace trimpot::live
