#include "live/session.h"

#include "base/quantity.h"
#include "base/text.h"
#include "live/edit_tracker.h"
#include "live/live_inputs.h"
#include "live/remote_control.h"
#include "platform/channel.h"
#include "platform/output_file.h"
#include "platform/process.h"
#include "surface/surfaces.h"

namespace trimpot::live {
namespace {

using surface::Address;

// An edit is still of use unheard, so it goes on without a device unless one was named.
std::unique_ptr<AudioDevice> deviceFor(const LiveJob& job, HostContext& context) {
  DeviceRequest request = job.device;
  try {
    return openDevice(request, context.loop);
  } catch (const Error& error) {
    const bool isAbsent = diagnosticOf(error).code == Code::system && request.output.empty() && request.input.empty();
    if (job.purpose != Purpose::edit || !isAbsent) throw;
    context.warn({Code::notConnected,
                  say("there is no audio device, so the edit is silent. {} lists devices", devicesListing())});
  }
  request.output = DeviceRequest::none;
  return openDevice(request, context.loop);
}

// Gives one for each instance.
std::vector<LiveJob::Extras> extrasByInstance(const std::vector<LiveJob::Extras>& given, ProjectGraph& graph) {
  const auto instances = graph.instances();
  std::vector<LiveJob::Extras> placed(instances.size());
  for (std::size_t i = 0; i < given.size(); ++i) {
    const auto isMeant = [&](const auto& instance) { return given[i].slot == Slot{instance.track, instance.slot}; };
    const std::size_t index = given[i].slot ? std::ranges::find_if(instances, isMeant) - instances.begin() : i;
    if (index >= placed.size()) fail("a bypassed plugin is not loaded, so it cannot be recorded, saved or edited");
    placed[index] = given[i];
  }
  return placed;
}

// Joins the graph to the device, to the surfaces and to the files of the run.
class Session final : public surface::SurfaceHost {
 public:
  Session(Host& host, WorkerSide& side, LiveJob job)
      : job_(std::move(job)),
        context_(host.context()),
        screen_(std::ranges::any_of(job_.extras, &LiveJob::Extras::editor) ? prepareScreen() : nullptr),
        device_(deviceFor(job_, context_)),
        inputs_(openLiveInputs(job_, *device_, side, context_.warn)),
        timing_(inputs_.project.timing),
        pool_(host),
        graph_(pool_, inputs_, {.reportsEdits = true, .hasPorts = true, .hasSidechainPorts = job_.device.hasSidechain}),
        player_(graph_) {
    job_.extras = extrasByInstance(job_.extras, graph_);
    for (std::size_t i = 0; i < job_.extras.size(); ++i) {
      if (const auto& layout = job_.extras[i].layoutFile; !layout.empty()) {
        job_.surfaces.layouts.resize(job_.extras.size());
        job_.surfaces.layouts[i] = layout;
      }
      automated(i).instance().changes = 0;
      slots_.emplace_back(player_.inlet(i), job_, i, graph_.specOf(graph_.instances()[i]).lanes);
    }
    if (job_.purpose == Purpose::edit) edit_.emplace(plugin(0));
    openEditors();
    surfaces_.emplace(
        *this, context_.loop, job_.surfaces, [this](auto bytes) { device_->mackie().sendToMackie(bytes); },
        context_.warn);
    remote_.emplace(graph_, player_, slots_, *surfaces_);
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      AutomationWriter& writer = slots_[i].writer();
      writer.valueChanged = [this, i](ParamId id) {
        if (surfaces_) surfaces_->valueChanged({i, id});
      };
      writer.edited = [this, i](ParamId id, Normalized value) {
        if (remote_ && job_.purpose != Purpose::play) remote_->noteEdit(i, id, value);
      };
      writer.automationChanged = [this, i](ParamId id, AutomationState state) {
        if (surfaces_) surfaces_->automationChanged({i, id}, state);
      };
    }
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() override { abandon(); }

  /// Saves the recordings as they stand, and calls on the plugins as little as it can.
  void abandon() {
    device_->close();
    remote_.reset();
    surfaces_.reset();
    slots_.clear();
  }

