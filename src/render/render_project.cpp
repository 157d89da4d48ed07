#include "render/render_project.h"
#include "platform/filesystem.h"

#include <map>

#include "render/deliverer.h"
#include "render/midi_file_output.h"
#include "render/open_inputs.h"
#include "render/project_plot.h"
#include "render/pump.h"
#include "report/traces.h"

namespace trimpot {
namespace {

// The steps of one render. What is cheap and may fail comes first.
class Render {
 public:
  Render(const RenderContext& context, Project project, bool plays = true)
      : context_(context),
        warn_(context.instances.host().context().warn),
        heap_(context.side.audio(), project.sharedEnd()) {
    if (plays) openOutputs(project);
    inputs_ = openInputs(std::move(project), context.side, warn_);
    if (plays) deliverer_.emplace(inputs_, warn_);
    if (plotFile_) plot_.emplace(inputs_);
    graph_.emplace(context.instances, inputs_, ProjectGraph::Use{.reportsEdits = followsMeters()});
  }

  Report survey() {
    graph_->graph().compensate();
    Report report = graph_->describe();
    graph_->addSettings(report);
    report.format.rate = inputs_.project.timing.rate;
    return report;
  }

  Report run() {
    context_.beforePlaying(inputs_.project.timing);
    const Project& project = inputs_.project;
    const Frames shortest = project.timing.frames(std::max(project.seconds, inputs_.midiSeconds));
    MeterLog meters(metersFile_ ? &*metersFile_ : nullptr, project.timing.rate, project.returnsTraces);
    deliverer_->prepare(*graph_);
    Pump pump(*graph_, context_.threads, shortest);
    connect(pump, expectLength(shortest));
    // A lone plugin between two arrays has no use for more threads.
    if (project.outputFiles().empty() && graph_->instances().size() == 1 && !project.timing.pace &&
        project.delivery.empty())
      pump.preferOneThread();
    graph_->graph().compensate();
    Report report = graph_->describe();
    for (auto& instance : graph_->instances()) {
      AutomatedPlugin& plugin = *instance.plugin;
      if (followsMeters())
        meters.follow(
            plugin.plugin(), plugin.instance().position(), [&] { return plugin.latency(); },
            labelOf(*graph_, instance));
      if (project.returnsTraces) plugin.cutForMeters();
    }

    const auto progress = [&](Frames written) {
      meters.advance(written);
      for (auto& [track, output] : midiOutputs_) output.drain();
    };
    const auto awaitInput = [&] {
      context_.side.awaitInputs([&] { return !pump.isDry(); });
      return true;
    };
    const Frames played = report.frames = pump.run({.progress = progress, .awaitInput = awaitInput});
    if (played != deliverer_->end()) graph_->warnOfLateLanes(played);
    graph_->addSettings(report);
    if (project.returnsTraces) tellOfTraces(report, meters);
    if (plot_) plotFile_->write(toSvg(plot_->draw(*graph_, meters, report.frames)));
    report.frames = deliverer_->finish(played);
    commit(played);
    tellOfOutputs(report);
    graph_->returnInstances();
    return report;
  }

 private:
  struct TrackOutput {
    std::size_t track;
    std::unique_ptr<AudioOutput> audio;
    bool isStem = true;
  };

  bool followsMeters() const { return plotFile_ || metersFile_ || inputs_.project.returnsTraces; }

  void tellOfTraces(Report& report, const MeterLog& meters) {
    auto entry = report.plugins.begin();
    for (std::size_t i = 0; i < graph_->instances().size(); ++i) {
      const auto& instance = graph_->instances()[i];
      if (instance.channel > 0) continue;
      addTraces(*entry++, instance.plugin->plugin(), meters.traces(i), instance.plugin->scheduler().lanes(),
                report.frames);
    }
  }

  void openOutputs(const Project& project) {
    WorkerSide& side = context_.side;
    const auto toFile = [&](const std::string& path) {
      return std::make_unique<AudioOutput>(openOutputFile(path, side));
    };
    if (!project.output.empty()) outputs_.push_back({0, toFile(project.output), false});
    for (const auto& path : project.moreOutputs) outputs_.push_back({0, toFile(path), false});
    for (std::size_t i = 0; i < project.tracks.size(); ++i) {
      const Track& track = project.tracks[i];
      withPlace([&] { return project.placeOf(track); },
                [&] {
                  const auto name = i == 0 ? "the output" : fmt::format("the stem \"{}\"", track.name);
                  SharedStream* stream = i == 0 ? &side.vitals().stream : nullptr;
                  if (track.returnsAudio)
                    outputs_.push_back({i, std::make_unique<AudioOutput>(heap_, name, stream), i > 0});
                  if (!track.output.empty()) outputs_.push_back({i, toFile(track.output)});
                  if (!track.midiOutput.empty()) midiOutputs_.emplace_back(i, openOutputFile(track.midiOutput, side));
                  for (const PluginSpec& spec : track.chain) {
                    for (const BusRoute& bus : spec.buses) {
                      if (!bus.file.empty()) busOutputs_.emplace(bus.file, toFile(bus.file));
                    }
                  }
                });
    }
    if (!project.plotFile.empty()) plotFile_.emplace(openOutputFile(project.plotFile, side));
    if (!project.metersFile.empty()) metersFile_.emplace(openOutputFile(project.metersFile, side));
  }

