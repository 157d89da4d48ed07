#include "render/stream.h"

#include "model/mpe.h"
#include "render/open_inputs.h"
#include "render/project_midi.h"
#include "render/shared_audio.h"

namespace trimpot {
namespace {

int widthOf(const AudioInput& input) { return input.shared ? input.shared->channels : 0; }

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

// Holds what the graph has not taken yet, which the next chunk would overwrite in shared memory.
class Stream::Queue final : public AudioSource {
 public:
  Queue(int channels, int rate) : channels_(channels), rate_(rate) {}

  /// Silence makes up for what `input` lacks of `frames`.
  void add(SharedMemory& memory, const AudioInput& input, std::size_t frames) {
    if (widthOf(input) > 0 && widthOf(input) != std::ssize(channels_)) {
      fail("this chunk has {} channels, and the first had {}. Give them all the same number", widthOf(input),
           channels_.size());
    }
    size_ += frames - taken_;
    for (std::size_t i = 0; i < channels_.size(); ++i) {
      auto& channel = channels_[i];
      channel.erase(channel.begin(), channel.begin() + static_cast<std::ptrdiff_t>(taken_));
      if (widthOf(input) > 0) {
        const float* from = channelOf(memory, *input.shared, i);
        channel.insert(channel.end(), from, from + input.shared->frames);
      }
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
  Outbox(SharedMemory& memory, int channels, int rate) : place{.channels = channels, .rate = rate}, memory_(memory) {}

  void begin(std::size_t start, Frames likelyFrames) {
    place = heap_.emplace(memory_, start).allocate(place.channels, place.rate, likelyFrames);
  }
  void write(std::span<const float* const> channels, std::size_t frames) override {
    heap_->append(place, channels, frames);
  }

  SharedAudio place;

 private:
  SharedMemory& memory_;
  std::optional<SharedHeap> heap_;
};

Stream::Stream(const RenderContext& context, const Chunk& first)
    : side_(context.side),
      warn_(context.instances.host().context().warn),
      carriesOn_(first.carriesOn),
      inputs_(openInputs(first.project, side_, warn_)),
      timing_(inputs_.project.timing) {
  const Project& project = inputs_.project;
  for (std::size_t i = 0; i < project.tracks.size(); ++i) {
    const Track& track = project.tracks[i];
    auto& audio = inputs_.tracks[i].audio;
    if (!track.input.path.empty() || !track.clips.empty() || (carriesOn_ && i > 0 && track.hasMidi()))
      fail("a track with files, clips or MIDI of its own cannot be played in chunks. Render the project whole");
    if (track.input.shared) queues_.emplace_back(i, replace(audio.front()));
  }
  // Without audio, a source of no channels tells how long the chunks are.
  if (queues_.empty()) queues_.emplace_back(0, replace(inputs_.tracks.front().audio.emplace_back()));
  if (inputs_.sidechain) sidechain_ = replace(inputs_.sidechain);
  auto& midi = inputs_.tracks.front().midi;
  if (carriesOn_ && midi) takeMessages(*midi, lengthOf(project, inputs_.midiSeconds));

  graph_.emplace(context.instances, inputs_, ProjectGraph::Use{.carriesOn = carriesOn_});
  if (!graph_->hasAudio(0)) fail("the chain puts out no audio. End it with a plugin that does");
  continuations_.resize(graph_->instances().size());
  playing_.resize(continuations_.size());
  Ring& output = graph_->outputOf(0);
  output_ = std::make_unique<Outbox>(side_.audio(), output.width(), timing_.rate);
  player_.emplace(*graph_, context.threads, timing_.frames(inputs_.midiSeconds)).addOutput(output, *output_);
}

Stream::~Stream() = default;

Stream::Queue* Stream::replace(std::unique_ptr<AudioSource>& source) const {
  source = std::make_unique<Queue>(source ? source->format().channels : 0, timing_.rate);
  return static_cast<Queue*>(source.get());
}

Frames Stream::lengthOf(const Project& project, double midiSeconds) const {
  std::optional<Frames> audio;
  for (const Track& track : project.tracks) {
    if (track.input.shared) audio = std::max(audio.value_or(0), static_cast<Frames>(track.input.shared->frames));
  }
  if (!carriesOn_) return audio.value_or(0);
  const double seconds = audio || project.seconds > 0 ? project.seconds : midiSeconds;
  return std::max(audio.value_or(0), timing_.frames(seconds)) + timing_.frames(project.tail.value_or(0));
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

void Stream::addContinuations(const Project& project, const std::shared_ptr<const MidiSequence>& sequence) {
  const auto instances = graph_->instances();
  for (std::size_t i = 0; i < instances.size(); ++i) {
    auto spec = withFilesRead(project.tracks.at(instances[i].track).chain.at(instances[i].slot), warn_);
    for (WrittenLane& lane : spec.lanes) delay(lane, length_, timing_.rate, inputs_.silence.tempo);
    const bool hears = instances[i].hearsTrackMidi && instances[i].track == 0;
    continuations_[i].push_back({length_, std::move(spec), hears ? sequence : nullptr});
  }
}

// An instance behind a plugin with latency reaches a chunk's start only during a later request.
void Stream::continueInstance(std::size_t index) {
  auto& instance = graph_->instances()[index];
  auto& waiting = continuations_[index];
  for (; !waiting.empty() && waiting.front().start <= instance.plugin->position(); waiting.pop_front()) {
    const auto& [start, spec, sequence] = waiting.front();
    instance.plugin->carryOn(spec, sequence ? *sequence : inputs_.silence);
    playing_[index] = sequence;
  }
  instance.node->stopAt(waiting.empty() ? length_ : waiting.front().start);
}

// Allocates nothing if the chunk is as long as the last, and all of that one has been played.
void Stream::takeAudio(const Project& project, Frames frames) {
  length_ += frames;
  const AudioInput none;
  for (const auto& [track, queue] : queues_)
    queue->add(side_.audio(), track < project.tracks.size() ? project.tracks[track].input : none, frames);
  if (sidechain_) sidechain_->add(side_.audio(), project.sidechain, frames);
  output_->begin(project.sharedEnd(), frames);
}

void Stream::play() {
  player_->advance([this] {
    for (std::size_t i = 0; carriesOn_ && i < continuations_.size(); ++i) continueInstance(i);
  });
  for (auto& instance : graph_->instances()) instance.plugin->warnOfLosses(length_);
}

Report Stream::report() const {
  const SharedAudio& place = output_->place;
  return {.format = {place.channels, place.rate}, .frames = static_cast<Frames>(place.frames), .shared = place};
}

// Whether the last chunk has come out whole, and has left nothing for the main thread or for the next chunk.
bool Stream::isSteady() {
  return output_->place.frames == output_->place.stride &&
         std::ranges::all_of(graph_->instances(), [&](const auto& each) {
           return each.plugin->position() == length_ && !each.node->needsMain();
         });
}

Report Stream::repeat(bool isTaken) {
  if (failure_) std::rethrow_exception(failure_);
  if (!last_) fail("there is no chunk to carry on from");
  if (isTaken) {
    play();
    return report();
  }
  const bool hasMidi = !later_.empty() || last_->project.master().mpeZone;
  playChunk(*last_);
  const Report answer = report();
  isGateOpen_ = !hasMidi && isSteady() && chunksUntilGate_-- <= 0;
  if (isGateOpen_) side_.vitals().gate.reopen();
  return answer;
}

// [audio]
void Stream::playFromGate(Pulse& pulse) {
  // Where the caller is slow, the chunks are long or the cores are few, waiting for it is a waste.
  constexpr int longestPause = 256;
  chunksUntilGate_ = gatePause_ = std::min(2 * gatePause_ + 1, longestPause);
  ChunkGate& gate = side_.vitals().gate;
  for (const auto frames = static_cast<Frames>(output_->place.frames); gate.awaitChunk();) {
    takeAudio(last_->project, frames);
    for (auto& instance : graph_->instances()) instance.node->stopAt(length_);
    player_->advanceAlone(pulse);
    if (!isSteady()) return gate.leave();
    if (!gate.complete()) return;
    chunksUntilGate_ = gatePause_ = 0;
  }
}

void Stream::attendGate() {
  if (!std::exchange(isGateOpen_, false)) return;
  try {
    player_->runAudio([this](Pulse& pulse) { playFromGate(pulse); });
  } catch (...) {
    failure_ = std::current_exception();
  }
}

Report Stream::render(Chunk chunk) {
  if (failure_) std::rethrow_exception(failure_);
  playChunk(chunk);
  if (carriesOn_ && !chunk.isFirst) last_ = std::move(chunk);
  return report();
}

void Stream::playChunk(const Chunk& chunk) {
  const Project& project = chunk.project;
  if (project.sidechain.exists() && !sidechain_)
    fail("this chunk has a sidechain, and the first had none. Give one from the start");
  Frames frames = lengthOf(project, inputs_.midiSeconds);
  if (carriesOn_ && !chunk.isFirst) {
    const Track& master = project.master();
    const auto sequence = std::make_shared<MidiSequence>(readSequence(master.midi, project.bpm, warn_));
    if (master.mpeZone) {
      const auto setup = mpeSetup(*master.mpeZone);
      sequence->messages.insert(sequence->messages.begin(), setup.begin(), setup.end());
    }
    frames = lengthOf(project, sequence->seconds);
    sequence->tempo = inputs_.silence.tempo;
    takeMessages(*sequence, length_ + frames);
    addContinuations(project, sequence);
  }
  takeAudio(project, frames);
  if (!chunk.isLast) return play();
  for (auto& instance : graph_->instances()) instance.node->stopAt(LaneReader::never);
  player_->run([](Frames) {});
}

}  // namespace trimpot