  Started start() {
    device_->start(player_, job_.surfaces.mackie, context_.warn);
    Started started{.device = device_->name(),
                    .webAddress = surfaces_->webAddress(),
                    .oscAddress = surfaces_->oscAddress(),
                    .rate = timing_.rate,
                    .period = timing_.block,
                    .hasWindow = hasWindow_};
    std::string names;
    for (LivePlugin& slot : slots_) names += (names.empty() ? "" : " > ") + slot.plugin().info().name;
    if (!inputs_.project.isChain()) names = inputs_.project.file;
    const auto addLine = [&](const std::string& line) { started.lines.push_back(printable(line)); };
    addLine(fmt::format("{} plays {} at {} Hz in periods of {}, with a latency of {} samples", started.device, names,
                        timing_.rate, timing_.block, player_.latency()));
    if (!started.webAddress.empty()) addLine("Web: " + started.webAddress);
    if (!started.oscAddress.empty()) addLine("OSC: " + started.oscAddress);
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      if (!slots_[i].recorder()) continue;
      addLine(fmt::format("Recording: {} to {}, in {} mode", plugin(i).info().name, job_.extras[i].recordFile, mode()));
    }
    return started;
  }

  Reply answer(const Command& command) { return remote_->answer(command); }
  std::optional<AudioDevice::Loss> loss() const { return device_->loss(); }
  /// Whether it is an edit whose window has closed.
  bool isDone() const { return edit_ && hasWindow_ && !slots_.front().hasEditor(); }
  std::string clock() const { return formatClock(seconds()); }

  /// Calls `afterWaiting` first of all, since the next period will not wait for it.
  void turn(bool mayWait, const std::function<void()>& afterWaiting) {
    constexpr int longestWait = 4;  // Milliseconds; nothing but MIDI from a surface wakes the loop from the audio.
    context_.loop.runOnce(mayWait ? longestWait : 0);
    afterWaiting();
    player_.readAhead();
    remote_->sendDueMidi();
    device_->mackie().receiveFromMackie([this](auto bytes) { surfaces_->fromMackie(bytes); });
    if (device_->mackie().takeMackieIsStale()) surfaces_->redrawMackie();
    for (std::size_t i = 0; i < slots_.size(); ++i) graph_.withTrackOf(graph_.instances()[i], [&] { serve(i); });
  }

  // A file that cannot be written must not cost the others.
  Edited finish() {
    std::string failures;
    const auto attempt = [&](auto step) {
      try {
        step();
      } catch (const InputError& error) {
        if (!failures.empty()) context_.warn({Code::unwritable, failures});
        failures = error.what();
      }
    };
    const Player::Pause pause(player_);
    remote_.reset();
    surfaces_.reset();
    device_->mackie().flushMackie();
    const Frames length = player_.clock();
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      automated(i).instance().idle();
      slots_[i].writer().finish();
      if (Recorder* recorder = slots_[i].recorder()) attempt([&] { recorder->finish(); });
    }
    const bool warnsOfChanges =
        job_.purpose == Purpose::play || (job_.purpose == Purpose::script && (hasWindow_ || job_.surfaces.any()));
    Edited edited = edit_ ? edit_->finish() : Edited{};
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      attempt([&] { slots_[i].saveState(warnsOfChanges); });
      slots_[i].closeEditor();
      automated(i).finish(length);
    }
    device_->close();  // Only now, since a device that has stalled may never let go.
    if (const auto lost = graph_.graph().lostMessages() + player_.lostMessages())
      context_.warn(
          {Code::midiLost, fmt::format("{} MIDI messages were lost: they came too fast, or were too long", lost)});
    if (const auto late = player_.lateReads())
      context_.warn(
          {Code::underrun,
           fmt::format("the project's files could not be read in time for {} periods, which lacked them", late)});
    if (!failures.empty()) throw InputError(failures);
    return edited;
  }

  std::size_t size() const override { return slots_.size(); }
  Plugin& plugin(std::size_t index) override { return slots_[index].plugin(); }
  Normalized value(Address address) override { return slots_[address.plugin].writer().value(address.id); }
  void begin(Address address) override { slots_[address.plugin].writer().begin(address.id); }
  void set(Address address, Normalized value) override { slots_[address.plugin].writer().set(address.id, value); }
  void end(Address address) override { slots_[address.plugin].writer().end(address.id); }
  std::vector<float> takePeaks() override { return player_.takePeaks(Player::Meter::surfaces); }

  std::optional<surface::RecordingView> recording(double span) override {
    surface::RecordingView view{.mode = mode(), .seconds = seconds()};
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      if (!slots_[i].recorder()) continue;
      view.file += (view.file.empty() ? "" : ", ") + job_.extras[i].recordFile;
      slots_[i].recorder()->show(i, span, view);
    }
    return view.file.empty() ? std::nullopt : std::optional(std::move(view));
  }

 private:
  AutomatedPlugin& automated(std::size_t index) { return *graph_.instances()[index].plugin; }
  const char* mode() const { return modeNames[static_cast<std::size_t>(job_.mode)]; }
  double seconds() const { return static_cast<double>(player_.clock()) / timing_.rate; }

  void openEditors() {
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      if (!job_.extras[i].editor) continue;
      try {
        slots_[i].openEditor();
        hasWindow_ = true;
      } catch (const Error& error) {
        const Diagnostic cause = diagnosticOf(error);
        if (!edit_) raise({cause.code, say("{}. Play it with {} instead", cause.whole(), option("web"))});
        context_.warn({Code::noEditor, say("{}. The web surface takes its place", cause.whole())});
        job_.surfaces.web = "0";
      }
    }
  }

  void serve(std::size_t index) {
    AutomatedPlugin& automated = this->automated(index);
    const bool needsUpdate = automated.idleBesideAudio();
    const bool reloads = (automated.instance().changes & Change::reload) != 0;
    tell(index, automated.instance().changes);
    if (needsUpdate) {
      const unsigned edition = automated.plugin().parametersEdition();
      player_.update(index);
      if (reloads || edition != automated.plugin().parametersEdition())
        tell(index, Change::parameters | Change::values | Change::text | Change::pages);
      device_->reportLatency();
    }
    automated.instance().changes &= Change::urgent;
    slots_[index].serveEditor();
  }

  void tell(std::size_t index, unsigned changes) {
    slots_[index].writer().serve(changes);
    if (!changes) return;
    surfaces_->pluginChanged(index, changes);
    remote_->pluginChanged(index, changes);
  }

  LiveJob job_;
  HostContext& context_;
  std::shared_ptr<void> screen_;
  std::unique_ptr<AudioDevice> device_;
  ProjectInputs inputs_;
  const Timing& timing_;
  InstancePool pool_;
  ProjectGraph graph_;
  Player player_;
  std::deque<LivePlugin> slots_;
  std::optional<surface::Surfaces> surfaces_;
  std::optional<RemoteControl> remote_;
  std::optional<EditTracker> edit_;
  bool hasWindow_ = false;
};