  // Gives room enough for the output, unless a source is longer than it says.
  Frames expectLength(Frames shortest) const {
    const Project& project = inputs_.project;
    bool isKnown = true;
    for (const auto& source : graph_->sources()) {
      if (!source.setsLength) continue;
      isKnown = isKnown && source.audio->length();
      shortest = std::max(shortest, source.audio->length().value_or(0));
    }
    if (project.timing.excerpt) return project.timing.frames(project.timing.excerpt->to);
    context_.side.vitals().expected =
        deliverer_->end().value_or(isKnown ? shortest + project.timing.frames(project.tail.value_or(0)) : 0);
    return shortest + project.timing.frames(project.tail.value_or(Tail::limit));
  }

  void connect(Pump& pump, Frames likelyFrames) {
    const Project& project = inputs_.project;
    // Each output has a dither of its own, and so has each input, since stems may be rendered one at a time.
    std::string name;
    for (const auto& path : {project.file, project.master().input.path, project.master().midi.file})
      name += fs::path(path).stem().string();
    const auto nextSeed = [&] { return std::hash<std::string>()(name += '+'); };
    if (project.isChain() && !graph_->hasAudio(0) && !outputs_.empty() && !graph_->instances().empty()) {
      fail("{} puts out no audio to write. End the chain with a plugin that does",
           graph_->instances().back().plugin->plugin().info().name);
    }
    std::vector<AudioOutput*> ofMix;
    for (auto& output : outputs_) {
      if (!output.isStem) ofMix.push_back(output.audio.get());
    }
    // The mix decides the gain even where only stems are written.
    const bool isMeasured = project.delivery.setsLevel() && !(outputs_.empty() && graph_->busFiles().empty());
    if (!ofMix.empty() || isMeasured) deliverer_->add(graph_->outputOf(0), ofMix, ofMix.empty() ? 0 : nextSeed());
    for (auto& output : outputs_) {
      if (output.isStem) deliverer_->add(graph_->outputOf(output.track), {output.audio.get()}, nextSeed());
    }
    for (const auto& [path, ring] : graph_->busFiles())
      deliverer_->add(*ring, {busOutputs_.at(path).get()}, nextSeed());
    deliverer_->connect(pump, likelyFrames);
    // Where only MIDI or a plot is asked for, the mix still decides the length.
    if (outputs_.empty()) pump.addOutput(graph_->outputOf(0), nowhere_);
    for (auto& [track, output] : midiOutputs_)
      output.begin(graph_->writtenMidiOf(track), graph_->midiOutputsOf(track), project.timing.rate);
    for (std::size_t i = 0; plot_ && i < project.tracks.size(); ++i) {
      if (graph_->hasAudio(i)) pump.addListener(graph_->outputOf(i), plot_->sinkFor(i));
    }
  }

  void commit(Frames length) {
    for (auto& output : outputs_) output.audio->finish(warn_);
    for (auto& [path, output] : busOutputs_) output->finish(warn_);
    for (auto& [track, output] : midiOutputs_) output.finish(length, warn_);

    for (auto& output : outputs_) output.audio->commit();
    for (auto& [path, output] : busOutputs_) output->commit();
    for (auto& [track, output] : midiOutputs_) output.commit();
    if (plotFile_) plotFile_->commit();
    if (metersFile_) metersFile_->commit();
  }

  void tellOfOutputs(Report& report) {
    report.format =
        outputs_.empty() ? AudioFormat{.rate = inputs_.project.timing.rate} : outputs_.front().audio->format();
    for (const auto& [track, audio, isStem] : outputs_) {
      if (isStem) {
        report.stems.push_back({inputs_.project.tracks[track].name, audio->path(), audio->format().channels,
                                audio->peak(), audio->shared()});
      } else {
        if (report.outputs.empty()) report.peak = audio->peak();
        report.outputs.push_back({audio->path(), audio->format().samples, audio->peak(), audio->level});
        if (audio->shared()) report.shared = audio->shared();
      }
    }
    // A reader of a pipe waits for it to close.
    outputs_.clear();
    busOutputs_.clear();
    midiOutputs_.clear();
  }

  struct Nowhere final : AudioSink {
    void write(std::span<const float* const> /*channels*/, std::size_t /*frames*/) override {}
  };

  RenderContext context_;
  Warn warn_;
  SharedHeap heap_;
  std::vector<TrackOutput> outputs_;  // The mix comes first.
  std::map<std::string, std::unique_ptr<AudioOutput>> busOutputs_;
  std::vector<std::pair<std::size_t, MidiFileOutput>> midiOutputs_;
  std::optional<OutputFile> plotFile_, metersFile_;
  Nowhere nowhere_;
  std::optional<ProjectPlot> plot_;
  std::optional<Deliverer> deliverer_;
  ProjectInputs inputs_;
  std::optional<ProjectGraph> graph_;
};

}  // namespace

Report renderProject(const RenderContext& context, Project project, std::shared_ptr<void>& remains) {
  const auto render = std::make_shared<Render>(context, std::move(project));
  Report report = render->run();
  remains = render;
  return report;
}

Report describeProject(const RenderContext& context, Project project, std::shared_ptr<void>& remains) {
  const auto render = std::make_shared<Render>(context, std::move(project), false);
  remains = render;
  return render->survey();
}

}  // namespace trimpot
