#include "render/render_job.h"

#include <cmath>

#include "base/quantity.h"
#include "plugin/labels.h"
#include "project/job_check.h"
#include "render/job_inputs.h"
#include "render/job_output.h"
#include "render/job_plot.h"
#include "render/offline.h"

namespace trimpot {
namespace {

Report::Entry reportOf(AutomatedPlugin& stage) {
  Report::Entry report{stage.plugin().info(), stage.latency()};
  for (const auto& [id, value] : stage.settings()) {
    const Parameter* parameter = stage.plugin().find(id);
    if (parameter) report.settings.push_back({parameter->path(), shownText(stage.plugin(), *parameter, value)});
  }
  return report;
}

void warnOfUnheardLanes(AutomatedPlugin& stage, Frames length) {
  const auto seconds = [&](Frames time) {
    return formatClock(static_cast<double>(time) / stage.instance().timing().rate);
  };
  for (const Lane& lane : stage.scheduler().lanes()) {
    const auto cuts = lane.curve.cuts();
    if (cuts.empty() || cuts.front() < length || length == 0) continue;
    stage.plugin().context().warn(fmt::format("{}: the first point of {} is at {}, after the output's end at {}",
                                              stage.plugin().info().name, lane.name, seconds(cuts.front()),
                                              seconds(length)));
  }
}

// The steps of one job. What is cheap and may fail comes first.
class Render {
 public:
  Render(InstancePool& pool, WorkerSide& side, const Job& job)
      : side_(side), job_(job), warn_(pool.host().context().warn), timing_(job.timing) {
    openOutputs();
    openInputs();
    const auto recipes = readRecipes(job, warn_);
    const Chain::Feeds feeds{.inputChannels = input_ ? input_->format().channels : 0,
                             .hasSidechain = job.sidechain.exists(),
                             .hasMidi = !job.midiFile.empty() || !job.midi.empty(),
                             .reportsEdits = plotFile_ || metersFile_};
    chain_.emplace(pool.host(), job.chain, recipes, sequence_, feeds, timing_, &pool);
  }

  Chain& chain() { return *chain_; }

  Report run() {
    Report report;
    MeterLog meters(metersFile_ ? &*metersFile_ : nullptr, timing_.rate);
    for (std::size_t i = 0; i < chain_->size(); ++i) {
      report.stages.push_back(reportOf((*chain_)[i]));
      if (plotFile_ || metersFile_) meters.follow((*chain_)[i].plugin(), (*chain_)[i].instance().position());
    }
    const auto tail = job_.tail ? std::optional(timing_.frames(*job_.tail)) : std::nullopt;
    const Frames shortest = timing_.frames(std::max(job_.seconds, sequence_.seconds));
    const auto inputLength = input_ ? input_->length() : Frames{0};
    const Frames likely = std::max(inputLength.value_or(0), shortest) + tail.value_or(0);
    side_.vitals().expected = inputLength ? likely : 0;

    const auto links = link(likely + (tail ? 0 : timing_.frames(Tail::limit)));
    report.frames = OfflineRender(links, input_.get(), shortest, tail).run([&](Frames written) {
      meters.advance(written);
      side_.vitals().done = written;
    });
    for (std::size_t i = 0; i < chain_->size(); ++i) warnOfUnheardLanes((*chain_)[i], report.frames);
    for (auto& output : outputs_) output.finish(warn_);
    if (plotFile_) plotFile_->write(toSvg(plotOf(*chain_, meters, waves(), report.frames)));

    for (auto& output : outputs_) output.commit();
    if (plotFile_) plotFile_->commit();
    if (metersFile_) metersFile_->commit();
    report.format = outputs_.front().format();
    report.peak = outputs_.front().peak();
    report.shared = outputs_.front().shared();
    outputs_.clear();  // A reader of a pipe waits for it to close.
    return report;
  }

