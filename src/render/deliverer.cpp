#include "render/deliverer.h"

#include "analysis/decibels.h"
#include "base/quantity.h"
#include "io/audio/metadata.h"
#include "render/levelling.h"

namespace trimpot {

Deliverer::Deliverer(ProjectInputs& inputs, Warn warn)
    : inputs_(inputs), project_(inputs.project), warn_(std::move(warn)) {
  if (project_.delivery.rate)
    withPlace([] { return option("output_rate"); }, [&] { checkResampling(project_.timing.rate, rate()); });
  findVideo();
  range_ = rangeOf(inputs);
  if (!project_.delivery.wraps) return;
  loop_.emplace(inputs, range_.to ? std::optional(project_.timing.frames(*range_.to)) : std::nullopt);
  project_.seconds = std::max(project_.seconds, range_.to.value_or(0));
}

void Deliverer::findVideo() {
  const auto files = project_.mixFiles();
  if (std::ranges::none_of(files, isVideoName)) return;
  for (const Track& track : project_.tracks) {
    if (!video_ && !track.input.path.empty()) video_ = ffmpeg::videoIn(track.input.path);
  }
  if (video_ && std::ranges::none_of(files, [&](const std::string& file) { return video_->goesInto(file); }))
    video_.reset();
  if (!video_) return;
  if (const Delivery& asked = project_.delivery; !asked.from.empty() || !asked.to.empty()) {
    fail("a picture that is copied cannot be cut at {}. Leave that out, or write only the sound, as a .wav",
         option(asked.from.empty() ? "to" : "from"));
  }
  project_.seconds = std::max(project_.seconds, video_->seconds);
  if (!project_.tail && !project_.delivery.wraps) project_.tail = 0;  // The sound ends with the picture.
}

void Deliverer::prepare(ProjectGraph& graph) {
  Frames latency = 0;
  for (const auto& instance : graph.instances()) latency += instance.node->latency();
  if (loop_) loop_->expect(latency);
}

void Deliverer::add(Ring& ring, std::vector<AudioOutput*> outputs, std::uint64_t seed) {
  const AudioFormat played{ring.width(), project_.timing.rate, inputs_.sampleFormat, ring.mask()};
  std::string name = outputs.empty() ? "the mix" : outputs.front()->name();
  signals_.push_back({ring, seed, std::make_unique<OutputFeed>(played, rate(), std::move(outputs), std::move(name))});
}

std::optional<Frames> Deliverer::end() const {
  if (!range_.to || loop_) return {};
  return project_.timing.frames(*range_.to) + (signals_.empty() ? 0 : signals_.front().feed->reach());
}

void Deliverer::warnOfUndelivered() const {
  const auto hasMidiOutput = [](const Track& track) { return !track.midiOutput.empty(); };
  if (signals_.empty()) {
    Delivery ofAudio = project_.delivery;
    ofAudio.to = ofAudio.frameRate = {};
    if (!ofAudio.empty())
      warn_({Code::optionUnused, say("no audio is written, so nothing makes use of {}", ofAudio.names())});
  } else if ((range_.from > 0 || loop_) && (!project_.plotFile.empty() || !project_.metersFile.empty() ||
                                            std::ranges::any_of(project_.tracks, hasMidiOutput))) {
    warn_({Code::optionUnused,
           say("{} is for the audio. A plot, meters and MIDI show the render as it was played, from time 0",
               loop_ ? wrapOption() : option("from"))});
  }
}

void Deliverer::connect(Pump& pump, Frames likelyFrames) {
  const Delivery& asked = project_.delivery;
  warnOfUndelivered();
  if (const auto last = end()) pump.cutOffAt(*last);
  for (const auto& [ring, seed, feed] : signals_) {
    if (passesStraight()) {
      for (AudioOutput* output : feed->outputs()) pump.addOutput(ring, *output);
      continue;
    }
    loop_ ? feed->keepForLoop() : feed->pass(range_);
    if (asked.setsLevel()) feed->holdForGain(feed == signals_.front().feed || asked.truePeak);
    feed->outputs().empty() ? pump.addListener(ring, *feed) : pump.addOutput(ring, *feed);
    if (!loop_) continue;
    for (const AudioOutput* output : feed->outputs()) output->checkFormat(feed->format(), project_.encoding);
  }
  // A loop's points go before its samples, and so its files wait for its length.
  if (!loop_)
    beginOutputs(framesAtRate(std::min(likelyFrames, end().value_or(likelyFrames)), project_.timing.rate, rate()));
}

std::shared_ptr<const AudioMetadata> Deliverer::metadata() const {
  const bool isPart = inputs_.metadata && (range_.from > 0 || end());
  if (!isPart && !loop_ && !video_) return inputs_.metadata;
  AudioMetadata all = inputs_.metadata ? *inputs_.metadata : AudioMetadata{.rate = rate()};
  if (video_) all.leftOut.erase("the video");
  const auto placeOf = [own = all.rate](double seconds) { return std::llround(seconds * own); };
  if (isPart) all = partOf(std::move(all), placeOf(range_.from), range_.to ? placeOf(*range_.to) : INT64_MAX);
  if (loop_)
    all = asLoop(std::move(all), rate(),
                 std::max<Frames>(framesAtRate(loop_->length(), project_.timing.rate, rate()), 1));
  return std::make_shared<const AudioMetadata>(std::move(all));
}

// An option is unused only if no file can use it.
void Deliverer::beginOutputs(Frames likelyFrames) {
  const Warn sorted = [this](const Diagnostic& warning) {
    warning.code == Code::optionUnused ? unusedOptions_[warning.field()].push_back(warning) : warn_(warning);
  };
  const auto kept = metadata();
  std::size_t files = 0;
  for (const auto& [ring, seed, feed] : signals_) {
    Encoding encoding = project_.encoding;
    // A part has the noise that it has in the whole.
    encoding.seed = seed + std::llround(range_.from * rate()) * feed->format().channels;
    for (AudioOutput* output : feed->outputs()) {
      const bool hasPicture = video_ && feed == signals_.front().feed && video_->goesInto(output->path());
      output->begin(feed->format(), encoding, kept, likelyFrames, sorted, hasPicture ? &*video_ : nullptr);
      if (project_.sampleFormat) output->expectSamples(*project_.sampleFormat, sorted);
      files += output->path().empty() ? 0 : 1;
    }
  }
  for (const auto& [key, warnings] : unusedOptions_) {
    if (warnings.size() >= files) std::ranges::for_each(warnings, warn_);
  }
}

void Deliverer::finishLoop() {
  if (loop_->length() == 0) fail("{} needs an input or MIDI of some length to make a loop of", wrapOption());
  checkLoopEnd(project_, loop_->length(), loop_->inputLength());
  beginOutputs(framesAtRate(loop_->length(), project_.timing.rate, rate()));
  for (const auto& [ring, seed, feed] : signals_) {
    if (loop_->wasCut(feed->played())) {
      warn_({Code::tailCut,
             say("{} was not silent {} s after the loop's end, so its seam may be heard. Shorten the decay, or stop "
                 "what sounds with no input",
                 feed->name(), formatNumber(Tail::limit))});
    }
    feed->finish(loop_->wrap(feed->played(), feed->name()));
  }
}

// Stems get the gain of the mix's first output, so that they still add up to it.
void Deliverer::applyGain() {
  const analysis::LevelGoal goal{project_.delivery.loudness, project_.delivery.truePeak};
  const OutputFeed& mix = *signals_.front().feed;
  const analysis::LoudnessMeter& meter = *mix.meter();
  for (AudioOutput* output : mix.outputs()) output->level = writeAtLevel(mix.held(), meter, goal, *output, warn_);
  const double gain = mix.outputs().empty() ? goal.gainFor(meter) : mix.outputs().front()->level->gain;
  if (mix.outputs().empty())
    goal.warnOfMiss(mix.name(), {meter.integrated(), meter.truePeak()},
                    {meter.integrated(gain), meter.truePeak() + gain}, warn_);

  for (const auto& [ring, seed, stem] : std::span(signals_).subspan(1)) {
    for (AudioOutput* output : stem->outputs()) stem->held().play(*output, analysis::amplitudeOf(gain));
    if (stem->meter() && stem->meter()->truePeak() + gain > *goal.truePeak) {
      warn_({Code::levelMissed, say("{} peaks at {:.1f} dBTP. It has the gain of the mix, and {} holds only that",
                                    stem->name(), stem->meter()->truePeak() + gain, option("true_peak"))});
    }
  }
}

Frames Deliverer::finish(Frames played) {
  if (!loop_) checkReached(project_, range_, played, warn_);
  if (passesStraight() || signals_.empty()) return played;
  for (const auto& [ring, seed, feed] : signals_) {
    if (const auto count = feed->notFinite())
      warn_({Code::nonFinite, fmt::format("{} was given {} sample{} of NaN or infinity, and has 0 there", feed->name(),
                                          count, count == 1 ? "" : "s")});
  }
  if (loop_) {
    finishLoop();
  } else {
    for (const Route& signal : signals_) signal.feed->finish();
  }
  if (project_.delivery.setsLevel()) applyGain();
  return signals_.front().feed->length();
}

}  // namespace trimpot
