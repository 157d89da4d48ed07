#include "render/project_plot.h"

#include "report/plot_lanes.h"

namespace trimpot {
namespace {

class TracedSource final : public AudioSource {
 public:
  TracedSource(std::unique_ptr<AudioSource> source, Envelope& envelope)
      : source_(std::move(source)), envelope_(envelope) {}

  AudioFormat format() const override { return source_->format(); }
  std::optional<Frames> length() const override { return source_->length(); }
  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    frames = source_->read(channels, frames);
    envelope_.add(channels, frames);
    return frames;
  }

 private:
  std::unique_ptr<AudioSource> source_;
  Envelope& envelope_;
};

void trace(std::unique_ptr<AudioSource>& source, Envelope& envelope) {
  source = std::make_unique<TracedSource>(std::move(source), envelope);
}

void addFaderLanes(Plot& plot, const Track& track, const Fader& fader) {
  const auto add = [&](const std::string& name, const ControlCurve& curve, ControlUnit unit) {
    if (!curve.points().empty()) plot.lanes.push_back(plotOf(track.name + ": " + name, curve, unit, plot.length));
  };
  add("gain", fader.gain, ControlUnit::gain);
  if (fader.pan) add("pan", *fader.pan, ControlUnit::pan);
  add("mute", fader.open, ControlUnit::open);
  for (std::size_t i = 0; i < fader.sends.size(); ++i)
    add("send to " + track.sends[i].to, fader.sends[i], ControlUnit::gain);
}

}  // namespace

std::string labelOf(const ProjectGraph& graph, const ProjectGraph::Instance& instance) {
  std::string label = instance.plugin->plugin().info().name;
  if (!graph.project().isChain()) label = graph.project().tracks[instance.track].name + ": " + label;
  return instance.channel > 0 ? fmt::format("{}, channel {}", label, instance.channel + 1) : label;
}

ProjectPlot::ProjectPlot(ProjectInputs& inputs) : tracks_(inputs.tracks.size()) {
  auto& audio = inputs.tracks.front().audio;
  if (inputs.project.isChain() && audio.size() == 1) trace(audio.front(), input_.emplace());
  if (inputs.sidechain) trace(inputs.sidechain, sidechain_.emplace());
}

Plot ProjectPlot::draw(ProjectGraph& graph, const MeterLog& meters, Frames length) const {
  const Project& project = graph.project();
  Plot plot{.rate = project.timing.rate, .length = length};
  if (input_) plot.waves.push_back({"Input", *input_});
  if (sidechain_) plot.waves.push_back({"Sidechain", *sidechain_});
  for (std::size_t i = 1; i < tracks_.size(); ++i) {
    if (graph.hasAudio(i)) plot.waves.push_back({project.tracks[i].name, tracks_[i].envelope});
  }
  plot.waves.push_back({"Output", tracks_.front().envelope});
  for (std::size_t i = 0; i < tracks_.size(); ++i) addFaderLanes(plot, project.tracks[i], graph.faderOf(i));

  const auto instances = graph.instances();
  const auto add = [&](const ProjectGraph::Instance& instance, const auto&... what) {
    auto& lane = plot.lanes.emplace_back(plotOf(instance.plugin->plugin(), what..., length));
    if (instances.size() > 1 || !project.isChain()) lane.name = labelOf(graph, instance) + ": " + lane.name;
  };
  for (const auto& instance : instances) {
    if (instance.channel > 0) continue;
    plot.title += (plot.title.empty() ? "" : " → ") + instance.plugin->plugin().info().name;
    for (const Lane& lane : instance.plugin->scheduler().lanes()) add(instance, lane);
  }
  if (!project.isChain()) plot.title = fmt::format("{} track{}", tracks_.size() - 1, tracks_.size() == 2 ? "" : "s");
  for (std::size_t i = 0; i < instances.size(); ++i) {
    for (const auto& [id, trace] : meters.traces(i)) {
      const Parameter* meter = instances[i].plugin->plugin().find(id);
      if (meter && !meter->flags.hidden && trace.hasMoved) add(instances[i], *meter, trace);
    }
  }
  return plot;
}

}  // namespace trimpot
