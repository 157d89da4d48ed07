#include "check/specimen.h"

#include "check/stimulus.h"

namespace trimpot::check {

Specimen::Specimen(std::unique_ptr<Plugin> loaded, const Timing& timing) : instance_(std::move(loaded), timing) {
  instance_.setup.maxFrames = Score::block;
  instance_.setup.maxEvents = mostEventsInBlock + 2;
  const NoteInput input = plugin().noteInput();
  takesNotes_ = input.takesNotes;
  takesMidi_ = input.takesMidi;
  instance_.idle();
}

void Specimen::set(const Settings& settings) {
  for (const auto& [id, value] : settings) plugin().setValue(id, value);
  instance_.idle();
}

bool Specimen::load(const State& state) {
  instance_.tellRate();  // LSP divides by the rate as it loads.
  if (!plugin().loadState(state)) return false;
  instance_.idle();
  if (instance_.timing().loadWait > 0 || plugin().restoreProgress()) linger(0);
  return true;
}

void Specimen::activate() {
  if (isActive_ && !(instance_.changes & Change::restart)) return;
  instance_.activate();
  isActive_ = true;
  knownLatency_ = latency();
}

void Specimen::flush(const Settings& settings) {
  activate();
  const auto events = jumps(settings);
  instance_.runAudio([&] { instance_.process({.events = events}); });
  instance_.idle();
}

void Specimen::rest(Frames frames) { run({.blocks = {restBlock}}, frames, nullptr); }

void Specimen::linger(double seconds) {
  const double end = secondsNow() + std::max(seconds, instance_.timing().loadWait);
  do {
    rest(restBlock);
    plugin().context().loop.runOnce(2);
  } while (secondsNow() < end);
  instance_.awaitRestore([this] { rest(restBlock); });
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

Capture Specimen::play(const Score& score) {
  activate();
  Processor& processor = instance_.processor();
  const Frames longestLatency = instance_.timing().frames(2);
  Capture capture{.latency = latency()};
  const Frames frames = score.frames + std::min(capture.latency, longestLatency);
  capture.channels.assign(processor.outputs[processor.buses().mainOutput()].size(), std::vector<float>(frames));
  run({.blocks = score.blocks, .events = withNote(score.events, frames)}, frames, &capture);
  return capture;
}

// Without a take, it is silence that takes no time.
void Specimen::run(const Score& score, Frames frames, Capture* capture) {
  std::vector<Event> events = score.events;
  std::size_t blocks = 0, sent = 0;
  Frames done = 0;
  const auto processBlock = [&] {
    Processor& processor = instance_.processor();
    const int length = static_cast<int>(std::min<Frames>(score.blocks[blocks++ % score.blocks.size()], frames - done));
    const std::size_t first = sent;
    for (; sent < events.size() && events[sent].offset < done + length; ++sent) events[sent].offset -= done;

    processor.inputs.clear(length);
    for (int index = 0; float* channel : processor.inputs[capture ? processor.buses().mainInput() : -1]) {
      for (int i = 0; i < length; ++i) channel[i] = noiseAt(index, position_ + i);
      ++index;
    }
    const auto music = tempo_.at(static_cast<double>(position_) / instance_.timing().rate);
    instance_.process({length, {capture != nullptr, position_, music}, std::span(events).subspan(first, sent - first)});
    if (capture) {
      const auto heard = processor.outputs[processor.buses().mainOutput()];
      for (std::size_t i = 0; i < std::min(heard.size(), capture->channels.size()); ++i) {
        std::copy_n(heard[i], length, &capture->channels[i][done]);
      }
      position_ += length;
    }
    done += length;
  };
  while (done < frames) {
    if (capture && (instance_.changes & Change::restart)) capture->restarted = true;
    activate();
    instance_.runAudio([&] {
      do processBlock();
      while (done < frames && !instance_.wantsMain());
    });
    instance_.idle();
  }
}

std::vector<Event> jumps(const Settings& settings, int offset) {
  std::vector<Event> events;
  for (const auto& [id, value] : settings)
    events.push_back({.offset = offset, .target = raw(id), .value = value.value});
  return events;
}

}  // namespace trimpot::check
