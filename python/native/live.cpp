#include "arrays.h"
#include "base/text.h"
#include "live/launch.h"
#include "model/notes.h"
#include "platform/paths.h"

namespace trimpot::python {
namespace {

using live::Command;
using Texts = std::vector<std::string>;
using SlotPair = std::pair<std::size_t, std::size_t>;

struct Abandoned : std::exception {};

/// One live run. One thread waits in `run`, and any other may send commands.
class PythonRun {
 public:
  explicit PythonRun(const Project& project) : job{project} {
    job.purpose = live::Purpose::script;
    job.device.connectsOutput = true;
    for (Track& track : job.project.tracks) track.returnsAudio = false;
  }

  void put(const HeldArrays& inputs) { inputs.arrays.write(launch_.audio()); }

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
    const auto reply = [&] {
      const ReleasedGil released;
      return launch_.ask(command);
    }();
    if (!reply) return nb::none();
    nb::list values;
    for (const auto& [slot, name, text, normalized, seconds] : reply->values) {
      values.append(nb::make_tuple(nb::make_tuple(slot.track, slot.index), validUtf8(name), validUtf8(text), normalized,
                                   seconds));
    }
    return nb::make_tuple(reply->seconds, reply->latency, values, reply->peaks);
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

Command commandOf(Command::Kind kind, SlotPair slot, const Pairs& settings) {
  Command command{kind, {slot.first, slot.second}};
  for (const auto& [name, value] : settings) command.settings.push_back({name, value});
  return command;
}

void bindRunOptions(nb::class_<PythonRun>& run) {
  run.def(
         "set_device",
         [](PythonRun& self, const std::string& output, const std::string& input, const Texts& midiInputs,
            const std::string& name, std::optional<int> rate, bool setsPeriod, bool connects, bool hasSidechain,
            bool followsTransport) {
           const auto period = setsPeriod ? std::optional(self.job.project.timing.block) : std::nullopt;
           self.job.device = {output, input,    midiInputs, name,         rate,
                              period, connects, true,       hasSidechain, followsTransport};
         },
         nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), nb::arg())
      .def("set_surfaces", [](PythonRun& self, const std::string& web, const std::string& osc, const Texts& senders,
                              bool mackie) { self.job.surfaces = {web, osc, senders, mackie}; })
      .def(
          "set_modes",
          [](PythonRun& self, bool loops, const std::string& mode, std::optional<double> thinning,
             const std::string& knobMode) {
            self.job.loops = loops;
            if (!mode.empty()) self.job.mode = live::modeNamed(mode);
            self.job.thinning = thinning.value_or(self.job.thinning);
            if (!knobMode.empty()) self.job.knobMode = live::knobModeNamed(knobMode);
          },
          nb::arg(), nb::arg(), nb::arg().none(), nb::arg())
      .def("add_extras",
           [](PythonRun& self, SlotPair slot, const nb::bytes& record, const nb::bytes& save, const nb::bytes& layout,
              bool editor) {
             self.job.extras.push_back(
                 {stringOf(record), stringOf(save), editor, stringOf(layout), live::Slot{slot.first, slot.second}});
           })
      .def("skip_unsupported", [](PythonRun& self) { self.job.skipsUnsupported = true; })
      .def("set_input", [](PythonRun& self, const AudioInput& input) { self.job.project.master().input = input; })
      .def("make_edit", [](PythonRun& self) { live::makeEdit(self.job); });
}

}  // namespace

void bindLive(nb::module_& module) {
  using enum Command::Kind;
  nb::class_<PythonRun> run(module, "Run");
  bindRunOptions(run);
  run.def(nb::init<const Project&>())
      .def("put", &PythonRun::put)
      .def("run", &PythonRun::run)
      .def("stop", &PythonRun::stop, WithoutGil())
      .def("abandon", &PythonRun::abandon)
      .def("take_warnings", &PythonRun::takeWarnings)
      .def("status", [](PythonRun& self) { return self.ask({status}); })
      .def("peaks", [](PythonRun& self) { return self.ask({peaks}); })
      .def("edits", [](PythonRun& self) { return self.ask({edits}); })
      .def("set", [](PythonRun& self, SlotPair slot,
                     const Pairs& settings) { return self.ask(commandOf(set, slot, settings)); })
      .def("get", [](PythonRun& self, SlotPair slot,
                     const std::string& name) { return self.ask(commandOf(get, slot, {{name, ""}})); })
      .def("note",
           [](PythonRun& self, int key, double duration, int velocity, int channel, bool holds) {
             Command command{midi};
             addNote(command.midi, {key, 0, duration, velocity, channel});
             if (holds) command.midi.pop_back();
             return self.ask(command);
           })
      .def("send", [](PythonRun& self, const std::vector<std::uint8_t>& bytes) {
        Command command{midi};
        addMessage(command.midi, 0, bytes);
        return self.ask(command);
      });
  module.def("devices", [] { return live::listDevices(workerProgram(), true, {}); }, WithoutGil());
}

}  // namespace trimpot::python
