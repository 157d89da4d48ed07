#include "live/session.h"

#include "base/quantity.h"
#include "base/text.h"
#include "live/jack_client.h"
#include "live/live_plugin.h"
#include "platform/output_file.h"
#include "platform/process.h"
#include "render/open_inputs.h"
#include "surface/surfaces.h"

namespace trimpot::live {
namespace {

using surface::Address;

ProjectInputs openFor(const JackClient& jack, Project project, WorkerSide& side, const Warn& warn) {
  if (const auto files = project.outputFiles(); !files.empty())
    warn(fmt::format("a live run plays to its ports, so it does not write {}. `trimpot render` does",
                     quotedList(files)));
  for (Track& track : project.tracks) {
    track.midiOutput.clear();
    for (PluginSpec& spec : track.chain)
      std::erase_if(spec.buses, [](const BusRoute& bus) { return !bus.file.empty(); });
  }
  project.timing.rate = jack.rate();
  project.timing.block = jack.period();
  project.timing.offline = false;
  project.fixesRate = true;
  return openInputs(std::move(project), side, warn);
}

// Joins the graph to JACK, to the surfaces and to the files of the run.
class Session final : public surface::SurfaceHost {
 public:
  Session(Host& host, WorkerSide& side, LiveJob job)
      : job_(std::move(job)),
        context_(host.context()),
        jack_(job_.clientName, context_.loop),
        inputs_(openFor(jack_, job_.project, side, context_.warn)),
        timing_(inputs_.project.timing),
        pool_(host),
        graph_(pool_, inputs_, {.reportsEdits = true, .hasPorts = true, .hasSidechainPorts = job_.hasSidechain}),
        player_(graph_) {
    job_.extras.resize(graph_.instances().size());
    for (std::size_t i = 0; i < job_.extras.size(); ++i) {
      automated(i).instance().changes = 0;
      slots_.emplace_back(player_.inlet(i), job_, i, graph_.specOf(graph_.instances()[i]).lanes);
    }
    surfaces_.emplace(
        *this, context_.loop, job_.surfaces, [this](auto bytes) { jack_.sendToMackie(bytes); }, context_.warn);
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      AutomationWriter& hands = slots_[i].writer();
      hands.valueChanged = [this, i](ParamId id) {
        if (surfaces_) surfaces_->valueChanged({i, id});
      };
      hands.automationChanged = [this, i](ParamId id, AutomationState state) {
        if (surfaces_) surfaces_->automationChanged({i, id}, state);
      };
    }
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() override { abandon(); }

  /// Saves the recordings as they stand, and calls on the plugins as little as it can.
  void abandon() {
    jack_.close();
    surfaces_.reset();
    slots_.clear();
  }

  /// Gives what the user should be told.
  std::string start() {
    jack_.start(player_, job_.surfaces.mackie);
    if (job_.connects) jack_.connectToHardware(context_.warn);
    std::string names, text;
    for (LivePlugin& slot : slots_) names += (names.empty() ? "" : " > ") + slot.plugin().info().name;
    if (!inputs_.project.isChain()) names = inputs_.project.file;
    const auto addLine = [&](const std::string& line) { text += printable(line) + '\n'; };
    addLine(fmt::format("JACK: {} plays {} at {} Hz in periods of {}, with a latency of {} samples", jack_.name(),
                        names, timing_.rate, timing_.block, player_.latency()));
    for (const auto& line : surfaces_->announcements()) addLine(line);
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      if (!slots_[i].recorder()) continue;
      addLine(fmt::format("Recording: {} to {}, in {} mode", plugin(i).info().name, job_.extras[i].recordFile, mode()));
    }
    return text + "Press Ctrl-C to stop.\n";
  }

  bool hasLostServer() const { return jack_.hasLostServer(); }
  std::string clock() const { return formatClock(seconds()); }

  void turn() {
    constexpr int longestWait = 4;  // Milliseconds; nothing but MIDI from a surface wakes the loop from the audio.
    context_.loop.runOnce(longestWait);
    player_.readAhead();
    jack_.receiveFromMackie([this](auto bytes) { surfaces_->fromMackie(bytes); });
    if (jack_.takeMackieIsStale()) surfaces_->redrawMackie();
    for (std::size_t i = 0; i < slots_.size(); ++i) graph_.withTrackOf(graph_.instances()[i], [&] { serve(i); });
  }

