#include "daw_recording.h"

#include <filesystem>

#include "base/fail.h"
#include "base/text.h"
#include "client/daw_export.h"
#include "interchange/dawproject/writer.h"
#include "io/automation/automation_file.h"
#include "platform/output_file.h"
#include "platform/paths.h"

namespace trimpot::cli {

DawRecording::DawRecording(live::LiveJob& job, Console& console, bool skipsUnsupported)
    : job_(job), console_(console), skipsUnsupported_(skipsUnsupported) {
  for (auto& extras : job.extras) {
    if (!fold(extras.recordFile).ends_with(".dawproject")) continue;
    if (!path_.empty())
      fail("{}: one DAWproject holds the whole chain. Record the other plugins to .csv files", extras.recordFile);
    live::checkLiveJob(job);
    path_ = extras.recordFile;
    lanes_ = extras.recordFile += ".csv";
  }
  if (path_.empty()) return;
  if (pathExists(lanes_))
    fail("{}: is left from an earlier recording. Move it away, or record to another name", lanes_);
  [[maybe_unused]] const OutputFile writable(path_);
  write(job.project, {});
}

// Without a path it only tries.
void DawRecording::write(Project project, const std::string& path) {
  Client client(selfLauncher(), console_.supervision());
  ReadOptions options = readOptions(client, skipsUnsupported_);
  if (!path.empty()) options.warn = [](const Diagnostic&) {};  // The trial has given them.
  const DawExport exported = prepareDawExport(std::move(project), client, options);
  client.close();
  if (!path.empty()) dawproject::writeProject(exported.project, exported.tempo, path);
}

void DawRecording::finish() {
  if (path_.empty()) return;
  if (pathExists(path_) && readAutomation(lanes_).empty()) {
    std::filesystem::remove(lanes_);
    return console_.warn(path_ + ": nothing was moved, so the older file stays");
  }
  Project project = job_.project;
  auto extras = job_.extras.begin();
  for (Track& track : project.tracks) {
    for (PluginSpec& spec : track.chain) {
      if (spec.bypass || extras == job_.extras.end()) continue;
      // A recording includes the lanes that were playing.
      if (const auto& file = (extras++)->recordFile; !file.empty()) {
        spec.lanes.clear();
        spec.automationFiles = {{file}};
      }
    }
  }
  try {
    write(std::move(project), path_);
  } catch (const Error&) {
    console_.warn("the moves are kept in " + lanes_);
    throw;
  }
  std::filesystem::remove(lanes_);
}

}  // namespace trimpot::cli