// A signal handler has no other way to reach anything.
std::atomic<bool> shouldStop{false};

Edited run(Session& session, WorkerSide& side, RunLoop& loop) {
  constexpr double graceSeconds = 3;
  const Started started = session.start();
  side.allowGrace(graceSeconds);
  catchEveryInterrupt([](int) { shouldStop = true; });  // A service manager signals every process of a service.
  // A plugin may run the loop from inside one of its calls, so commands wait for the end of the turn.
  std::vector<Command> commands;
  auto watch = side.onPost(loop, [&](const std::string& bytes) { commands.push_back(decode<Command>(bytes)); });
  side.post(encode(started));

  while (!shouldStop && !side.isOrphaned() && !session.loss() && !session.isDone()) {
    session.turn(commands.empty(), [&] {
      for (const Command& command : std::exchange(commands, {})) {
        if (command.kind == Command::Kind::stop) {
          shouldStop = true;
        } else {
          side.post(encode(session.answer(command)));
        }
      }
    });
  }
  watch.reset();
  const auto loss = shouldStop ? std::nullopt : session.loss();
  const auto end = session.clock();
  if (side.isOrphaned())
    std::fputs(fmt::format("error: the command was killed at {}, so the run ends\n", end).c_str(), stderr);
  Edited edited = session.finish();
  if (loss) {
    edited.loss =
        Diagnostic(Code::system, say("{} went away at {}. All until then is saved. {}", loss->what, end, loss->wayOut));
  }
  return edited;
}

}  // namespace

void serveLive(WorkerSide& side) {
  Host host(side.vitals(), [&side](const Diagnostic& warning) {
    if (side.isOrphaned()) std::fputs(("warning: " + printable(warning.in(FrontEnd::command)) + '\n').c_str(), stderr);
    side.warn(warning);
  });
  host.context().showTask = [&side](const std::string& name, double fraction) { side.showTask(name, fraction); };
  std::optional<Session> session;  // It ends after the answer has gone, so a crash in unloading is only a warning.
  side.serve([&](const std::string& request) {
    try {
      return encode(run(session.emplace(host, side, decode<LiveJob>(request)), side, host.context().loop));
    } catch (...) {
      if (session) session->abandon();
      throw;
    }
  });
}

void serveDevices(WorkerSide& side) {
  side.serve([](const std::string& form) { return describeDevices(form == "json"); });
}

}  // namespace trimpot::live
