#include "check/specimen.h"

#include "check/stimulus.h"

namespace trimpot::check {

Specimen::Specimen(std::unique_ptr<Plugin> loaded, std::size_t index, const Timing& timing)
    : driver_(std::move(loaded), index, timing) {
  driver_.setup.maxFrames = Score::block;
  driver_.setup.maxEvents = mostEventsInBlock + 2;
  const NoteInput input = plugin().noteInput();
  takesNotes_ = input.takesNotes;
  takesMidi_ = input.takesMidi;
  driver_.idle();
}

void Specimen::set(const Settings& settings) {
  for (const auto& [id, value] : settings) plugin().setValue(id, value);
  driver_.idle();
}

bool Specimen::load(const State& state) {
  driver_.tellRate();  // LSP divides by the rate as it loads.
  if (!plugin().loadState(state)) return false;
  driver_.idle();
  if (driver_.timing().loadWait > 0 || plugin().restoreProgress()) linger(0);
  return true;
}

void Specimen::activate() {
  if (isActive_ && !(driver_.changes & Change::restart)) return;
  driver_.activate();
  isActive_ = true;
  knownLatency_ = latency();
}

void Specimen::flush(const Settings& settings) {
  activate();
  const auto events = jumps(settings);
  driver_.thread().run([&] { driver_.process({.events = events}); });
  driver_.idle();
}

void Specimen::rest(Frames frames) { run({.blocks = {restBlock}}, frames, nullptr); }

void Specimen::linger(double seconds) {
  const double end = secondsNow() + std::max(seconds, driver_.timing().loadWait);
  do {
    rest(restBlock);
    plugin().context().loop.runOnce(2);
  } while (secondsNow() < end);
  driver_.awaitRestore([this] { rest(restBlock); });
  rest(restBlock);
}

std::vector<Event> Specimen::withNote(std::vector<Event> events, Frames frames) const {
  if (!takesNotes_ && !takesMidi_) return events;
  const auto note = [&](Event::Kind kind, std::uint8_t status, Frames offset) {
    return Event{.kind = takesNotes_ ? kind : Event::Kind::midi,
                 .midi = {status, noteKey, noteVelocity},
                 .offset = static_cast<int>(offset),
                 .voice = {0, 0, noteKey, 0},
                 .value = noteVelocity / 127.0};
  };
  events.insert(events.begin(), note(Event::Kind::noteOn, 0x90, 0));
  events.push_back(note(Event::Kind::noteOff, 0x80, frames - 1));
  return events;
}

Take Specimen::play(const Score& score) {
  activate();
  Processor& processor = driver_.processor();
  const Frames longestLatency = driver_.timing().frames(2);
  Take take{.latency = latency()};
  const Frames frames = score.frames + std::min(take.latency, longestLatency);
  take.channels.assign(processor.outputs[processor.buses().mainOutput()].size(), std::vector<float>(frames));
  run({.blocks = score.blocks, .events = withNote(score.events, frames)}, frames, &take);
  return take;
}

// Without a take, it is silence that takes no time.
void Specimen::run(const Score& score, Frames frames, Take* take) {
  std::vector<Event> events = score.events;
  std::size_t blocks = 0, sent = 0;
  Frames done = 0;
  const auto processBlock = [&] {
    Processor& processor = driver_.processor();
    const int length = static_cast<int>(std::min<Frames>(score.blocks[blocks++ % score.blocks.size()], frames - done));
    const std::size_t first = sent;
    for (; sent < events.size() && events[sent].offset < done + length; ++sent) events[sent].offset -= done;

    processor.inputs.clear(length);
    for (int index = 0; float* channel : processor.inputs[take ? processor.buses().mainInput() : -1]) {
      for (int i = 0; i < length; ++i) channel[i] = noiseAt(index, position_ + i);
      ++index;
    }
    const auto music = tempo_.at(static_cast<double>(position_) / driver_.timing().rate);
    driver_.process({length, {take != nullptr, position_, music}, std::span(events).subspan(first, sent - first)});
    if (take) {
      const auto heard = processor.outputs[processor.buses().mainOutput()];
      for (std::size_t i = 0; i < std::min(heard.size(), take->channels.size()); ++i) {
        std::copy_n(heard[i], length, &take->channels[i][done]);
      }
      position_ += length;
    }
    done += length;
  };
  while (done < frames) {
    if (take && (driver_.changes & Change::restart)) take->restarted = true;
    activate();
    driver_.thread().run([&] {
      do processBlock();
      while (done < frames && !driver_.wantsMain());
    });
    driver_.idle();
  }
}

std::vector<Event> jumps(const Settings& settings, int offset) {
  std::vector<Event> events;
  for (const auto& [id, value] : settings)
    events.push_back({.offset = offset, .target = raw(id), .value = value.value});
  return events;
}

}  // namespace trimpot::check
