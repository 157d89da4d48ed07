#include "client/client.h"

#include "client/catalog.h"
#include "platform/output_file.h"
#include "platform/paths.h"
#include "project/job_check.h"

namespace trimpot {

Launcher forkingLauncher() {
  return [](SharedMemory& audio) { return Worker::spawn(ownProgram(), audio); };
}

Launcher spawningLauncher() {
  return [](SharedMemory& audio) { return Worker::spawn(workerProgram(), audio); };
}

template <class Answer>
Answer Client::ask(decltype(Request::task) task) {
  const auto request = encode(Request{workingFolder(), std::move(task)});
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

void Client::prepare(std::span<PluginJob> jobs, const Timing& timing) {
  checkTiming(timing);
  supervision.timeout = timing.timeout;
  for (auto& job : jobs) job.plugin = locate(job.plugin);
}

std::string Client::locate(const std::string& plugin) { return locatePlugin(plugin, launcher_, supervision); }

std::vector<PluginInfo> Client::list(const std::string& path) {
  return ask<std::vector<PluginInfo>>(Request::List{path});
}

Description Client::describe(PluginJob job, const Timing& timing, bool withParameters) {
  prepare({&job, 1}, timing);
  return ask<Description>(Request::Describe{std::move(job), timing, withParameters});
}

std::string Client::pages(PluginJob job, const Timing& timing, const PageRequest& request) {
  prepare({&job, 1}, timing);
  return ask<std::string>(Request::Pages{std::move(job), timing, request});
}

Preset Client::save(PluginJob job, const Timing& timing, bool orValues) {
  prepare({&job, 1}, timing);
  return ask<Preset>(Request::Save{std::move(job), timing, orValues});
}

Report Client::render(Job job) {
  checkJob(job);
  prepare(job.chain, job.timing);
  const auto outputs = job.outputFiles();
  try {
    return ask<Report>(std::move(job));
  } catch (...) {
    if (worker_ && !worker_->isRunning()) {
      for (const auto& path : outputs) OutputFile::removeLeftover(path, worker_->process());
    }
    throw;
  }
}

Adjusted Client::adjust(Request::Adjust request) {
  prepare({&request.plugin, 1}, request.timing);
  return ask<Adjusted>(std::move(request));
}

Report Client::stream(Request::Chunk chunk) {
  if (chunk.isFirst || chunk.carriesOn) checkJob(chunk.job);
  if (chunk.isFirst) prepare(chunk.job.chain, chunk.job.timing);
  return ask<Report>(std::move(chunk));
}

void Client::close() {
  if (const auto worker = std::move(worker_)) worker->close(supervision);
}

}  // namespace trimpot
