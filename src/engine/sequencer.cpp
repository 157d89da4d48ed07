#include "engine/sequencer.h"

#include <cmath>

namespace trimpot {

Sequencer::Sequencer(std::vector<Lane> lanes, const Performance& performance, bool playsMidi, NoteRoutes routes,
                     const Timing& timing, bool takesRamps)
    : lanes_(std::move(lanes)), performance_(performance), timing_(timing), performer_(timing.rate) {
  const std::size_t block = timing.block;
  roomForMessage_ = Performer::widestMessage * (routes.modulations.size() + 1);
  roomForSteps_ = roomForMessage_;
  std::size_t roomForWholeBlock = 4096;
  performer_.setRoutes(std::move(routes));
  if (playsMidi && !timing.offline) feed_ = MidiFeed::withRoom();

  due_.reserve(lanes_.size());
  movedForVoices_.reserve(lanes_.size());
  for (const Lane& lane : lanes_) {
    const std::size_t index = players_.size();
    const bool isGlobalValue = lane.kind == Event::Kind::value && !lane.isForVoices();
    const bool isRamp = takesRamps && isGlobalValue;
    // A global value's start has been set before time 0.
    players_.push_back({&lane, {lane.curve, timing.resolution}, isGlobalValue ? lane.curve.at(-1) : NAN, isRamp});
    if (isGlobalValue) forValues_.emplace(ParamId{lane.target}, index);
    if (!isRamp || timing.split) schedule(index, lane.isForVoices() ? lane.begins : 0);
    if (isRamp) {
      ramps_.push_back(index);
      roomForRamps_ += std::min(block, lane.curve.vertices().size()) + 2;
      continue;
    }
    if (lane.voice.note >= 0) forOneNote_.emplace(lane.voice.note, index);
    if (lane.voice.note < 0 && lane.isForVoices()) forAnyNote_.push_back(index);
    roomForSteps_ += lane.voice.note < 0 && lane.isForVoices() ? Voices::capacity : 2;
    if (!timing.split && lane.voice.note < 0)
      roomForWholeBlock += std::min(block, block / timing.resolution + lane.curve.cuts().size() + 1);
  }
  events_ = EventBuffer(roomForRamps_ + 2 * roomForSteps_ + roomForMessage_ + roomForWholeBlock);

  for (std::size_t i = 0; playsMidi && i < performance.messages.size(); ++i) {
    times_.push_back(timing.frames(performance.messages[i].seconds));
  }
  for (const double seconds : performance.tempo.changes()) {
    // Rounded up, so that the block which starts there has the new tempo.
    tempoChanges_.push_back(static_cast<Frames>(std::ceil(seconds * timing.rate - 1e-6)));
  }
}

void Sequencer::schedule(std::size_t player, Frames time) {
  if (time == LaneReader::never) return;
  due_.emplace_back(time, player);
  std::ranges::push_heap(due_, std::greater());
}

void Sequencer::reschedule(std::size_t player, Frames time) {
  std::erase_if(due_, [&](const Due& due) { return due.second == player; });
  std::ranges::make_heap(due_, std::greater());
  schedule(player, time);
}

bool Sequencer::startsBlock(Frames time) const {
  if (events_.room() < roomForRamps_ + 2 * roomForSteps_ + roomForMessage_) return true;
  if (!timing_.split) return false;
  if (nextStep() == time) return true;
  for (auto i = message_; i < times_.size() && times_[i] <= time; ++i) {
    if (performer_.startsBlock(performance_.messages[i])) return true;
  }
  for (std::size_t i = 0; i < feed_.size() && feed_[i].time <= time; ++i) {
    if (performer_.startsBlock(feed_[i].message)) return true;
  }
  return false;
}

Block Sequencer::next(Frames start, int most) {
  feed_.recycle();
  events_.clear();
  Frames end = start + most;
  while (tempoChange_ < tempoChanges_.size() && tempoChanges_[tempoChange_] <= start) ++tempoChange_;
  if (timing_.split && tempoChange_ < tempoChanges_.size()) end = std::min(end, tempoChanges_[tempoChange_]);

  // At each sample, values come before the notes that they shape, and a voice's lanes after its note.
  for (Frames time = start; time < end; time = std::max(time + 1, std::min(nextStep(), nextMessage()))) {
    if (time > start && startsBlock(time)) {
      end = time;
      break;
    }
    events_.offset = static_cast<int>(time - start);
    playSteps(time);
    playMessages(time);
    playVoices(time);
  }
  playRamps(start, end);

  auto music = performance_.tempo.at(static_cast<double>(start) / timing_.rate + 1e-12);
  return {static_cast<int>(end - start), {true, start, music}, events_.events()};
}

void Sequencer::playSteps(Frames time) {
  while (nextStep() <= time) {
    std::ranges::pop_heap(due_, std::greater());
    const std::size_t index = due_.back().second;
    due_.pop_back();
    Player& player = players_[index];
    const Lane& lane = *player.lane;
    if (player.isHeld) continue;
    // A modulation that has ended goes back to nothing; a value stays where it is.
    if (player.hasEnded && lane.kind != Event::Kind::modulation) continue;
    const double value = player.hasEnded ? 0 : player.reader.at(time);
    if (!player.hasEnded) schedule(index, player.reader.stepAfter(time));
    if (player.isRamp || std::exchange(player.sent, value) == value) continue;
    if (lane.isForVoices()) {
      movedForVoices_.push_back(index);
      continue;
    }
    events_.add({.kind = lane.kind, .target = lane.target, .value = value});
    if (lane.kind == Event::Kind::modulation) performer_.followModulation(ParamId{lane.target}, value, events_);
  }
}

// More messages than a block can hold at one sample make the rest a sample late, not lost.
void Sequencer::playMessages(Frames time) {
  while (nextMessage() <= time && events_.room() >= roomForRamps_ + roomForSteps_ + roomForMessage_) {
    const MidiMessage& message = nextWritten() <= time ? performance_.messages[message_++] : feed_.pop();
    noteHasStarted_ = noteHasStarted_ || message.isNoteOn();
    performer_.play(message, time, events_);
  }
}

void Sequencer::sendToNote(Player& player, const Voice& note, Frames time) {
  const Lane& lane = *player.lane;
  if (time < lane.begins || !lane.voice.matches(note) || (player.hasEnded && lane.kind != Event::Kind::modulation))
    return;
  events_.add({.kind = lane.kind,
               .target = lane.target,
               .voice = lane.kind == Event::Kind::expression ? performer_.addressOf(note) : lane.voice,
               .value = player.hasEnded ? 0 : player.reader.at(time)});
}

void Sequencer::playVoices(Frames time) {
  const auto notes = performer_.voices().all();
  for (const std::size_t index : movedForVoices_) {
    Player& player = players_[index];
    const Lane& lane = *player.lane;
    const auto isStarting = [&](const Voices::Note& note) {
      return note.start == time && lane.voice.matches(note.voice);
    };
    if (lane.kind == Event::Kind::expression || lane.voice.note >= 0) {
      for (const auto& note : notes) {
        if (note.start != time) sendToNote(player, note.voice, time);
      }
    } else if (!noteHasStarted_ || std::ranges::none_of(notes, isStarting)) {
      events_.add({.kind = lane.kind, .target = lane.target, .voice = lane.voice, .value = player.sent});
    }
  }
  movedForVoices_.clear();

  // Plugins keep such values in the voice, so a new voice must be told.
  if (!std::exchange(noteHasStarted_, false)) return;
  for (const auto& note : notes) {
    if (note.start != time) continue;
    for (const std::size_t index : forAnyNote_) sendToNote(players_[index], note.voice, time);
    const auto [first, last] = forOneNote_.equal_range(note.voice.note);
    for (auto entry = first; entry != last; ++entry) sendToNote(players_[entry->second], note.voice, time);
  }
}

void Sequencer::playRamps(Frames start, Frames end) {
  for (const std::size_t index : ramps_) {
    Player& player = players_[index];
    const auto emit = [&](Event::Kind kind, Frames time, double value) {
      events_.offset = static_cast<int>(time - start);
      events_.add({.kind = kind, .target = player.lane->target, .value = value});
    };
    if (player.hasEnded || player.isHeld) continue;
    // Where the plugin's value is not the lane's, the lane takes over with a jump.
    const Frames jump = std::isnan(player.sent) ? std::max(start, player.lane->begins) : -1;
    if (jump >= start && jump < end) {
      emit(Event::Kind::value, jump, player.lane->curve.at(jump));
      player.sent = 0;
    }
    player.reader.points(start, end, [&](Frames time, double value) {
      if (time > jump) emit(Event::Kind::point, time, value);
    });
  }
}

void Sequencer::hold(ParamId id, bool isHeld, Frames time) {
  const auto found = forValues_.find(id);
  if (found == forValues_.end()) return;
  Player& player = players_[found->second];
  if (!std::exchange(player.isHeld, isHeld) || isHeld) return;
  player.sent = NAN;
  if (!player.isRamp || timing_.split) reschedule(found->second, std::max(time, player.lane->begins));
}

const Lane* Sequencer::valueLane(ParamId id) const {
  const auto found = forValues_.find(id);
  return found == forValues_.end() || players_[found->second].hasEnded ? nullptr : players_[found->second].lane;
}

void Sequencer::resend(Frames time) {
  due_.clear();
  for (std::size_t i = 0; i < players_.size(); ++i) {
    Player& player = players_[i];
    player.sent = NAN;
    if (!player.isRamp || timing_.split) schedule(i, std::max(time, player.lane->begins));
  }
}

std::vector<const Lane*> Sequencer::endLanes(const std::function<bool(const Lane&)>& test, Frames time) {
  std::vector<const Lane*> ended;
  for (std::size_t i = 0; i < players_.size(); ++i) {
    if (players_[i].hasEnded || !test(*players_[i].lane)) continue;
    players_[i].hasEnded = true;
    ended.push_back(players_[i].lane);
    reschedule(i, time);
  }
  return ended;
}

}  // namespace trimpot
