#include "client/client.h"

#include "client/catalog.h"
#include "platform/output_file.h"
#include "platform/paths.h"
#include "project/validation.h"

namespace trimpot {
namespace {

// Fresh pages cost a fifth of a light plugin's time, so a worker keeps enough for a take of a minute in stereo.
constexpr std::size_t keptBytes = 64 << 20;

std::string requestFor(decltype(Request::task) task) { return encode(Request{workingFolder(), std::move(task)}); }

}  // namespace

Client::~Client() {
  if (seat_->process != processNumber() || (isPaused_ && !resume())) return;
  seat_->audio.trim(keptBytes);
  leave(Use::free);
}

// Either the engine's `close` finds the seat left, or this finds the engine closed.
void Client::leave(Use use) {
  seat_->use = use;
  if (engine_.isClosed()) engine_.close();
}

void Client::pause() {
  isPaused_ = true;
  if (const SharedAudio mix = publishedMix(); (mix.start + mix.channels * mix.frames) * sizeof(float) > keptBytes)
    seat_->audio.trim(keptBytes);
  leave(Use::paused);
}

bool Client::resume() {
  isPaused_ = seat_->process != processNumber() || !seat_->change(Use::paused, Use::busy);
  return !isPaused_;
}

template <class Exchange>
auto Client::withWorker(std::unique_ptr<Worker>& worker, Exchange exchange) {
  seat_->timeout = supervision.timeout;
  for (;;) {
    if (!worker || !worker->isRunning()) worker = Worker::spawn(engine_.program(), audio());
    try {
      return exchange(*worker);
    } catch (const AskAgain&) {  // NOLINT(bugprone-empty-catch): a cleaner process will answer.
    } catch (const PluginError& error) {
      // The last request's plugin failed as it unloaded, which is no fault of this one's.
      if (!worker->vitals().isClearingUp || worker->isRunning()) throw;
      if (supervision.warn) supervision.warn(diagnosticOf(error));
    }
  }
}

template <class Exchange>
auto Client::withPlayer(decltype(Request::task) take, Exchange exchange) {
  Engine::Seat& seat = *seat_;
  if (seat.player && seat.player->vitals().isWorkingAhead && supervision.spins && usableCores() > 1)
    std::swap(seat.player, seat.relief);
  supervision.posted = [&seat](const std::string& lessons) { seat.lessons = lessons; };
  Request request{workingFolder(), std::move(take), {}, playsOneTake};
  return withWorker(seat.player, [&](Worker& worker) {
    request.lessons = seat.lessons;
    return exchange(worker, encode(request));
  });
}

template <class Answer>
Answer Client::ask(decltype(Request::task) task) {
  const auto request = requestFor(std::move(task));
  return decode<Answer>(
      withWorker(seat_->inspector, [&](Worker& worker) { return worker.call(request, supervision); }));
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

std::string Client::locate(const std::string& plugin) { return locatePlugin(plugin, engine_.program(), supervision); }

std::string Client::locateOnce(const std::string& plugin) {
  auto& known = seat_->locations;
  if (!known.contains(plugin)) known.emplace(plugin, locate(plugin));
  return known[plugin];
}

void Client::countJob(int most) {
  if (seat_->jobs++ < most) return;
  seat_->endWorker({.tick = supervision.tick});
  seat_->jobs = 1;
}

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

std::vector<Axis> Client::axes(PluginSpec spec, const Timing& timing, AxisChoice choice) {
  prepare(spec, timing);
  return ask<std::vector<Axis>>(Request::Axes{std::move(spec), timing, std::move(choice)});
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

SharedAudio Client::publishedMix() const {
  if (!seat_->player) return {};
  const SharedStream& stream = seat_->player->vitals().stream;
  const std::size_t frames = stream.toCaller.frames.load(std::memory_order_acquire);
  return {stream.mixStart, stream.mixStride, stream.mixChannels, streamRate_, frames};
}

Report Client::render(Project project, const Arrays& arrays, const Meanwhile& meanwhile) {
  checkProject(project);
  prepare(project);
  audio().view<float>(0, arrays.end());  // If there is no room for them, nothing is asked of the worker.
  auto outputs = project.outputFiles();

  std::exception_ptr refusal;  // Of the arrays. It waits until the worker has answered.
  const auto offer = [&](Worker& worker) {
    try {
      arrays.write(audio(), [&](std::size_t frames) { worker.offer(frames); });
      if (meanwhile.afterInputs) meanwhile.afterInputs();
    } catch (...) {
      refusal = std::current_exception();
      worker.offer(SharedStream::withdrawn);
    }
  };
  std::size_t delivered = 0;
  const auto deliver = [&](const SharedAudio& mix) {
    const std::size_t end = std::min(mix.frames, meanwhile.frames);
    if (end > delivered && mix.channels == meanwhile.channels)
      copyOut(audio(), mix, std::exchange(delivered, end), end, meanwhile.mix, meanwhile.frames);
  };
  Report report;
  try {
    report = decode<Report>(withPlayer(std::move(project), [&](Worker& worker, const std::string& request) {
      worker.begin(request, supervision, 0);
      offer(worker);
      return worker.awaitTurn(supervision, [&] { deliver(publishedMix()); }).value();
    }));
  } catch (...) {
    if (const auto& worker = seat_->player; worker && !worker->isRunning()) {
      for (auto& path : outputs) path = resolvedPath(path);
      OutputFile::removeLeftovers(outputs);
    }
    if (!refusal || !seat_->player->isRunning()) throw;
  }
  if (refusal) std::rethrow_exception(refusal);
  deliver(report.shared.value_or(SharedAudio{}));
  return report;
}

Adjusted Client::adjust(Request::Adjust request) {
  prepare(request.plugin, request.timing);
  return ask<Adjusted>(std::move(request));
}

SharedAudio Client::awaitChunk() {
  const auto last = seat_->player->awaitTurn(supervision);
  return last ? decode<Report>(*last).shared.value() : publishedMix();
}

SharedAudio Client::openStream(Chunk first, const Arrays& arrays) {
  first.project.delivery.refuse("a stream is given back piece by piece");
  checkProject(first.project);
  prepare(first.project);
  arrays.write(audio());
  streamRate_ = first.project.timing.rate;
  return withPlayer(std::move(first), [&](Worker& worker, const std::string& request) {
    worker.begin(request, supervision);
    return awaitChunk();
  });
}

SharedAudio Client::play(Chunk chunk, const Arrays& arrays) {
  chunk.project.delivery.refuse("a stream is given back piece by piece");
  if (chunk.carriesOn) checkProject(chunk.project);
  arrays.write(audio());
  seat_->player->nextTurn(requestFor(std::move(chunk)));
  return awaitChunk();
}

SharedAudio Client::play(const Arrays& arrays) {
  arrays.write(audio());
  seat_->player->nextTurn({});
  return awaitChunk();
}

}  // namespace trimpot
