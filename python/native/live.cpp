#include "arrays.h"
#include "base/text.h"
#include "document.h"
#include "live/launch.h"
#include "model/notes.h"
#include "platform/paths.h"

namespace trimpot::python {
namespace {

using live::Command;

struct Abandoned : std::exception {};

/// One live run. One thread waits in `run`, and any other may send commands.
class PythonRun {
 public:
  PythonRun(const Project& project, const nb::dict& fields, const HeldArrays& inputs) : job{project} {
    fromPython(fields, job);
    job.purpose = live::Purpose::script;
    job.device.connectsOutput = true;
    for (Track& track : job.project.tracks) track.returnsAudio = false;
    inputs.arrays.write(launch_.audio());
  }

  nb::tuple run(const nb::callable& onStart) {
    const Supervision supervision{.warn =
                                      [this](const Diagnostic& warning) {
                                        const std::scoped_lock lock(mutex_);
                                        warnings_.push_back(messageOf(warning));
                                      },
                                  .tick =
                                      [this](const Vitals&) {
                                        if (isAbandoned_) throw Abandoned();
                                      }};
    const auto started = [&](const live::Started& facts) {
      const nb::gil_scoped_acquire acquired;
      onStart(validUtf8(facts.device), facts.rate, facts.period, facts.webAddress, facts.oscAddress, facts.hasWindow);
    };
    live::Edited edited;
    try {
      const ReleasedGil released;
      edited = launch_.run(job, supervision, started);
    } catch (const Abandoned&) {  // NOLINT(bugprone-empty-catch): whoever abandoned it knows.
    }
    nb::list changes;
    for (const auto& [setting, shown] : edited.changes)
      changes.append(nb::make_tuple(validUtf8(setting.name), validUtf8(setting.value), validUtf8(shown)));
    return nb::make_tuple(bytesOf(edited.preset), changes, edited.stateHasChanged);
  }

  /// None once the run has ended.
  nb::object ask(const Command& command) {
    auto reply = [&] {
      const ReleasedGil released;
      return launch_.ask(command);
    }();
    if (!reply) return nb::none();
    nb::list values;
    for (const auto& [owner, name, text, normalized, seconds] : reply->values) {
      values.append(nb::make_tuple(nb::make_tuple(owner.track, owner.plugin ? static_cast<int>(*owner.plugin) : -1),
                                   validUtf8(name), validUtf8(text), normalized, seconds));
    }
    return nb::make_tuple(reply->seconds, reply->latency, values, reply->peaks, toPython(reply->state));
  }

  void stop() { launch_.stop(); }
  void abandon() { isAbandoned_ = true; }
  std::vector<Message> takeWarnings() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(warnings_, {});
  }

  live::LiveJob job;

 private:
  live::Launch launch_{workerProgram()};
  std::mutex mutex_;
  std::vector<Message> warnings_;
  std::atomic<bool> isAbandoned_{false};
};

// `fields` are the rest of the command's.
auto asking(Command::Kind kind) {
  return [kind](PythonRun& run, const nb::kwargs& fields) {
    Command command{kind};
    fromPython(fields, command);
    return run.ask(command);
  };
}

}  // namespace

void bindLive(nb::module_& module) {
  using enum Command::Kind;
  nb::class_<PythonRun>(module, "Run")
      .def(nb::init<const Project&, const nb::dict&, const HeldArrays&>())
      .def("make_edit", [](PythonRun& self) { live::makeEdit(self.job); })
      .def("run", &PythonRun::run)
      .def("stop", &PythonRun::stop, WithoutGil())
      .def("abandon", &PythonRun::abandon)
      .def("take_warnings", &PythonRun::takeWarnings)
      .def("status", asking(status))
      .def("peaks", asking(peaks))
      .def("edits", asking(edits))
      .def("set", asking(set))
      .def("get", asking(get))
      .def("call_scene", asking(callScene))
      .def("store_scene", asking(storeScene))
      .def("roll", asking(roll))
      .def("seek", asking(seek))
      .def("loop", asking(loop))
      .def("save", asking(save))
      .def("send", asking(midi))
      .def("note", [](PythonRun& self, int key, double duration, int velocity, int channel, bool holds) {
        Command command{midi};
        addNote(command.midi, {key, 0, duration, velocity, channel});
        if (holds) command.midi.pop_back();
        return self.ask(command);
      });
  module.def("devices", [] { return live::listDevices(workerProgram(), true, {}); }, WithoutGil());
}

}  // namespace trimpot::python
