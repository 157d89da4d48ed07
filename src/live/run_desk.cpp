#include "live/run_desk.h"

#include "base/table.h"
#include "platform/filesystem.h"

namespace trimpot::live {

RunDesk::RunDesk(const RunFiles::Places& places, const LiveJob& job, const ProjectInputs& inputs, ProjectGraph& graph,
                 Player& player, SongTransport& transport, SharedMemory& arrays)
    : job_(job),
      rate_(inputs.project.timing.rate),
      player_(player),
      transport_(transport),
      rig_(graph, player, job, transport.playhead(), transport.passes()),
      scenes_(rig_, job.written.scenes),
      controls_(rig_, scenes_, player.tap(), job.written.controls),
      files_(places, job, inputs, graph, player, rig_, scenes_, controls_, transport.playhead(), arrays) {}

std::string RunDesk::title() const {
  if (job_.written.isChain()) return {};
  return job_.written.file.empty() ? "Project" : fs::path(job_.written.file).stem().string();
}

std::optional<surface::RecordingView> RunDesk::recording(double span) {
  const auto secondsOf = [&](Frames frames) { return static_cast<double>(frames) / rate_; };
  surface::RecordingView view{files_.recordings(), modeNames[static_cast<std::size_t>(job_.mode)],
                              secondsOf(player_.clock())};
  if (view.file.empty()) return {};
  for (std::size_t i = 0; i < size(); ++i) {
    if (Recorder* recorder = rig_.plugins()[i].recorder()) recorder->show(i, span, view);
  }
  rig_.mixer().show(span, view);
  return view;
}

void RunDesk::storeScene(const std::string& name, std::optional<int> program) {
  scenes_.store(name, program);
  controls_.listen();
}

void RunDesk::removeScene(const std::string& name) {
  scenes_.remove(name);
  controls_.listen();
}

// A preset that is refused is no reason to end the run.
void RunDesk::loadProgram(std::size_t plugin, std::size_t index) {
  try {
    rig_.plugins().at(plugin).loadProgram(index);
  } catch (const PluginError& error) {
    throw InputError(error.what());
  }
}

}  // namespace trimpot::live
