#include "trimpot/takes.h"

#include "api/audio.h"
#include "api/device.h"
#include "api/library_job.h"
#include "client/crew.h"
#include "platform/paths.h"

namespace trimpot {
namespace {

struct RenderedTake {
  Audio audio;
  std::vector<Diagnostic> warnings;
  std::function<void(const std::string&)> warn;
};

// What is wrong with a take is thrown in its turn.
std::future<RenderedTake> submitTake(Crew& crew, const Devices& chain, Take given) {
  const auto take = std::make_shared<const Take>(std::move(given));
  try {
    return crew.submit([take, job = LibraryJob(chain, take->input, take->options)](Client& client) {
      RenderedTake rendered{.warn = take->options.warn};
      client.supervision.warn = [&](const Diagnostic& warning) { rendered.warnings.push_back(warning); };
      rendered.audio = std::move(job.render(client).begin()->second);
      return rendered;
    });
  } catch (const Error&) {
    std::promise<RenderedTake> failure;
    failure.set_exception(std::current_exception());
    return failure.get_future();
  }
}

}  // namespace

void map(const Devices& chain, const std::function<std::optional<Take>()>& next,
         const std::function<void(Audio)>& deliver, const MapOptions& options) {
  inLibrary([&] {
    if (chain.empty()) fail("the chain is empty. Give at least one plugin");
    if (options.workers < 0) fail("{} is {}. Give a count, or 0 for all cores", option("workers"), options.workers);
    const int width = options.workers > 0 ? options.workers : usableCores();
    const auto heedStop = [&] {
      if (options.stop.stop_requested()) throw Stopped();
    };
    Crew crew(DeviceAccess::engineOf(chain.front()), width);
    std::deque<std::future<RenderedTake>> waiting;
    bool hasMore = true;
    for (std::size_t number = 0;; ++number, waiting.pop_front()) {
      while (hasMore && std::ssize(waiting) < 2 * std::ptrdiff_t{width}) {
        auto take = next();
        hasMore = take.has_value();
        if (take) waiting.push_back(submitTake(crew, chain, std::move(*take)));
      }
      if (waiting.empty()) return;
      heedStop();
      crew.await(waiting.front(), heedStop);
      const std::string place = fmt::format("take {}", number);
      RenderedTake rendered;
      try {
        rendered = waiting.front().get();
      } catch (const Error& error) {
        raise(diagnosticOf(error).at(place));
      }
      for (const Diagnostic& warning : rendered.warnings) listenerOf(rendered.warn)(warning.at(place));
      deliver(std::move(rendered.audio));
      if (options.progress) options.progress(number + 1);
    }
  });
}

std::vector<Audio> map(const Devices& chain, std::vector<Take> takes, const MapOptions& options) {
  std::vector<Audio> outputs;
  auto take = takes.begin();
  const auto next = [&] { return take == takes.end() ? std::nullopt : std::optional(std::move(*take++)); };
  map(chain, next, [&](Audio output) { outputs.push_back(std::move(output)); }, options);
  return outputs;
}

struct Stream::Inside {
  /// `bring` gives the chunk its audio.
  Audio play(bool isLast, const std::function<void(LibraryJob&)>& bring) {
    return inLibrary([&] {
      if (std::exchange(hasEnded, true)) fail("this stream has ended. Start another");
      if (stop.stop_requested()) throw Stopped();
      LibraryJob job;
      job.project = first.value_or(Project());
      bring(job);
      Chunk chunk{std::move(job.project), isLast};
      const SharedAudio place = std::exchange(first, std::nullopt) ? client->openStream(std::move(chunk), job.arrays)
                                                                   : client->play(std::move(chunk), job.arrays);
      hasEnded = isLast;
      return fetch(*client, place);
    });
  }

  Engine engine{workerProgram()};
  std::optional<Client> client;
  std::optional<Project> first;
  std::stop_token stop;
  int rate = 0;
  bool hasEnded = false;
};

Stream::Stream(std::unique_ptr<Inside> inside) : inside_(std::move(inside)) {}
Stream::Stream(Stream&&) noexcept = default;
Stream& Stream::operator=(Stream&&) noexcept = default;
Stream::~Stream() = default;

Stream stream(const Devices& chain, int rate, const RenderOptions& options) {
  return inLibrary([&] {
    if (options.duration || !options.plotFile.empty() || !options.sidechain.channels.empty())
      fail("a stream takes no duration, plotFile or sidechain in its options. Give a sidechain with each chunk");
    auto inside = std::make_unique<Stream::Inside>();
    inside->first = LibraryJob(chain, {rate}, options).project;
    inside->client.emplace(inside->engine, supervisionOf(options)).supervision.spins = true;
    inside->stop = options.stop;
    inside->rate = rate;
    return Stream(std::move(inside));
  });
}

Audio Stream::process(const Audio& chunk, const Audio& sidechain) {
  return inside_->play(false, [&](LibraryJob& job) {
    const auto& audio = (job.project.master().input = job.add(chunk, "a chunk")).shared;
    const auto& key = (job.project.sidechain = job.add(sidechain, "a chunk of the sidechain")).shared;
    if (!audio) fail("a chunk has no channels. For silence, give a number of samples");
    if (const int rate = key && key->rate != inside_->rate ? key->rate : audio->rate; rate != inside_->rate)
      fail("a chunk has a rate of {} Hz, and the stream {}. Give them one rate", rate, inside_->rate);
    if (key && key->frames != audio->frames)
      fail("a chunk has {} samples, and its sidechain {}. Cut both alike", audio->frames, key->frames);
  });
}

Audio Stream::process(std::size_t frames) {
  return inside_->play(
      false, [&](LibraryJob& job) { job.project.master().input = job.arrays.add({}, frames, inside_->rate, ""); });
}

Audio Stream::finish() {
  return inside_->play(true,
                       [&](LibraryJob& job) { job.project.master().input = job.arrays.add({}, 0, inside_->rate, ""); });
}

}  // namespace trimpot
