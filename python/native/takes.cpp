// Audio through the engine: one take, many at once, or a stream.
#include "arrays.h"
#include "client/crew.h"
#include "document.h"
#include "engine.h"

namespace trimpot::python {
namespace {

using Duration = std::optional<double>;

std::size_t framesOf(const SharedAudio& mix, Duration duration) {
  return duration ? std::min<std::size_t>(mix.frames, std::llround(*duration * mix.rate)) : mix.frames;
}

nb::object fetch(const PythonEngine& engine, Client& client, const SharedAudio& place, std::size_t frames,
                 bool isFlat = false) {
  constexpr std::size_t worthTheGil = 1 << 15;
  nb::object audio = engine.emptyAudio(isFlat ? std::nullopt : std::optional(place.channels), frames);
  const Floats into(audio, PyBUF_WRITABLE);
  std::optional<ReleasedGil> released;
  if (frames > worthTheGil) released.emplace();
  copyOut(client.audio(), place, 0, frames, into.data(), frames);
  return audio;
}

// For each plugin that played, the ids and the values of its meters.
auto readingsOf(const Report& report) {
  std::vector<std::vector<std::pair<std::uint32_t, double>>> all;
  for (const auto& plugin : report.plugins) {
    auto& own = all.emplace_back();
    for (const auto& [id, value] : plugin.readings) own.emplace_back(raw(id), value.value);
  }
  return all;
}

// For each plugin that played, its settings and its traces.
nb::list factsOf(std::vector<Report::Plugin>& plugins) {
  const auto bytesIn = [](const auto& all) { return nb::bytes(all.data(), std::span(all).size_bytes()); };
  nb::list facts;
  for (auto& plugin : plugins) {
    nb::list settings, traces;
    for (auto& [name, value] : plugin.settings) settings.append(nb::make_tuple(toPython(name), toPython(value)));
    for (auto& [name, isMeter, times, numbers] : plugin.traces)
      traces.append(nb::make_tuple(toPython(name), isMeter, bytesIn(times), bytesIn(numbers)));
    facts.append(nb::make_tuple(settings, traces));
  }
  return facts;
}

// Gives the mix, its rate, the stems by name, and the last readings. With `keeps`, the arrays can be played again
// afterwards.
nb::tuple renderTake(PythonEngine& engine, const Project& job, HeldArrays& inputs, Duration duration, bool keeps) {
  // Where the mix's shape can be guessed, it is copied out while the plugins play.
  const SharedAudio guess = job.tail == 0 ? job.master().input.shared.value_or(SharedAudio{}) : SharedAudio{};
  Meanwhile meanwhile{.channels = engine.lastWidth > 0 ? engine.lastWidth : guess.channels, .frames = guess.frames};
  nb::object mix = engine.emptyAudio(meanwhile.channels, meanwhile.frames);
  meanwhile.mix = Floats(mix, PyBUF_WRITABLE).data();
  if (keeps) meanwhile.afterInputs = [&] { inputs.arrays.keep(); };

  Loan loan(engine, !engine.isBusy());
  const Report report = loan([&](Client& client) { return client.render(job, inputs.arrays, meanwhile); });
  if (inputs.arrays.areCopied()) inputs.held.clear();
  const SharedAudio& place = report.shared.value();
  const std::size_t frames = framesOf(place, duration);
  engine.lastWidth = place.channels;
  if (place.channels != meanwhile.channels || frames != meanwhile.frames)
    mix = fetch(engine, loan.client, place, frames);
  nb::dict stems;
  for (const auto& stem : report.stems)
    stems[nb::cast(stem.track)] = fetch(engine, loan.client, stem.shared.value(), frames);
  warn(loan.warnings);
  return nb::make_tuple(mix, place.rate, stems, readingsOf(report));
}

/// Takes that are rendered side by side, and given back in order.
class Takes {
 public:
  Takes(PythonEngine& engine, int width) : crew_(std::in_place, engine, width) {}

  /// It copies the arrays.
  void submit(Project job, HeldArrays& inputs, Duration duration) {
    inputs.arrays.copy();
    waiting_.push_back(crew_.value().submit(
        [job = std::move(job), arrays = std::move(inputs.arrays), duration](Client& client) mutable {
          Take take;
          client.supervision.warn = collectInto(take.warnings);
          const bool hasFacts = job.returnsTraces;
          Report report = client.render(std::move(job), arrays);
          take.mix = report.shared.value();
          if (hasFacts) take.plugins = std::move(report.plugins);
          const std::size_t frames = take.mix.frames = framesOf(take.mix, duration);
          take.samples = std::make_unique_for_overwrite<float[]>(take.mix.channels * frames);
          copyOut(client.audio(), take.mix, 0, frames, take.samples.get(), frames);
          return take;
        }));
  }

