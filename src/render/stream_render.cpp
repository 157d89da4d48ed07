#include "render/stream_render.h"

#include "model/mpe.h"
#include "render/open_inputs.h"
#include "timeline/project_midi.h"

namespace trimpot {
namespace {

void delay(WrittenLane& lane, Frames frames, int rate, const TempoMap& tempo) {
  const double seconds = static_cast<double>(frames) / rate;
  if (lane.samples) lane.samples->start += seconds;
  for (auto& point : lane.points) {
    point.time = tempo.withoutBars(point.time);
    auto& [amount, unit, beat] = point.time;
    amount += unit == Time::Unit::samples ? static_cast<double>(frames)
              : unit == Time::Unit::beats ? tempo.at(seconds).beats
                                          : seconds;
  }
}

}  // namespace

StreamRender::StreamRender(const RenderContext& context, const Chunk& first, ReadChunk readChunk)
    : side_(context.side),
      warn_(context.instances.host().context().warn),
      readChunk_(std::move(readChunk)),
      carriesOn_(first.carriesOn),
      inputs_(openInputs(first.project, side_, warn_)),
      timing_(inputs_.project.timing) {
  // Without audio, a source of no channels tells how long the chunks are.
  auto& [audio, midi, openers] = inputs_.tracks.front();
  audio_ = replace(audio.empty() ? audio.emplace_back() : audio.front());
  if (inputs_.sidechain) sidechain_ = replace(inputs_.sidechain);
  const Frames frames = lengthOf(inputs_.project, inputs_.midiSeconds);
  if (carriesOn_ && midi) takeMessages(*midi, frames);

  graph_.emplace(context.instances, inputs_, ProjectGraph::Use{.carriesOn = carriesOn_});
  context.beforePlaying(timing_);
  if (!graph_->hasAudio(0)) fail("the chain puts out no audio. End it with a plugin that does");
  continuations_.resize(graph_->instances().size());
  playing_.resize(continuations_.size());
  Ring& output = graph_->outputOf(0);
  output_.channels = output.width();
  pump_.emplace(*graph_, context.threads, timing_.frames(inputs_.midiSeconds));
  pump_->addOutput(output, *this);
  pump_->preferOneThread();
  takeShape(first, frames);
}

SharedSource* StreamRender::replace(std::unique_ptr<AudioSource>& source) {
  const AudioFormat format{source ? source->format().channels : 0, timing_.rate};
  source = std::make_unique<SharedSource>(side_.audio(), format);
  return static_cast<SharedSource*>(source.get());
}

Frames StreamRender::lengthOf(const Project& project, double midiSeconds) const {
  const auto& audio = project.master().input.shared;
  const auto frames = static_cast<Frames>(audio ? audio->frames : 0);
  if (!carriesOn_) return frames;
  const double seconds = audio || project.seconds > 0 ? project.seconds : midiSeconds;
  return std::max(frames, timing_.frames(seconds)) + timing_.frames(project.tail.value_or(0));
}

// Leaves in `sequence` the messages that are due before `end`, those of earlier chunks among them.
void StreamRender::takeMessages(MidiSequence& sequence, Frames end) {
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

// The settings, lanes and MIDI of a chunk that carries on. Gives its length.
Frames StreamRender::takeChanges(const Project& project) {
  const Track& master = project.master();
  const auto sequence = std::make_shared<MidiSequence>(readSequence(master.midi, project.bpm, warn_));
  if (master.mpeZone) {
    const auto setup = mpeSetup(*master.mpeZone);
    sequence->messages.insert(sequence->messages.begin(), setup.begin(), setup.end());
  }
  const Frames frames = lengthOf(project, sequence->seconds);
  sequence->tempo = inputs_.silence.tempo;
  takeMessages(*sequence, length_ + frames);
  const auto instances = graph_->instances();
  for (std::size_t i = 0; i < instances.size(); ++i) {
    auto spec = master.chain.empty() ? PluginSpec{} : withFilesRead(master.chain.at(instances[i].slot), warn_);
    for (WrittenLane& lane : spec.lanes) delay(lane, length_, timing_.rate, inputs_.silence.tempo);
    continuations_[i].push_back({length_, std::move(spec), instances[i].hearsTrackMidi ? sequence : nullptr});
  }
  return frames;
}

// An instance behind a plugin with latency reaches a chunk's start only during a later turn.
void StreamRender::continueInstances() {
  for (std::size_t i = 0; carriesOn_ && i < continuations_.size(); ++i) {
    auto& instance = graph_->instances()[i];
    auto& waiting = continuations_[i];
    for (; !waiting.empty() && waiting.front().start <= instance.plugin->position(); waiting.pop_front()) {
      const auto& [start, spec, sequence] = waiting.front();
      instance.plugin->carryOn(spec, sequence ? *sequence : inputs_.silence);
      playing_[i] = sequence;
    }
    instance.node->stopAt(waiting.empty() ? length_ : waiting.front().start);
  }
}

void StreamRender::takeShape(const Chunk& chunk, Frames frames) {
  if (chunk.project.sidechain.exists() && !sidechain_)
    fail("this chunk has a sidechain, and the first had none. Give one from the start");
  shape_.project.master().input = chunk.project.master().input;
  shape_.project.sidechain = chunk.project.sidechain;
  shape_.isLast = chunk.isLast;
  frames_ = frames;
  takeAudio();
}

// [audio, if the last turn was steady]
void StreamRender::takeAudio() {
  const Project& project = shape_.project;
  length_ += frames_;
  audio_->add(project.master().input.shared.value_or(SharedAudio{}), frames_, shape_.isLast);
  if (sidechain_) sidechain_->add(project.sidechain.shared.value_or(SharedAudio{}), frames_, shape_.isLast);
  const double beyond = shape_.isLast ? inputs_.midiSeconds + inputs_.project.tail.value_or(Tail::limit) : 0;
  output_ = heap_.emplace(side_.audio(), project.sharedEnd())
                .allocate(output_.channels, timing_.rate, length_ + timing_.frames(beyond) - written_);
  isTurnFinished_ = false;
}

void StreamRender::write(std::span<const float* const> channels, std::size_t frames) {
  heap_->append(output_, channels, frames);
  written_ += static_cast<Frames>(frames);
}

// [audio] Whether this chunk has come out whole, and leaves nothing for the main thread or for the next chunk.
bool StreamRender::isSteady() {
  return isPlain_ && static_cast<Frames>(output_.frames) == frames_ &&
         std::ranges::all_of(graph_->instances(), [&](const auto& each) {
           return each.plugin->position() == length_ && !each.node->needsMain();
         });
}

void StreamRender::finishTurn() {
  publishMix(side_.vitals().stream, output_);
  side_.finishTurn();
  isTurnFinished_ = true;
}

bool StreamRender::awaitChunk() {
  if (!isTurnFinished_) {
    for (auto& instance : graph_->instances()) instance.plugin->warnOfLosses(length_);
    finishTurn();
  }
  const auto changes = side_.awaitTurn();
  if (!changes) return false;
  isPlain_ = carriesOn_ && changes->empty() && later_.empty() && !timing_.pace;
  const Chunk chunk = changes->empty() ? shape_ : readChunk_(*changes);
  takeShape(chunk, carriesOn_ ? takeChanges(chunk.project) : lengthOf(chunk.project, 0));
  return true;
}

Report StreamRender::run() {
  const auto finishIfSteady = [this] {
    if (isSteady()) finishTurn();
    return isTurnFinished_;
  };
  const auto takePlainChunk = [this] {
    if (!side_.takeTurn()) return false;
    takeAudio();
    for (auto& instance : graph_->instances()) instance.node->stopAt(length_);
    return true;
  };
  const Frames length = pump_->run({.progress = [this](Frames) { continueInstances(); },
                                    .awaitInput = [this] { return awaitChunk(); },
                                    .finishInput = finishIfSteady,
                                    .takeInput = takePlainChunk});
  if (shape_.isLast) graph_->warnOfLateLanes(length);
  return {.format = {output_.channels, output_.rate}, .frames = static_cast<Frames>(output_.frames), .shared = output_};
}

}  // namespace trimpot
