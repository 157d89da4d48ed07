#include "live/run_files.h"

#include "base/table.h"
#include "io/input_file.h"
#include "platform/filesystem.h"

namespace trimpot::live {

RunFiles::Places::Places(const LiveJob& job)
    : project(job.written),
      record(job.recordFile.empty() ? "" : fs::absolute(job.recordFile).lexically_normal().string()),
      save(job.saveFile.empty() ? "" : fs::absolute(job.saveFile).lexically_normal().string()) {
  anchor(project);
}

RunFiles::RunFiles(const Places& places, const LiveJob& job, const ProjectInputs& inputs, ProjectGraph& graph,
                   Player& player, Rig& rig, Scenes& scenes, MidiMap& controls, const Playhead& playhead,
                   SharedMemory& arrays)
    : job_(job),
      rig_(rig),
      scenes_(scenes),
      controls_(controls),
      warn_(graph.context().warn),
      saver_(places.save, places.project, rig, scenes, controls, arrays) {
  if (!places.record.empty())
    recording_.emplace(places.record, places.project, job, inputs, graph, player, rig, playhead, arrays);
}

std::string RunFiles::recordings() const {
  std::vector<std::string> files{job_.recordFile};
  std::ranges::transform(rig_.plugins(), std::back_inserter(files),
                         [](const LivePlugin& each) { return each.extras().recordFile; });
  std::erase(files, "");
  return joined(files);
}

bool RunFiles::attempt(const std::function<void()>& step) {
  try {
    step();
    return true;
  } catch (const InputError& error) {
    if (!failure_.empty()) warn_({Code::unwritable, failure_});
    failure_ = error.what();
    return false;
  }
}

std::vector<std::string> RunFiles::saveStates() {
  std::vector<std::string> saved;
  if (!job_.saveFile.empty() && attempt([&] { saver_.save(); })) saved.push_back(job_.saveFile);
  for (LivePlugin& plugin : rig_.plugins()) {
    if (!plugin.extras().saveFile.empty() && attempt([&] { plugin.saveState(); }))
      saved.push_back(plugin.extras().saveFile);
  }
  return saved;
}

std::string RunFiles::save() {
  const auto saved = saveStates();
  if (!failure_.empty()) throw InputError(std::exchange(failure_, {}));
  if (!saved.empty()) return "Saved " + joined(saved);
  const auto& place = saver_.rescue();
  if (place.empty()) fail("the run has no file to save to, and no other place took the project");
  return "The run has no file to save to, so the project is kept in " + place;
}

void RunFiles::warnOfSolos() {
  for (const auto& channel : rig_.mixer().map().channels()) {
    if (rig_.mixer().value(channel.solo).value > 0)
      warn_(
          {Code::unsavedChanges, say("track {} is soloed, which a project does not hold. To keep that, mute the others",
                                     quote(channel.name))});
  }
}

// A plain chain's plugins are kept as presets, and anything more as a project.
std::string RunFiles::keepUnsaved() {
  const bool isChain = job_.written.isChain() && job_.written.file.empty();
  const auto advice = [&](const char* flag) { return phrase({.command = flag, .python = "save="}); };
  std::vector<std::string> parts, told;
  const auto tell = [&](const Phrase& text) {
    warn_({Code::unsavedChanges, text});
    told.push_back(text.in(FrontEnd::command));
  };
  for (LivePlugin& plugin : rig_.plugins()) {
    if (!plugin.extras().saveFile.empty() || !plugin.hasUnsavedChanges()) continue;
    if (isChain) {
      tell(say("{} has unsaved changes. {}; {} saves it where you want", plugin.name(),
               plugin.rescueState(fmt::format("{}-", plugin.slot().index + 1)), advice("--save FILE")));
    } else {
      parts.push_back(
          fmt::format("{} on track {}", plugin.name(), quote(job_.written.tracks[plugin.slot().track].name)));
    }
  }
  if (rig_.mixer().hasChanged() && !recording_) parts.emplace_back("the mixer");
  if (scenes_.hasChanged()) parts.emplace_back("the scenes");
  if (controls_.hasChanged()) parts.emplace_back("the controls");
  if (!parts.empty()) {
    const auto& place = saver_.rescue();
    tell(say("{} has unsaved changes, in {}. {}; {} saves it where you want",
             job_.written.file.empty() ? "the run" : job_.written.file, joined(parts),
             place.empty() ? "No place took the project" : "The project is kept in " + place,
             advice("--save FILE.json")));
  }
  return joined(told, ". ");
}

std::string RunFiles::finish(Frames end, bool warns) {
  std::vector<std::string> saved;
  for (LivePlugin& plugin : rig_.plugins()) {
    const auto& file = plugin.extras().recordFile;
    if (!file.empty() && attempt([&] { plugin.finishRecording(); })) saved.push_back(file);
  }
  if (recording_ && attempt([&] { recording_->finish(end); })) saved.push_back(job_.recordFile);
  std::ranges::move(saveStates(), std::back_inserter(saved));
  if (!job_.saveFile.empty()) warnOfSolos();
  std::vector<std::string> sentences{saved.empty() ? "" : "Saved " + joined(saved), failure_};
  if (warns && job_.saveFile.empty()) attempt([&] { sentences.push_back(keepUnsaved()); });
  std::erase(sentences, "");
  return sentences.empty() ? "Nothing was saved" : joined(sentences, ". ");
}

}  // namespace trimpot::live
