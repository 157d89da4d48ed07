#include "render/stream.h"

#include "render/job_inputs.h"
#include "render/shared_audio.h"

namespace trimpot {
namespace {

int widthOf(const AudioInput& input) { return input.shared ? input.shared->channels : 0; }
std::size_t endOf(const AudioInput& input) { return input.shared ? input.shared->end() : 0; }

void delay(WrittenLane& lane, Frames frames, int rate, const TempoMap& tempo) {
  const double seconds = static_cast<double>(frames) / rate;
  if (lane.samples) lane.samples->start += seconds;
  for (auto& point : lane.points) {
    auto& [amount, unit] = point.time;
    amount += unit == Time::Unit::samples ? static_cast<double>(frames)
              : unit == Time::Unit::beats ? tempo.at(seconds).beats
                                          : seconds;
  }
}

}  // namespace

// Holds what a stage has not taken yet, which the next chunk would overwrite in shared memory.
class Stream::Queue final : public AudioSource {
 public:
  Queue(int channels, int rate) : channels_(channels), rate_(rate) {}

  /// Silence makes up for what `input` lacks of `frames`.
  void add(SharedMemory& memory, const AudioInput& input, std::size_t frames) {
    if (widthOf(input) > 0 && widthOf(input) != std::ssize(channels_)) {
      fail("this chunk has {} channels, and the first had {}. Give them all the same number", widthOf(input),
           channels_.size());
    }
    const auto from = input.shared ? channelsOf(memory, *input.shared) : std::vector<float*>();
    size_ += frames - taken_;
    for (std::size_t i = 0; i < channels_.size(); ++i) {
      auto& channel = channels_[i];
      channel.erase(channel.begin(), channel.begin() + static_cast<std::ptrdiff_t>(taken_));
      if (!from.empty()) channel.insert(channel.end(), from[i], from[i] + input.shared->frames);
      channel.resize(size_);
    }
    taken_ = 0;
  }

  AudioFormat format() const override { return {static_cast<int>(channels_.size()), rate_}; }
  std::optional<Frames> length() const override { return {}; }
  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    frames = std::min(frames, size_ - taken_);
    for (std::size_t i = 0; i < channels_.size(); ++i) std::copy_n(channels_[i].data() + taken_, frames, channels[i]);
    taken_ += frames;
    return frames;
  }

 private:
  std::vector<std::vector<float>> channels_;
  int rate_;
  std::size_t size_ = 0, taken_ = 0;
};

// Each chunk's output has a place of its own.
class Stream::Outbox final : public AudioSink {
 public:
  explicit Outbox(SharedMemory& memory) : sink_(sharedSink(memory, place)) {}
  void write(std::span<const float* const> channels, std::size_t frames) override { sink_->write(channels, frames); }

  SharedAudio place;

 private:
  std::unique_ptr<AudioSink> sink_;
};

Stream::Stream(InstancePool& pool, WorkerSide& side, const Request::Chunk& first)
    : side_(side),
      warn_(pool.host().context().warn),
      timing_(first.job.timing),
      carriesOn_(first.carriesOn),
      first_(readSequence(first.job, warn_)),
      cues_(first.job.chain.size()),
      playing_(cues_.size()),
      input_(std::make_unique<Queue>(widthOf(first.job.input), timing_.rate)),
      output_(std::make_unique<Outbox>(side.audio())) {
  const Job& job = first.job;
  if (carriesOn_) takeMessages(first_, lengthOf(job, first_));
  const auto recipes = readRecipes(job, warn_);
  const Chain::Feeds feeds{.inputChannels = widthOf(job.input),
                           .hasSidechain = job.sidechain.exists(),
                           .hasMidi = carriesOn_ || !first_.messages.empty(),
                           .carriesOn = carriesOn_};
  Chain& chain = chain_.emplace(pool.host(), job.chain, recipes, first_, feeds, timing_, &pool);

  std::vector<OfflineRender::Link> links;
  for (std::size_t i = 0; i < chain.size(); ++i) {
    links.push_back({&chain[i]});
    if (!chain.wiring(i).feedsSidechain) continue;
    links.back().sidechain =
        sidechains_.emplace_back(std::make_unique<Queue>(widthOf(job.sidechain), timing_.rate)).get();
  }
  output_->place = {.channels = chain.outputWidth(chain.size() - 1), .rate = timing_.rate};
  links.back().taps.push_back({-1, output_.get()});
  render_.emplace(links, input_.get(), timing_.frames(first_.seconds),
                  job.tail ? std::optional(timing_.frames(*job.tail)) : std::nullopt);
}