  /// The mix of the oldest, its rate, its warnings, and its facts if they were asked for.
  nb::tuple next() {
    auto result = std::move(waiting_.at(0));
    waiting_.pop_front();
    {
      const ReleasedGil released;
      crew_.value().await(result, heedSignals);
    }
    auto [samples, mix, warnings, plugins] = result.get();
    return nb::make_tuple(arrayOf(std::move(samples), mix.channels, mix.frames), mix.rate, warnings, factsOf(plugins));
  }

  void close() { crew_.reset(); }

 private:
  struct Take {
    std::unique_ptr<float[]> samples;
    SharedAudio mix;
    std::vector<Message> warnings;
    std::vector<Report::Plugin> plugins;
  };
  std::optional<Crew> crew_;
  std::deque<std::future<Take>> waiting_;
};

/// A render that goes on from chunk to chunk. It keeps its worker until it fails, ends or is dropped.
class ChunkStream {
 public:
  ChunkStream(PythonEngine& engine, bool carriesOn) : engine_(engine), carriesOn_(carriesOn) {
    loan_.emplace(engine, true).client.pause();
  }

  bool isOpen() const {
    // A signal's handler may have come here in the middle of a chunk.
    if (isPlaying_) fail("the last chunk is still being played. Wait for it");
    return loan_.has_value();
  }

  nb::object play(const Project& job, const HeldArrays& inputs, bool isLast, bool isQuiet) {
    return turn(false, isLast, isQuiet, [&](Client& client) {
      Chunk chunk{job, isLast, carriesOn_};
      return std::exchange(hasBegun_, true) ? client.play(std::move(chunk), inputs.arrays)
                                            : client.openStream(std::move(chunk), inputs.arrays);
    });
  }

  /// With nothing but new samples, of the last chunk's shape.
  nb::object repeat(nb::handle audio) {
    const Floats input(audio);
    Arrays arrays;
    input.addTo(arrays, 0, "the audio");
    return turn(input.isFlat(), false, false, [&](Client& client) { return client.play(arrays); });
  }

 private:
  template <class Work>
  nb::object turn(bool isFlat, bool isLast, bool isQuiet, Work work) {
    if (!isOpen() || !loan_->client.resume())
      fail("this stream was closed, or belongs to another process. Start another");
    isPlaying_ = true;
    nb::object output;
    try {
      const SharedAudio place = (*loan_)(work);
      output = fetch(engine_, loan_->client, place, place.frames, isFlat && place.channels == 1);
    } catch (...) {
      isPlaying_ = false;
      loan_.reset();
      throw;
    }
    isPlaying_ = false;
    auto warnings = std::exchange(loan_->warnings, {});
    isLast ? loan_.reset() : loan_->client.pause();
    if (!isQuiet) warn(warnings);
    return output;
  }

  PythonEngine& engine_;
  std::optional<Loan> loan_;
  bool carriesOn_, hasBegun_ = false, isPlaying_ = false;
};

}  // namespace

void bindTakes(nb::module_& module, nb::class_<PythonEngine>& engine) {
  nb::class_<HeldArrays>(module, "Arrays")
      .def(nb::init<>())
      .def(
          "__init__",
          [](HeldArrays* self, Project& job, nb::handle audio, nb::handle sidechain) {
            new (self) HeldArrays;
            job.master().input = self->add(audio, job.timing.rate, "the audio");
            job.sidechain = self->add(sidechain, job.timing.rate, "the sidechain");
          },
          nb::arg(), nb::arg().none(), nb::arg().none())
      .def("add", [](HeldArrays& self, nb::handle array, int rate, std::string name) {
        AudioInput input = self.add(array, rate, std::move(name));
        return toPython(input);
      });
  engine.def("render", renderTake, nb::arg(), nb::arg(), nb::arg().none(), nb::arg("keeps") = false);
  nb::class_<Takes>(module, "Takes")
      .def(nb::init<PythonEngine&, int>(), nb::keep_alive<1, 2>())
      .def("submit", &Takes::submit, nb::arg(), nb::arg(), nb::arg().none())
      .def("next", &Takes::next)
      .def("close", &Takes::close, WithoutGil());
  nb::class_<ChunkStream>(module, "Stream")
      .def(nb::init<PythonEngine&, bool>(), nb::arg(), nb::arg("carries_on"), nb::keep_alive<1, 2>())
      .def_prop_ro("is_open", &ChunkStream::isOpen)
      .def("play", &ChunkStream::play, nb::arg(), nb::arg(), nb::arg("is_last") = false, nb::arg("quietly") = false)
      .def("repeat", &ChunkStream::repeat);
}

}  // namespace trimpot::python