 private:
  void openOutputs() {
    const auto endOf = [](const AudioInput& input) { return input.shared ? input.shared->end() : 0; };
    outputs_.emplace_back(job_.output, side_, std::max(endOf(job_.input), endOf(job_.sidechain)));
    for (const auto& stage : job_.chain) {
      for (const auto& bus : stage.busFiles) outputs_.emplace_back(bus.value, side_);
    }
    if (!job_.plotFile.empty()) {
      plotFile_.emplace(openOutputFile(job_.plotFile, side_));
      outputs_.front().envelope.emplace();
    }
    if (!job_.metersFile.empty()) metersFile_.emplace(openOutputFile(job_.metersFile, side_));
  }

  void openInputs() {
    input_ = openInputAudio(job_.input, side_, warn_);
    samples_ = job_.sampleFormat.value_or(input_ ? input_->format().samples : SampleFormat::float32);
    if (input_ && !job_.fixesRate) timing_.rate = input_->format().rate;
    input_ = atRate(std::move(input_), timing_.rate, job_.input.path);
    if (input_ && plotFile_) input_ = traced(std::move(input_), inputWave_);
    if (job_.sidechain.exists()) addSidechain();
    sequence_ = readSequence(job_, warn_);
  }

  // Each plugin reads the sidechain at its own pace.
  void addSidechain() {
    const bool isFirst = sidechains_.empty();
    if (!isFirst && job_.sidechain.path == "-") fail("--sidechain -: a pipe can feed only one plugin. Give a file");
    auto source = openInputAudio(job_.sidechain, side_, isFirst ? warn_ : [](const Diagnostic&) {});
    source = atRate(std::move(source), timing_.rate, job_.sidechain.path);
    sidechains_.push_back(isFirst && plotFile_ ? traced(std::move(source), sidechainWave_) : std::move(source));
  }

  std::vector<OfflineRender::Link> link(Frames likelyFrames) {
    std::vector<OfflineRender::Link> links;
    const auto tap = [&](int bus, JobOutput& output) {
      output.begin({chain_->outputWidth(links.size() - 1, bus), timing_.rate, samples_}, likelyFrames);
      links.back().taps.push_back({bus, &output});
    };
    std::size_t nextOutput = 1, nextSidechain = 0;
    for (std::size_t i = 0; i < chain_->size(); ++i) {
      links.push_back({&(*chain_)[i]});
      if (chain_->wiring(i).feedsSidechain) {
        if (nextSidechain > 0) addSidechain();
        links.back().sidechain = sidechains_[nextSidechain++].get();
      }
      for (const int bus : chain_->wiring(i).extraOutputs) tap(bus, outputs_[nextOutput++]);
    }
    tap(-1, outputs_.front());
    return links;
  }

  std::vector<Plot::Wave> waves() const {
    std::vector<Plot::Wave> waves;
    if (input_) waves.push_back({"Input", inputWave_});
    if (!sidechains_.empty()) waves.push_back({"Sidechain", sidechainWave_});
    waves.push_back({"Output", *outputs_.front().envelope});
    return waves;
  }

  WorkerSide& side_;
  const Job& job_;
  Warn warn_;
  Timing timing_;
  SampleFormat samples_{};
  std::deque<JobOutput> outputs_;  // The main one, then the buses.
  std::optional<OutputFile> plotFile_, metersFile_;
  Envelope inputWave_, sidechainWave_;
  std::unique_ptr<AudioSource> input_;
  std::vector<std::unique_ptr<AudioSource>> sidechains_;
  MidiSequence sequence_;
  std::optional<Chain> chain_;
};

}  // namespace

Report renderJob(InstancePool& pool, WorkerSide& side, const Job& job, std::shared_ptr<void>& remains) {
  const auto render = std::make_shared<Render>(pool, side, job);
  Report report = render->run();
  render->chain().shelve(pool, job.chain);
  remains = render;
  return report;
}

}  // namespace trimpot
