#include "live/daw_recording.h"

#include "base/fail.h"
#include "base/text.h"
#include "client/daw_export.h"
#include "interchange/dawproject/writer.h"
#include "interchange/project_file.h"
#include "interchange/project_writer.h"
#include "io/automation/automation_file.h"
#include "io/midi/midi_file.h"
#include "platform/filesystem.h"
#include "platform/output_file.h"
#include "platform/paths.h"

namespace trimpot::live {
namespace {

std::string absolutePath(const std::string& path) { return fs::absolute(path).string(); }

// A DAWproject refers to audio by its file. Gives whether there were any arrays.
bool removeArrays(Project& project) {
  bool hadAny = false;
  for (Track& track : project.tracks) {
    hadAny |= std::exchange(track.input.shared, {}).has_value();
    hadAny |= std::erase_if(track.clips, [](const Clip& clip) { return clip.audio.shared.has_value(); }) > 0;
  }
  return hadAny;
}

// A recording includes the lanes that were playing, so it replaces them.
void useRecordings(Project& project, std::span<const LiveJob::Extras> extras) {
  std::size_t number = 0;
  for (std::size_t track = 0; track < project.tracks.size(); ++track) {
    auto& chain = project.tracks[track].chain;
    for (std::size_t index = 0; index < chain.size(); ++index) {
      if (chain[index].bypass) continue;
      for (std::size_t i = 0; i < extras.size(); ++i) {
        const bool isMeant = extras[i].slot ? extras[i].slot == Slot{track, index} : i == number;
        if (!isMeant || extras[i].recordFile.empty()) continue;
        chain[index].lanes.clear();
        chain[index].automationFiles = {{absolutePath(extras[i].recordFile)}};
      }
      ++number;
    }
  }
}

// Where the transport only ran to the end, there is no need of passes, which a DAWproject does not have.
Project recordedProject(const std::string& path) {
  Project project = readProject(path);
  if (project.passes.size() != 1) return project;
  project.passes.clear();
  for (Track& track : project.tracks) {
    if (track.midi.exists())
      track.midi = {.messages = readMidi(track.midi.file, project.bpm, [](const Diagnostic&) {}).messages};
  }
  return project;
}

void removeFilesOf(const std::string& project) {
  const fs::path folder = folderBeside(project);
  std::error_code error;
  for (const auto& file : readProject(project).inputFiles()) {
    if (fs::path(file).parent_path() == folder) fs::remove(file, error);
  }
  fs::remove(folder, error);
}

}  // namespace

DawRecording::DawRecording(LiveJob& job, Engine& engine, Supervision supervision)
    : engine_(engine), supervision_(std::move(supervision)), skipsUnsupported_(job.skipsUnsupported) {
  const auto redirect = [&](std::string& file, const char* ending) {
    if (!fold(file).ends_with(".dawproject")) return;
    if (!path_.empty()) fail("{}: one DAWproject holds the whole chain. Record the other plugins to .csv files", file);
    [[maybe_unused]] const OutputFile writable(file);
    path_ = absolutePath(file);
    lanes_ = absolutePath(file += ending);
    if (pathExists(lanes_))
      fail("{}: is left from an earlier recording. Move it away, or record to another name", file);
  };
  redirect(job.recordFile, ".json");
  for (auto& extras : job.extras) redirect(extras.recordFile, ".csv");
  if (path_.empty()) return;
  checkLiveJob(job);
  recorded_ = job.project;
  if (removeArrays(recorded_))
    warn({Code::recordingIncomplete, path_ + ": arrays are left out of it. To keep the audio, play it from a file"});
  write(recorded_, {});
  useRecordings(recorded_, job.extras);
}

void DawRecording::warn(const Diagnostic& warning) const {
  if (supervision_.warn) supervision_.warn(warning);
}

// Without a path it only tries.
void DawRecording::write(Project project, const std::string& path) {
  Client client(engine_, supervision_);
  ReadOptions options = readOptions(client, skipsUnsupported_);
  if (!path.empty() && !isProjectFileName(lanes_))
    options.warn = [](const Diagnostic&) {};  // The trial has given them.
  const DawExport exported = prepareDawExport(std::move(project), client, options);
  client.close();
  if (!path.empty()) dawproject::writeProject(exported.project, exported.tempo, path);
}

void DawRecording::finish() {
  if (path_.empty()) return;
  try {
    if (isProjectFileName(lanes_)) {
      write(recordedProject(lanes_), path_);
      removeFilesOf(lanes_);
    } else if (pathExists(path_) && readAutomation(lanes_).empty()) {
      warn({Code::recordingEmpty, path_ + ": nothing was moved, so the older file stays"});
    } else {
      write(recorded_, path_);
    }
  } catch (...) {
    abandon();
    throw;
  }
  fs::remove(lanes_);
}

void DawRecording::abandon() const {
  if (!path_.empty() && pathExists(lanes_)) warn({Code::recordingIncomplete, "the moves are kept in " + lanes_});
}

}  // namespace trimpot::live
