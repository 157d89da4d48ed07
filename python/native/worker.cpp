#include <mutex>

#include "base/text.h"
#include "batch/job_runner.h"
#include "bindings.h"
#include "client/catalog.h"
#include "client/daw_export.h"
#include "formats/preset_file.h"
#include "interchange/project_file.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "platform/run_loop.h"
#include "report/json.h"
#include "verify/verify.h"

namespace trimpot::python {
namespace {

// The samples of a contiguous float32 array. An `nb::ndarray` takes a tenth as long to make as a small chunk to play.
class Floats {
 public:
  Floats(nb::handle array, int access) {
    if (PyObject_GetBuffer(array.ptr(), &view_, access) != 0) throw nb::python_error();
  }
  Floats(const Floats&) = delete;
  Floats& operator=(const Floats&) = delete;
  ~Floats() { PyBuffer_Release(&view_); }

  float* data() const { return static_cast<float*>(view_.buf); }
  std::size_t size() const { return static_cast<std::size_t>(view_.len) / sizeof(float); }
  /// Of (channels, samples), with `PyBUF_ND`.
  int channels() const { return static_cast<int>(view_.shape[0]); }
  std::size_t frames() const { return static_cast<std::size_t>(view_.shape[1]); }

 private:
  Py_buffer view_{};
};

struct Cancelled : std::exception {};

/// A worker process and its shared memory. One thread uses it at a time; any may `cancel` or `close` it.
class PythonWorker {
 public:
  PythonWorker() {
    client_.supervision.tick = [this](const Vitals&) { tick(); };
  }

  /// Runs `work` without the GIL.
  template <class Work>
  auto use(Work work) {
    const ReleasedGil released;
    const std::scoped_lock lock(using_);
    nextLook_ = secondsNow() + lookPeriod;
    client_.supervision.warn = [this](const Diagnostic& warning) { warnings_.push_back(messageOf(warning)); };
    return work(client_);
  }

  void place(Project& job, const std::optional<AudioIn>& audio, const std::optional<AudioIn>& sidechain) {
    use([&](Client&) {
      job.sidechain = {};
      job.master().input = placed(audio, 0, job.timing.rate, "the audio");
      job.sidechain = placed(sidechain, job.sharedEnd(), job.timing.rate, "the sidechain");
    });
  }

  /// Places the audio and renders it. If `into` has as many channels as the output, it gets the first frames of that.
  std::pair<int, std::size_t> take(Project& job, nb::handle audio, nb::handle sidechain, nb::handle into, bool spins) {
    std::optional<Floats> input, key;
    if (!audio.is_none()) input.emplace(audio, PyBUF_ND);
    if (!sidechain.is_none()) key.emplace(sidechain, PyBUF_ND);
    const Floats output(into, PyBUF_ND | PyBUF_WRITABLE);
    return use([&](Client& client) {
      client.supervision.spins = spins;
      Courier courier(client.audio());
      const auto bring = [&](const std::optional<Floats>& array, const char* name) {
        return array ? courier.bring(array->data(), array->channels(), array->frames(), job.timing.rate, name)
                     : AudioInput{};
      };
      job.master().input = bring(input, "the audio");
      job.sidechain = bring(key, "the sidechain");
      courier.deliverTo(output.data(), output.channels(), output.frames());
      const auto shape = keep(client.render(job, courier));
      courier.deliver(output_);
      job.master().input.isArriving = job.sidechain.isArriving = false;  // A call that carries on plays it again.
      return shape;
    });
  }

  /// Carries on with audio of the last chunk's shape, and gives the output's length. If that is the same as the last
  /// chunk's, the output is in `into`.
  std::size_t repeat(const Project& job, nb::handle audio, nb::handle into) {
    const Floats input(audio, PyBUF_SIMPLE), output(into, PyBUF_WRITABLE);
    const SharedAudio& place = job.master().input.shared.value();
    if (input.size() != place.end() - place.start) throw nb::value_error("the audio has another shape");
    return use([&](Client& client) {
      copyIn(client.audio(), input.data(), place, "the audio");
      if (auto report = client.repeat()) keep(std::move(*report));
      if (output.size() == output_.channels * output_.frames)
        copyOut(client.audio(), output_, 0, output_.frames, output.data());
      return output_.frames;
    });
  }

  void put(const AudioInput& input, const AudioIn& audio, const std::string& name) {
    use([&](Client&) { placed(audio, input.shared.value().start, input.shared.value().rate, name.c_str()); });
  }

  std::pair<int, std::size_t> keep(Report report) {
    output_ = report.shared.value();
    stems_ = std::move(report.stems);
    return {output_.channels, output_.frames};
  }

  /// Makes that track's stem the output that `fetch` copies.
  std::pair<int, std::size_t> chooseStem(const std::string& track) {
    const auto stem = std::ranges::find(stems_, track, &Report::Stem::track);
    if (stem == stems_.end()) throw nb::key_error(track.c_str());
    output_ = stem->shared.value();
    return {output_.channels, output_.frames};
  }
  int rate() const { return output_.rate; }
  int width() const { return output_.channels; }

