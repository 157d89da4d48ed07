#include "client/client.h"

#include <map>

#include "client/catalog.h"
#include "platform/output_file.h"
#include "platform/paths.h"
#include "project/validation.h"

namespace trimpot {

Launcher selfLauncher() {
  return [](SharedMemory& audio) { return Worker::spawn(ownProgram(), audio); };
}

Launcher spawningLauncher() {
  return [](SharedMemory& audio) { return Worker::spawn(workerProgram(), audio); };
}

template <class Answer>
Answer Client::ask(decltype(Request::task) task) {
  const auto request = encode(Request{workingFolder(), std::move(task)});
  if (worker_) worker_->vitals().gate.shut();
  for (;;) {
    if (!worker_ || !worker_->isRunning()) worker_ = launcher_(audio_);
    try {
      return decode<Answer>(worker_->call(request, supervision));
    } catch (const PluginError& error) {
      // The last request's plugin failed as it unloaded, which is no fault of this one's.
      if (!worker_->vitals().isClearingUp || worker_->isRunning()) throw;
      if (supervision.warn) supervision.warn(diagnosticOf(error));
    }
  }
}

void locatePlugins(Project& project, const std::function<std::string(const std::string&)>& locate) {
  std::map<std::string, std::string> locations;
  for (Track& track : project.tracks) {
    for (PluginSpec& spec : track.chain) {
      if (spec.bypass) continue;
      const auto [known, isNew] = locations.try_emplace(spec.plugin);
      if (isNew)
        known->second =
            withPlace([&] { return project.placeOf(track, spec.place); }, [&] { return locate(spec.plugin); });
      spec.plugin = known->second;
    }
  }
}

void Client::prepare(PluginSpec& spec, const Timing& timing) {
  checkTiming(timing);
  supervision.timeout = timing.timeout;
  spec.plugin = locate(spec.plugin);
}

void Client::prepare(Project& project) {
  supervision.timeout = project.timing.timeout;
  locatePlugins(project, [this](const std::string& plugin) { return locate(plugin); });
}

std::string Client::locate(const std::string& plugin) { return locatePlugin(plugin, launcher_, supervision); }

std::vector<PluginInfo> Client::list(const std::string& path, bool quietly) {
  return ask<std::vector<PluginInfo>>(Request::List{path, quietly});
}

Description Client::describe(PluginSpec spec, const Timing& timing, bool withParameters) {
  prepare(spec, timing);
  return ask<Description>(Request::Describe{std::move(spec), timing, withParameters});
}

std::string Client::pages(PluginSpec spec, const Timing& timing, const PageRequest& request) {
  prepare(spec, timing);
  return ask<std::string>(Request::Pages{std::move(spec), timing, request});
}

Preset Client::save(PluginSpec spec, const Timing& timing, bool orValues) {
  prepare(spec, timing);
  return ask<Preset>(Request::Save{std::move(spec), timing, orValues});
}

PluginSpec Client::makePortable(PluginSpec spec, const Timing& timing, std::vector<MidiMessage> midi) {
  prepare(spec, timing);
  return ask<PluginSpec>(Request::MakePortable{std::move(spec), timing, std::move(midi)});
}

Report Client::survey(Project project) {
  checkStructure(project);
  prepare(project);
  return ask<Report>(Request::Survey{std::move(project)});
}

Report Client::render(Project project) {
  checkProject(project);
  prepare(project);
  const auto outputs = project.outputFiles();
  try {
    return ask<Report>(std::move(project));
  } catch (...) {
    if (worker_ && !worker_->isRunning()) {
      for (const auto& path : outputs) OutputFile::removeLeftover(path, worker_->process());
    }
    throw;
  }
}

Report Client::render(Project project, Courier& courier) {
  supervision.carry = [&](AudioFlow& flow) { courier.carry(flow); };
  try {
    Report report = render(std::move(project));
    supervision.carry = {};
    courier.checkInputs();
    return report;
  } catch (...) {
    supervision.carry = {};
    courier.checkInputs();
    throw;
  }
}

Adjusted Client::adjust(Request::Adjust request) {
  prepare(request.plugin, request.timing);
  return ask<Adjusted>(std::move(request));
}

Report Client::stream(Chunk chunk) {
  if (chunk.isFirst || chunk.carriesOn) checkProject(chunk.project);
  if (chunk.isFirst) prepare(chunk.project);
  return ask<Report>(std::move(chunk));
}

std::optional<Report> Client::repeat() {
  const auto passage = worker_ ? worker_->vitals().gate.pass() : ChunkGate::Passage::refused;
  if (passage == ChunkGate::Passage::completed) return {};
  if (passage == ChunkGate::Passage::refused) return ask<Report>(Request::Repeat{});
  // Not through `ask`: if the worker has ended, this chunk is what ended it.
  return decode<Report>(worker_->call(encode(Request{workingFolder(), Request::Repeat{true}}), supervision));
}

void Client::close() {
  if (const auto worker = std::move(worker_)) worker->close(supervision);
}

}  // namespace trimpot
