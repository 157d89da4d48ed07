#include "timeline/event_scheduler.h"

#include <cmath>

namespace trimpot {

EventScheduler::EventScheduler(std::vector<Lane> lanes, const MidiSequence& sequence, MidiSources midi,
                               NoteRoutes routes, const Timing& timing, bool takesRamps)
    : lanes_(std::move(lanes)), sequence_(sequence), timing_(timing), translator_(timing.rate) {
  const std::size_t block = timing.block;
  roomForMessage_ = MidiTranslator::widestMessage * (routes.modulations.size() + 1);
  roomForSteps_ = roomForMessage_;
  std::size_t roomForWholeBlock = 4096;
  translator_.setRoutes(std::move(routes));
  if (midi.feed) feed_ = MidiFeed::withRoom();

  due_.reserve(lanes_.size());
  movedForVoices_.reserve(lanes_.size());
  for (const Lane& lane : lanes_) {
    const std::size_t index = states_.size();
    const bool isGlobalValue = lane.kind == Event::Kind::value && !lane.isForVoices();
    lastEvent_ = std::max(lastEvent_, lane.curve.end().time + timing.resolution);
    const bool isRamp = takesRamps && isGlobalValue;
    // A global value's point at time 0 has been set before it. A later first point is sent whatever the plugin claims
    // to hold, since a controller can be stale.
    const bool hasStarted = isGlobalValue && lane.begins == 0;
    states_.push_back({&lane, {lane.curve, timing.resolution}, hasStarted ? lane.curve.at(-1) : NAN, isRamp});
    if (isGlobalValue) forValues_.emplace(ParamId{lane.target}, index);
    if (!isRamp || timing.split) schedule(index, lane.isForVoices() || isGlobalValue ? lane.begins : 0);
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

  for (std::size_t i = 0; midi.sequence && i < sequence.messages.size(); ++i) {
    times_.push_back(timing.frames(sequence.messages[i].seconds));
    lastEvent_ = std::max(lastEvent_, times_.back());
  }
  for (const double seconds : sequence.tempo.changes()) {
    // Rounded up, so that the block which starts there has the new tempo.
    tempoChanges_.push_back(static_cast<Frames>(std::ceil(seconds * timing.rate - 1e-6)));
  }
}

void EventScheduler::schedule(std::size_t state, Frames time) {
  if (time == LaneReader::never) return;
  due_.emplace_back(time, state);
  std::ranges::push_heap(due_, std::greater());
}

void EventScheduler::reschedule(std::size_t state, Frames time) {
  std::erase_if(due_, [&](const Due& due) { return due.second == state; });
  std::ranges::make_heap(due_, std::greater());
  schedule(state, time);
}

bool EventScheduler::startsBlock(Frames time) const {
  if (!timing_.split) return false;
  if (nextStep() == time) return true;
  for (auto i = message_; i < times_.size() && song_.rolls && times_[i] <= song_.positionAt(time); ++i) {
    if (translator_.startsBlock(sequence_.messages[i])) return true;
  }
  for (std::size_t i = 0; i < feed_.size() && feed_[i].time <= time; ++i) {
    if (translator_.startsBlock(feed_[i].message)) return true;
  }
  return false;
}

// Where the block must end for what happens at `time`; `start` if it can go on.
Frames EventScheduler::cutFor(Frames start, Frames time) {
  const bool keepsGrid = grid_ > 1 && timing_.split;
  if (keepsGrid && onGrid(time) > start) return onGrid(time);
  if (events_.room() < roomForRamps_ + 2 * roomForSteps_ + roomForMessage_) return time;
  if (!startsBlock(time)) return start;
  hasMissedCuts_ = keepsGrid;
  return keepsGrid ? start : time;
}

void EventScheduler::follow(const Playhead* live, const Playhead* written) {
  live_ = live;
  written_ = written;
  if (live && !times_.empty()) chase_ = std::make_unique<MidiChase>();
}

void EventScheduler::locate(Frames time) {
  hasJumped_ = true;
  song_ = {time, song_.end, song_.positionAt(time), song_.rolls};
  for (LaneState& state : states_) state.reader.locate(time, song_.from);
  resend(time);
  if (!chase_) return;
  message_ = std::ranges::lower_bound(times_, song_.from) - times_.begin();
  chased_ = chase_->jump(std::span(sequence_.messages).first(message_), song_.rolls);
}

// Gives where the block must end: at a jump, or at a change of tempo.
Frames EventScheduler::followPlayheads(Frames start, Frames end) {
  if (live_) {
    const Playhead::Stretch before = std::exchange(song_, live_->at(start));
    if (before.rolls != song_.rolls || before.positionAt(start) != song_.positionAt(start)) locate(start);
    end = std::min(end, song_.end);
  }
  Frames position = song_.positionAt(start);
  bool rolls = song_.rolls;
  if (written_) {
    const Playhead::Stretch told = written_->at(position);
    if (rolls) end = start + std::min(end - start, told.end - position);
    position = told.positionAt(position);
    rolls = rolls && told.rolls;
  }
  if (written_ || hasJumped_) movedTransport_ = transportAt(position, rolls);
  const auto change = std::ranges::upper_bound(tempoChanges_, position);
  if (!timing_.split || !rolls || change == tempoChanges_.end()) return end;
  return std::min(end, start + *change - position + grid_ - 1);
}

// A change that rounding has put just after the block's start counts, but the beat itself is exact.
Transport EventScheduler::transportAt(Frames position, bool rolls) const {
  const double seconds = static_cast<double>(position) / timing_.rate;
  MusicalTime music = sequence_.tempo.at(seconds + 1e-12);
  music.beats = std::max(sequence_.tempo.at(seconds).beats, music.barStart);
  return {rolls, position, music};
}

Block EventScheduler::next(Frames start, int most) {
  feed_.recycle();
  events_.clear();
  Frames end = followPlayheads(start, start + most);
  if (grid_ > 1 && onGrid(end) > start) end = onGrid(end);

  // At each sample, values come before the notes that they shape, and a voice's lanes after its note.
  for (Frames time = start; time < end; time = std::max(time + 1, std::min(nextStep(), nextMessage()))) {
    if (const Frames cut = time > start ? cutFor(start, time) : start; cut > start) {
      end = cut;
      break;
    }
    events_.offset = static_cast<int>(time - start);
    playSteps(time);
    playMessages(time);
    playVoices(time);
  }
  playRamps(start, end);
  return {static_cast<int>(end - start), transportAt(start, true), events_.events()};
}

void EventScheduler::playSteps(Frames time) {
  while (nextStep() <= time) {
    std::ranges::pop_heap(due_, std::greater());
    const std::size_t index = due_.back().second;
    due_.pop_back();
    LaneState& state = states_[index];
    const Lane& lane = *state.lane;
    if (state.isHeld) continue;
    // A modulation that has ended goes back to nothing; a value stays where it is.
    if (state.hasEnded && lane.kind != Event::Kind::modulation) continue;
    const double value = state.hasEnded ? 0 : valueAt(state, time);
    if (!state.hasEnded && song_.rolls) schedule(index, state.reader.stepAfter(time));
    if (state.isRamp || std::exchange(state.sent, value) == value) continue;
    if (lane.isForVoices()) {
      movedForVoices_.push_back(index);
      continue;
    }
    events_.add(lane.kind, lane.target, value);
    if (lane.kind == Event::Kind::modulation) translator_.followModulation(ParamId{lane.target}, value, events_);
  }
}

// More messages than a block can hold at one sample make the rest a sample late, not lost.
void EventScheduler::playMessages(Frames time) {
  while (nextMessage() <= time && events_.room() >= roomForRamps_ + roomForSteps_ + roomForMessage_) {
    if (!chased_.empty()) {
      if (translator_.mustWait(chased_.front(), time)) return;
      translator_.play(chased_.front(), time, events_);
      chased_ = chased_.subspan(1);
      continue;
    }
    const Frames due = nextMessage();
    const bool isWritten = nextWritten() == due;
    if (translator_.mustWait(isWritten ? sequence_.messages[message_] : feed_[0].message, time)) return;
    const MidiMessage& message = isWritten ? sequence_.messages[message_++] : feed_.pop();
    if (isWritten && chase_) chase_->follow(message);
    if (message.isNoteOn()) {
      noteHasStarted_ = true;
      firstNote_ = std::min(firstNote_, due);
    }
    if (keepsProgram_ && message.kind() == MidiMessage::program && due <= firstNote_) {
      ++programsLeftOut_;
    } else {
      translator_.play(message, time, events_);
    }
  }
}

void EventScheduler::keepProgram() {
  keepsProgram_ = translator_.routes().hasPrograms || translator_.routes().takesMidi;
  if (!times_.empty() && std::ranges::none_of(sequence_.messages, &MidiMessage::isNoteOn)) firstNote_ = 0;
}

void EventScheduler::sendToNote(LaneState& state, const Voice& note, Frames time) {
  const Lane& lane = *state.lane;
  if (song_.positionAt(time) < lane.begins || !lane.voice.matches(note) ||
      (state.hasEnded && lane.kind != Event::Kind::modulation))
    return;
  events_.add({.kind = lane.kind,
               .target = lane.target,
               .voice = lane.kind == Event::Kind::expression ? translator_.addressOf(note) : lane.voice,
               .value = state.hasEnded ? 0 : valueAt(state, time)});
}

void EventScheduler::playVoices(Frames time) {
  const auto notes = translator_.voices().all();
  for (const std::size_t index : movedForVoices_) {
    LaneState& state = states_[index];
    const Lane& lane = *state.lane;
    const auto isStarting = [&](const Voices::Note& note) {
      return note.start == time && lane.voice.matches(note.voice);
    };
    if (lane.kind == Event::Kind::expression || lane.voice.note >= 0) {
      for (const auto& note : notes) {
        if (note.start != time) sendToNote(state, note.voice, time);
      }
    } else if (!noteHasStarted_ || std::ranges::none_of(notes, isStarting)) {
      events_.add({.kind = lane.kind, .target = lane.target, .voice = lane.voice, .value = state.sent});
    }
  }
  movedForVoices_.clear();

  // Plugins keep such values in the voice, so a new voice must be told.
  if (!std::exchange(noteHasStarted_, false)) return;
  for (const auto& note : notes) {
    if (note.start != time) continue;
    for (const std::size_t index : forAnyNote_) sendToNote(states_[index], note.voice, time);
    const auto [first, last] = forOneNote_.equal_range(note.voice.note);
    for (auto entry = first; entry != last; ++entry) sendToNote(states_[entry->second], note.voice, time);
  }
}

void EventScheduler::playRamps(Frames start, Frames end) {
  for (const std::size_t index : ramps_) {
    LaneState& state = states_[index];
    const auto emit = [&](Event::Kind kind, Frames time, double value) {
      events_.offset = static_cast<int>(time - start);
      events_.add(kind, state.lane->target, value);
    };
    if (state.hasEnded || state.isHeld) continue;
    // Where the plugin's value is not the lane's, the lane takes over with a jump.
    const Frames jump = std::isnan(state.sent) ? std::max(start, beginOf(*state.lane)) : -1;
    if (jump >= start && jump < end) {
      emit(Event::Kind::value, jump, state.lane->curve.at(song_.positionAt(jump)));
      state.sent = 0;
    }
    if (!song_.rolls) continue;
    state.reader.points(start, end, [&](Frames time, double value) {
      if (time > jump) emit(Event::Kind::point, time, value);
    });
  }
}

void EventScheduler::hold(ParamId id, bool isHeld, Frames time) {
  const auto found = forValues_.find(id);
  if (found == forValues_.end()) return;
  LaneState& state = states_[found->second];
  if (!std::exchange(state.isHeld, isHeld) || isHeld) return;
  state.sent = NAN;
  if (!state.isRamp || timing_.split) reschedule(found->second, std::max(time, beginOf(*state.lane)));
}

const Lane* EventScheduler::valueLane(ParamId id) const {
  const auto found = forValues_.find(id);
  return found == forValues_.end() || states_[found->second].hasEnded ? nullptr : states_[found->second].lane;
}

void EventScheduler::resend(Frames time) {
  due_.clear();
  for (std::size_t i = 0; i < states_.size(); ++i) {
    LaneState& state = states_[i];
    state.sent = NAN;
    if (!state.isRamp || timing_.split) schedule(i, std::max(time, beginOf(*state.lane)));
  }
}

std::vector<const Lane*> EventScheduler::endLanes(const std::function<bool(const Lane&)>& test, Frames time) {
  std::vector<const Lane*> ended;
  for (std::size_t i = 0; i < states_.size(); ++i) {
    if (states_[i].hasEnded || !test(*states_[i].lane)) continue;
    states_[i].hasEnded = true;
    ended.push_back(states_[i].lane);
    reschedule(i, time);
  }
  return ended;
}

}  // namespace trimpot