Stream::~Stream() = default;

Frames Stream::lengthOf(const Job& job, const MidiSequence& sequence) const {
  const Frames audio = job.input.shared ? static_cast<Frames>(job.input.shared->frames) : 0;
  if (!carriesOn_) return audio;
  const double seconds = job.input.shared || job.seconds > 0 ? job.seconds : sequence.seconds;
  return std::max(audio, timing_.frames(seconds)) + timing_.frames(job.tail.value_or(0));
}

// Leaves in `sequence` the messages that are due before `end`, those of earlier chunks among them.
void Stream::takeMessages(MidiSequence& sequence, Frames end) {
  for (MidiMessage& message : sequence.messages) {
    message.seconds += static_cast<double>(length_) / timing_.rate;
    later_.push_back(std::move(message));
  }
  std::ranges::stable_sort(later_, {}, [&](const MidiMessage& message) { return timing_.frames(message.seconds); });
  const auto rest =
      std::ranges::find_if(later_, [&](const MidiMessage& message) { return timing_.frames(message.seconds) >= end; });
  sequence.messages.assign(later_.begin(), rest);
  later_.erase(later_.begin(), rest);
}

void Stream::addCues(const Job& job, const std::shared_ptr<const MidiSequence>& sequence) {
  for (std::size_t i = 0; i < cues_.size(); ++i) {
    Cue& cue = cues_[i].emplace_back(Cue{length_, readRecipe(job.chain.at(i), warn_), sequence});
    for (WrittenLane& lane : cue.recipe.lanes) delay(lane, length_, timing_.rate, first_.tempo);
  }
}

// A stage behind a plugin with latency reaches a chunk's start only during a later request.
Frames Stream::playCues(std::size_t stage) {
  auto& cues = cues_[stage];
  for (; !cues.empty() && cues.front().start <= (*chain_)[stage].position(); cues.pop_front()) {
    (*chain_)[stage].carryOn(cues.front().recipe, *cues.front().sequence);
    playing_[stage] = cues.front().sequence;
  }
  return cues.empty() ? length_ : cues.front().start;
}

Report Stream::render(const Request::Chunk& chunk) {
  const Job& job = chunk.job;
  if (job.sidechain.exists() && sidechains_.empty())
    fail("this chunk has a sidechain, and the first had none. Give one from the start");
  Frames frames = lengthOf(job, first_);
  if (carriesOn_ && !chunk.isFirst) {
    const auto sequence = std::make_shared<MidiSequence>(readSequence(job, warn_));
    frames = lengthOf(job, *sequence);
    sequence->tempo = first_.tempo;
    takeMessages(*sequence, length_ + frames);
    addCues(job, sequence);
  }
  length_ += frames;
  input_->add(side_.audio(), job.input, frames);
  for (const auto& sidechain : sidechains_) sidechain->add(side_.audio(), job.sidechain, frames);

  SharedAudio& place = output_->place;
  place = {std::max(endOf(job.input), endOf(job.sidechain)), static_cast<std::size_t>(frames), place.channels,
           place.rate};
  if (chunk.isLast) {
    render_->run([](Frames) {});
  } else {
    render_->advance([this](std::size_t stage) { return carriesOn_ ? playCues(stage) : LaneReader::never; });
    for (std::size_t i = 0; i < chain_->size(); ++i) (*chain_)[i].warnOfLosses(length_);
  }
  return {.format = {place.channels, place.rate}, .frames = static_cast<Frames>(place.frames), .shared = place};
}

}  // namespace trimpot
