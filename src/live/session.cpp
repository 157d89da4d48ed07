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

bool opensWindows(const LiveJob& job) {
  return job.opensEditors || std::ranges::any_of(job.extras, &LiveJob::Extras::editor);
}

// Joins the graph to the device, to the surfaces and to the files of the run.
class Session {
 public:
  Session(Host& host, WorkerSide& side, LiveJob job)
      : job_(std::move(job)),
        places_(job_),
        context_(host.context()),
        screen_(opensWindows(job_) ? prepareScreen() : nullptr),
        device_(deviceFor(job_, context_)),
        live_(openLiveInputs(job_, *device_, side, context_.warn)),
        timing_(live_.inputs.project.timing),
        transport_(live_, job_),
        pool_(host),
        graph_(pool_, live_.inputs,
               {.reportsEdits = true,
                .hasPorts = true,
                .hasSidechainPorts = job_.device.hasSidechain,
                .playhead = &transport_.playhead()}),
        player_(graph_) {
    transport_.attach(graph_, player_);
    for (auto& instance : graph_.instances()) instance.plugin->instance().changes = 0;
    desk_.emplace(places_, job_, live_.inputs, graph_, player_, transport_, side.audio());
    if (job_.purpose == Purpose::edit) edit_.emplace(desk_->plugin(0));
    openEditors();
    openSurfaces();
    remote_.emplace(graph_, player_, *desk_);
    desk_->rig().valueChanged = [this](Address address) {
      if (surfaces_) surfaces_->valueChanged(address);
    };
    for (std::size_t i = 0; i < plugins().size(); ++i) {
      AutomationWriter& writer = plugins()[i].writer();
      writer.edited = [this, i](ParamId id, Normalized value) {
        if (remote_ && job_.purpose != Purpose::play) remote_->noteEdit({i, id}, value);
      };
      writer.automationChanged = [this, i](ParamId id, AutomationState state) {
        if (surfaces_) surfaces_->automationChanged({i, id}, state);
      };
    }
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { abandon(""); }

  /// Saves the recordings as they stand, and calls on the plugins as little as it can.
  void abandon(const std::string& cause) {
    device_->close();
    remote_.reset();
    if (surfaces_) surfaces_->sayFarewell(cause);
    surfaces_.reset();
    desk_.reset();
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
    for (LivePlugin& plugin : plugins()) names += (names.empty() ? "" : " > ") + plugin.name();
    if (!job_.project.isChain()) names = job_.project.file;
    const auto addLine = [&](const std::string& line) { started.lines.push_back(printable(line)); };
    addLine(fmt::format("{} plays {} at {} Hz in periods of {}, with a latency of {} samples", started.device, names,
                        timing_.rate, timing_.block, player_.latency()));
    if (!started.webAddress.empty()) addLine("Web: " + started.webAddress);
    if (!started.oscAddress.empty()) addLine("OSC: " + started.oscAddress);
    const auto addRecording = [&](const std::string& what, const std::string& file, const char* ofLoops) {
      if (!file.empty())
        addLine(fmt::format("Recording: {} to {}, in {} mode{}", what, file,
                            modeNames[static_cast<std::size_t>(job_.mode)], job_.loops ? ofLoops : ""));
    };
    addRecording("the run", job_.recordFile, ". A render of it plays every pass of the loop");
    for (LivePlugin& plugin : plugins())
      addRecording(plugin.name(), plugin.extras().recordFile,
                   ". Each move goes where it is heard in the loop; a .json would keep every pass");
    return started;
  }

  Reply answer(const Command& command) { return remote_->answer(command); }
  std::optional<AudioDevice::Loss> loss() const { return device_->loss(); }
  /// Whether it is an edit that the user has ended.
  bool isDone() { return desk_->hasEnded() || (edit_ && hasWindow_ && !plugins().front().hasEditor()); }
  std::string clock() const { return formatClock(static_cast<double>(player_.clock()) / timing_.rate); }

  /// Calls `afterWaiting` first of all, since the next period will not wait for it.
  void turn(bool mayWait, const std::function<void()>& afterWaiting) {
    constexpr int longestWait =
        4;  // Milliseconds; nothing but MIDI for a surface or a control wakes the loop from the audio.
    context_.loop.runOnce(mayWait ? longestWait : 0);
    afterWaiting();
    desk_->controls().serve();
    remote_->sendDueMidi();
    device_->mackie().receiveFromMackie([this](auto bytes) { surfaces_->fromMackie(bytes); });
    player_.readAhead();
    if (device_->mackie().takeMackieIsStale()) surfaces_->redrawMackie();
    desk_->rig().mixer().serve();
    for (std::size_t i = 0; i < plugins().size(); ++i)
      graph_.withTrackOf(graph_.instances()[plugins()[i].instances().front()], [&] { serve(i); });
  }

  Edited finish() {
    const Player::Pause pause(player_);
    const Frames length = player_.clock();
    remote_.reset();
    surfaces_->stop();
    device_->mackie().flushMackie();
    for (auto& instance : graph_.instances()) instance.plugin->instance().idle();
    for (LivePlugin& plugin : plugins()) plugin.writer().finish();
    desk_->rig().mixer().serve();
    Edited edited = edit_ ? edit_->finish() : Edited{};
    const bool warnsOfChanges =
        job_.purpose == Purpose::play || (job_.purpose == Purpose::script && (hasWindow_ || job_.surfaces.any()));
    surfaces_->sayFarewell(desk_->files().finish(length, warnsOfChanges));
    surfaces_.reset();
    for (LivePlugin& plugin : plugins()) plugin.closeEditor();
    for (auto& instance : graph_.instances()) instance.plugin->finish(length);
    device_->close();  // Only now, since a device that has stalled may never let go.
    if (const auto lost = graph_.graph().lostMessages() + player_.lostMessages())
      context_.warn(
          {Code::midiLost, fmt::format("{} MIDI messages were lost: they came too fast, or were too long", lost)});
    if (const auto unheard = player_.unheardMessages())
      context_.warn(
          {Code::midiUnheard, fmt::format("{} MIDI messages came in that no plugin, control or scene takes", unheard)});
    if (const auto late = player_.lateReads())
      context_.warn(
          {Code::underrun,
           fmt::format("the project's files could not be read in time for {} periods, which lacked them", late)});
    if (const auto& failure = desk_->files().failure(); !failure.empty()) throw InputError(failure);
    return edited;
  }

 private:
  std::deque<LivePlugin>& plugins() { return desk_->rig().plugins(); }

  void openSurfaces() {
    for (std::size_t i = 0; i < plugins().size(); ++i) {
      if (!job_.surfaces.web.empty()) plugins()[i].programs();  // That may take too long to do while it plays.
      if (plugins()[i].extras().layoutFile.empty()) continue;
      job_.surfaces.layouts.resize(plugins().size());
      job_.surfaces.layouts[i] = plugins()[i].extras().layoutFile;
    }
    surfaces_.emplace(
        *desk_, context_.loop, job_.surfaces, [this](auto bytes) { device_->mackie().sendToMackie(bytes); },
        context_.warn);
  }

  void openEditors() {
    std::optional<Diagnostic> refusal;
    for (LivePlugin& plugin : plugins()) {
      if (!plugin.extras().editor && !job_.opensEditors) continue;
      try {
        plugin.openEditor();
        hasWindow_ = true;
      } catch (const Error& error) {
        const Diagnostic cause = diagnosticOf(error);
        refusal = {cause.code, say("{}. Play it with {} instead", cause.whole(), option("web"))};
        if (!edit_ && !job_.opensEditors) raise(*refusal);
        context_.warn(
            {Code::noEditor, edit_ ? say("{}. The web surface takes its place", cause.whole()) : cause.whole()});
        if (edit_) job_.surfaces.web = "0";
      }
    }
    if (job_.opensEditors && !hasWindow_ && refusal) raise(*refusal);
  }

  void serve(std::size_t index) {
    LivePlugin& plugin = plugins()[index];
    for (const std::size_t instance : plugin.instances()) {
      AutomatedPlugin& automated = *graph_.instances()[instance].plugin;
      const bool isFirst = instance == plugin.instances().front(), needsUpdate = automated.idleBesideAudio();
      const bool reloads = (automated.instance().changes & Change::reload) != 0;
      if (isFirst) tell(index, automated.instance().changes);
      if (needsUpdate) {
        const unsigned edition = automated.plugin().parametersEdition();
        player_.update(instance);
        if (isFirst && (reloads || edition != automated.plugin().parametersEdition()))
          tell(index, Change::parameters | Change::values | Change::text | Change::pages);
        device_->reportLatency();
      }
      automated.instance().changes &= Change::urgent;
    }
    plugin.serveEditor();
  }

  void tell(std::size_t index, unsigned changes) {
    LivePlugin& plugin = plugins()[index];
    plugin.writer().serve(changes);
    if (edit_ && ((changes & Change::values) || plugin.writer().isChangingProgram())) edit_->look();
    if (changes & (Change::values | Change::text | Change::parameters | Change::reload)) plugin.forgetTexts();
    if (changes) surfaces_->pluginChanged(index, changes);
  }

  LiveJob job_;
  RunFiles::Places places_;
  HostContext& context_;
  std::shared_ptr<void> screen_;
  std::unique_ptr<AudioDevice> device_;
  LiveInputs live_;
  const Timing& timing_;
  SongTransport transport_;
  InstancePool pool_;
  ProjectGraph graph_;
  Player player_;
  std::optional<RunDesk> desk_;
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
    } catch (const std::exception& error) {
      if (session) session->abandon(error.what());
      throw;
    }
  });
}

void serveDevices(WorkerSide& side) {
  side.serve([](const std::string& form) { return describeDevices(form == "json"); });
}

}  // namespace trimpot::live