  // A file that cannot be written must not cost the others.
  void finish() {
    std::string failures;
    const auto attempt = [&](auto step) {
      try {
        step();
      } catch (const InputError& error) {
        if (!failures.empty()) context_.warn(failures);
        failures = error.what();
      }
    };
    const Player::Pause pause(player_);
    surfaces_.reset();
    jack_.flushMackie();
    jack_.close();
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      automated(i).instance().idle();
      slots_[i].writer().finish();
      if (Recorder* recorder = slots_[i].recorder()) attempt([&] { recorder->finish(); });
    }
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      attempt([&] { slots_[i].saveState(); });
      slots_[i].closeEditor();
      automated(i).finish(player_.clock());
    }
    if (const auto lost = graph_.graph().lostMessages())
      context_.warn(fmt::format("{} MIDI messages were lost: they came too fast, or were too long", lost));
    if (const auto late = player_.lateReads())
      context_.warn(
          fmt::format("the project's files could not be read in time for {} periods, which lacked them", late));
    if (!failures.empty()) throw InputError(failures);
  }

  std::size_t size() const override { return slots_.size(); }
  Plugin& plugin(std::size_t index) override { return slots_[index].plugin(); }
  Normalized value(Address address) override { return slots_[address.plugin].writer().value(address.id); }
  void begin(Address address) override { slots_[address.plugin].writer().begin(address.id); }
  void set(Address address, Normalized value) override { slots_[address.plugin].writer().set(address.id, value); }
  void end(Address address) override { slots_[address.plugin].writer().end(address.id); }
  std::vector<float> takePeaks() override { return player_.takePeaks(); }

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

  void serve(std::size_t index) {
    AutomatedPlugin& automated = automated(index);
    const bool needsUpdate = automated.idle();
    const bool reloads = (automated.instance().changes & Change::reload) != 0;
    tell(index, automated.instance().changes);
    if (needsUpdate) {
      const unsigned edition = automated.plugin().parametersEdition();
      player_.update(index);
      if (reloads || edition != automated.plugin().parametersEdition())
        tell(index, Change::parameters | Change::values | Change::text | Change::pages);
      jack_.reportLatency();
    }
    automated.instance().changes &= Change::urgent;
    slots_[index].serveEditor();
  }

  void tell(std::size_t index, unsigned changes) {
    slots_[index].writer().serve(changes);
    if (changes) surfaces_->pluginChanged(index, changes);
  }

  LiveJob job_;
  HostContext& context_;
  JackClient jack_;
  ProjectInputs inputs_;
  const Timing& timing_;
  InstancePool pool_;
  ProjectGraph graph_;
  Player player_;
  std::deque<LivePlugin> slots_;
  std::optional<surface::Surfaces> surfaces_;
};

// A signal handler has no other way to reach anything.
std::atomic<bool>* shouldStop = nullptr;

// A service manager signals every process of a service, not only the command.
void stopOnSignals(Handshake& handshake) {
  shouldStop = &handshake.shouldStop;
  catchEveryInterrupt([](int) { *shouldStop = true; });
}

void run(Session& session, WorkerSide& side) {
  constexpr double graceSeconds = 3;
  Handshake& handshake = side.audio().view<Handshake>(0, 1).front();
  const auto greeting = session.start();
  side.allowGrace(graceSeconds);
  stopOnSignals(handshake);
  handshake.isLive = true;
  try {
    OutputFile(side.standardOutput(), "standard output").write(greeting);
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): a closed standard output is no reason to stop playing.
  }

  while (!handshake.shouldStop && !side.isOrphaned() && !session.hasLostServer()) session.turn();
  const bool hasLostServer = session.hasLostServer() && !handshake.shouldStop;
  if (side.isOrphaned())
    std::fputs(fmt::format("error: the command was killed at {}, so the run ends\n", session.clock()).c_str(), stderr);
  session.finish();
  if (hasLostServer) {
    fail<Code::system>(
        "the JACK server went away at {}. All until then is saved. Start the server again, then this command",
        session.clock());
  }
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
      run(session.emplace(host, side, decodeLiveJob(request)), side);
    } catch (...) {
      if (session) session->abandon();
      throw;
    }
    return std::string();
  });
}

}  // namespace trimpot::live