  void fetch(const AudioOut& into, std::size_t first) {
    const std::size_t frames = into.shape(1);
    if (into.shape(0) != static_cast<std::size_t>(output_.channels) || first + frames > output_.frames)
      throw nb::index_error("that is more than was rendered");
    use([&](Client& client) { copyOut(client.audio(), output_, first, frames, into.data()); });
  }

  std::string runJob(const std::string& job, const Path& folder, int recycle) {
    return use([&](Client&) { return runner_.run(job, folder, recycle); });
  }

  void close() {
    const ReleasedGil released;
    const std::unique_lock lock(using_, std::try_to_lock);
    if (lock) client_.close();  // Otherwise its user closes it.
  }
  void cancel() { isCancelled_ = true; }
  std::vector<Message> takeWarnings() { return std::exchange(warnings_, {}); }

 private:
  static constexpr double lookPeriod = 0.04;

  // Python runs signal handlers only on its main thread, and no other should wait for the GIL to find that out.
  void tick() {
    if (isCancelled_) throw Cancelled();
    if (secondsNow() < nextLook_ || !isFirstThread()) return;
    nextLook_ = secondsNow() + lookPeriod;
    const nb::gil_scoped_acquire acquired;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }

  AudioInput placed(const std::optional<AudioIn>& audio, std::size_t start, int rate, const char* name) {
    if (!audio) return {};
    const SharedAudio place{start, audio->shape(1), static_cast<int>(audio->shape(0)), rate, audio->shape(1)};
    copyIn(client_.audio(), audio->data(), place, name);
    return {.shared = place};
  }

  Client client_{spawningLauncher(), {}};
  JobRunner runner_{client_};
  std::mutex using_;
  std::atomic<bool> isCancelled_{false};
  double nextLook_ = 0;
  SharedAudio output_;
  std::vector<Report::Stem> stems_;
  std::vector<Message> warnings_;
};

auto adjust(PythonWorker& self, const PluginSpec& stage, const Project& job, const Pairs& more, int before, int after,
            bool withParameters) {
  Request::Adjust request{stage, job.timing, {}, std::to_string(before), std::to_string(after), withParameters};
  for (const auto& [name, value] : more) request.more.push_back({name, value});
  auto [description, resolved, replaced] = self.use([&](Client& client) { return client.adjust(std::move(request)); });
  nb::list values;
  for (const ParamId id : replaced) values.append(nb::make_tuple(raw(id), nb::none()));
  for (const auto& [id, value, lasting] : resolved) {
    values.append(lasting ? nb::make_tuple(lasting->name, lasting->value) : nb::make_tuple(raw(id), value.value));
  }
  return std::pair(std::move(description), std::move(values));
}

nb::dict openProject(PythonWorker& self, const Path& path, bool skipsUnsupported) {
  return keywordsOf(self.use([&](Client& client) { return readProject(path, readOptions(client, skipsUnsupported)); }));
}

std::string scan(PythonWorker& self, const std::vector<Path>& given) {
  std::vector<std::string> folders(given.begin(), given.end());
  for (const auto& folder : folders) {
    if (!pathExists(folder)) fail("{}: there is no such folder. Give one that holds plugins", folder);
  }
  return self.use([&](Client& client) {
    return toJson(scanFolders(folders, false, listInWorker(spawningLauncher(), client.supervision),
                              [](const ModulePath&, double) {}));
  });
}

// As JSON, and as text.
std::pair<std::string, std::string> verifyJob(PythonWorker& self, const Project& job, std::optional<double> span) {
  constexpr std::size_t columns = 100;
  const auto verdict = self.use([&](Client& client) { return verify::examine(job, client, {.span = span}); });
  return {toJson(verdict, FrontEnd::python, {}), validUtf8(toText(verdict, FrontEnd::python, columns))};
}

}  // namespace

void bindWorker(nb::module_& module) {
  nb::class_<PythonWorker>(module, "Worker")
      .def(nb::init<>())
      .def("adjust", adjust)
      .def("scan", scan)
      .def("open_project", openProject)
      .def("verify", verifyJob, nb::arg(), nb::arg().none())
      .def("save",
           [](PythonWorker& self, const PluginSpec& stage, const Project& job) {
             return bytesOf(
                 self.use([&](Client& client) { return encodePreset(client.save(stage, job.timing, true)); }));
           })
      .def("place", &PythonWorker::place, nb::arg(), nb::arg().none(), nb::arg().none())
      .def("take", &PythonWorker::take, nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg())
      .def("width", &PythonWorker::width)
      .def("render",
           [](PythonWorker& self, const Project& job) {
             return self.keep(self.use([&](Client& client) { return client.render(job); }));
           })
      .def("stream",
           [](PythonWorker& self, const Project& job, bool first, bool last, bool carriesOn) {
             return self.keep(self.use([&](Client& client) { return client.stream({job, first, last, carriesOn}); }));
           })
      .def("repeat", &PythonWorker::repeat)
      .def("put", &PythonWorker::put)
      .def("choose_stem", &PythonWorker::chooseStem)
      .def("rate", &PythonWorker::rate)
      .def("fetch", &PythonWorker::fetch)
      .def("run_job", &PythonWorker::runJob)
      .def("take_warnings", &PythonWorker::takeWarnings)
      .def("cancel", &PythonWorker::cancel)
      .def("close", &PythonWorker::close);
}

}  // namespace trimpot::python
