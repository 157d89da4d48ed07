#include "render/job_plot.h"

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

}  // namespace

std::unique_ptr<AudioSource> traced(std::unique_ptr<AudioSource> source, Envelope& envelope) {
  return std::make_unique<TracedSource>(std::move(source), envelope);
}

Plot plotOf(Chain& chain, const MeterLog& meters, std::vector<Plot::Wave> waves, Frames length) {
  Plot plot{.rate = chain.back().instance().timing().rate, .length = length, .waves = std::move(waves)};

  const auto add = [&](Plugin& plugin, const auto&... what) {
    auto& lane = plot.lanes.emplace_back(plotOf(plugin, what..., length));
    if (chain.size() > 1) lane.name = plugin.info().name + ": " + lane.name;
  };
  for (std::size_t i = 0; i < chain.size(); ++i) {
    plot.title += (i ? " → " : "") + chain[i].plugin().info().name;
    for (const Lane& lane : chain[i].scheduler().lanes()) add(chain[i].plugin(), lane);
  }
  for (std::size_t i = 0; i < chain.size(); ++i) {
    for (const auto& [id, trace] : meters.traces(i)) {
      const Parameter* meter = chain[i].plugin().find(id);
      if (meter && !meter->flags.hidden && trace.hasMoved) add(chain[i].plugin(), *meter, trace);
    }
  }
  return plot;
}

}  // namespace trimpot
