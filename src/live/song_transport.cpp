#include "live/song_transport.h"

#include "io/automation/automation_file.h"

namespace trimpot::live {
namespace {

constexpr double shortestLoopSeconds = 0.05;

// It is no key of a project file, which `option` would spell it as.
Phrase loopFlag() { return phrase({.command = "--loop", .python = "loop"}); }

}  // namespace

SongTransport::SongTransport(LiveInputs& live, const LiveJob& job) : inputs_(live.inputs), isRecorded_(job.records()) {
  ProjectInputs& inputs = live.inputs;
  const Timing& timing = inputs.project.timing;
  length_ = timing.frames(std::max(inputs.midiSeconds, inputs.project.seconds));
  for (auto& track : inputs.tracks) {
    for (std::size_t i = 0; i < track.audio.size(); ++i) {
      length_ = std::max(length_, track.audio[i]->length().value_or(0));
      auto source = std::make_unique<PassSource>(std::move(track.audio[i]), track.openers[i], playhead_);
      if (!source->canJump()) fixed_ = "a pipe plays only once, so the transport cannot move. Give a file";
      sources_.push_back(source.get());
      track.audio[i] = std::move(source);
    }
  }
  loopEnd_ = length_;
  if (job.device.followsTransport)
    fixed_ = say("with {} the transport is JACK's. Move that",
                 phrase({.command = "--follow-transport", .python = "follow_transport"}));
  if (inputs.passes && !job.recordFile.empty())
    fixed_ = "a recording is being recorded again, so its transport cannot move. Record the project that it came from";
  if (job.repeatsInputs()) {
    fixed_ =
        say("{} repeats the input by itself, so the transport cannot move. Leave it out, and turn the loop on here",
            loopFlag());
    repeats_.emplace(std::array{Pass{.loopEnd = live.repeatedFrames}});
  } else if (job.loops) {
    if (length_ < timing.frames(shortestLoopSeconds))
      fail("{}: the project has no clips, input or MIDI to repeat. Leave it out", loopFlag());
    if (!fixed_.empty()) fail("{}: {}", loopFlag(), fixed_);
    loops_ = true;
    playhead_.add({.loopEnd = length_});
  }
}

void SongTransport::attach(ProjectGraph& graph, Player& player) {
  graph_ = &graph;
  player_ = &player;
}

surface::TransportView SongTransport::state() const {
  const auto seconds = [&](Frames frames) { return static_cast<double>(frames) / inputs_.project.timing.rate; };
  const Pass& last = playhead_.last();
  const double position = seconds(passes().positionAt(std::max(player_->heard(), last.at)));
  const MusicalTime music = inputs_.silence.tempo.at(position);
  return {position,
          seconds(length_),
          seconds(loopStart_),
          seconds(loopEnd_),
          last.rolls,
          loops_ || repeats_,
          music.bar + 1,
          static_cast<int>((music.beats - music.barStart) * music.denominator / 4) + 1};
}

std::optional<surface::TransportView> SongTransport::view() const {
  return fixed_.empty() && (length_ > 0 || !inputs_.project.isChain()) ? std::optional(state()) : std::nullopt;
}

Frames SongTransport::framesOf(const std::string& time) const {
  const Timing& timing = inputs_.project.timing;
  return timing.frames(secondsOf(parseTime(time), inputs_.silence.tempo, timing.rate));
}

void SongTransport::roll(bool rolls) {
  if (rolls != playhead_.last().rolls) change({}, rolls);
}

void SongTransport::seek(const std::string& time) { change(framesOf(time), playhead_.last().rolls); }

void SongTransport::setLoop(bool loops, const std::string& start, const std::string& end) {
  const Frames from = start.empty() ? loopStart_ : framesOf(start), to = end.empty() ? loopEnd_ : framesOf(end);
  if (!fixed_.empty()) fail("{}", fixed_);
  if (loops && to - from < inputs_.project.timing.frames(shortestLoopSeconds))
    fail("a loop must end {} s or more after its start. Give it another start or end", shortestLoopSeconds);
  loopStart_ = from;
  loopEnd_ = to;
  if (std::exchange(loops_, loops) || loops) change({}, playhead_.last().rolls);
}

// The files are read ahead, so the change is made a little later, and what was read for the time after it is read anew.
void SongTransport::change(std::optional<Frames> from, bool rolls) {
  constexpr double leadSeconds = 0.03;
  if (!fixed_.empty()) fail("{}", fixed_);
  if (isRecorded_ && ++changes_ >= mostPasses)
    fail("a recording holds up to {} moves of the transport. Begin another", mostPasses);
  const Timing& timing = inputs_.project.timing;
  const auto startAt = [&](Frames time) {
    const Frames position = from.value_or(playhead_.positionAt(time));
    return loops_ && rolls && position >= loopEnd_ ? loopStart_ : position;
  };
  const auto soon = [&] {
    return std::max(player_->clock() + 2 * Frames{timing.block} + timing.frames(leadSeconds), playhead_.last().at);
  };
  for (PassSource* source : sources_) {
    if (rolls) source->prepare(startAt(soon()));
  }
  const Frames at = soon();
  playhead_.add({at, startAt(at), rolls, loops_ ? loopStart_ : 0, loops_ ? loopEnd_ : 0});
  for (const auto& [audio, ring, setsLength] : graph_->sources()) {
    const auto source = std::ranges::find(sources_, audio);
    if (source == sources_.end()) continue;
    ring->takeBack(at);
    (*source)->goBackTo(ring->written());
  }
  player_->readAhead();
}

}  // namespace trimpot::live
