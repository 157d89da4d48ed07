#include "check/specimen.h"

namespace trimpot::check {

Score& Score::with(std::vector<float> samples) {
  input = [samples = std::move(samples)](int, Frames frame) {
    return frame < std::ssize(samples) ? samples[frame] : 0;
  };
  return *this;
}

Score silenceOf(Frames frames) { return Score{.frames = frames, .hasNote = false}.with({}); }

Specimen::Specimen(std::unique_ptr<Plugin> loaded, const Timing& timing) : instance_(std::move(loaded), timing) {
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

void Specimen::deactivate() {
  instance_.deactivate();
  instance_.idle();
  isActive_ = false;
}

void Specimen::flush(const Settings& settings) {
  activate();
  const auto events = jumps(settings);
  instance_.runAudio([&] { instance_.process({.events = events}); });
  instance_.idle();
}

void Specimen::rest(Frames frames) { run({.blocks = {std::min(restBlock, setup().maxFrames)}}, frames, nullptr); }

void Specimen::linger(double seconds) {
  const double end = secondsNow() + std::max(seconds, instance_.timing().loadWait);
  do {
    rest(restBlock);
    plugin().context().loop.runOnce(2);
  } while (secondsNow() < end);
  instance_.awaitRestore([this] { rest(restBlock); });
  rest(restBlock);
}

Event Specimen::note(bool isOn, Frames offset, Voice voice) const {
  const auto status = static_cast<std::uint8_t>((isOn ? 0x90 : 0x80) | (voice.channel & 0xf));
  return {.kind = !takesNotes_ ? Event::Kind::midi
                  : isOn       ? Event::Kind::noteOn
                               : Event::Kind::noteOff,
          .midi = {status, static_cast<std::uint8_t>(voice.key & 0x7f), noteVelocity},
          .offset = static_cast<int>(offset),
          .voice = voice,
          .value = noteVelocity / 127.0};
}

std::vector<Event> Specimen::withNote(std::vector<Event> events, Frames frames) const {
  if (!takesNotes_ && !takesMidi_) return events;
  events.insert(events.begin(), note(true, 0));
  events.push_back(note(false, frames - 1));
  return events;
}

Capture Specimen::play(const Score& score) {
  activate();
  Processor& processor = instance_.processor();
  const Frames longestLatency = framesIn(2);
  Capture capture{.latency = latency()};
  const Frames frames = score.frames + std::min(capture.latency, longestLatency);
  capture.channels.assign(processor.outputs[processor.buses().mainOutput()].size(), std::vector<float>(frames));
  run(score, frames, &capture);
  return capture;
}

void Specimen::runAudio(const std::function<void()>& task) {
  if (!meanwhile) return instance_.runAudio(task);
  AudioThread& thread = plugin().context().audioThread();
  thread.start([&] {
    instance_.runOn(thread.pulse());
    task();
  });
  try {
    while (!thread.finished()) meanwhile();
  } catch (...) {
    thread.abandon();
    throw;
  }
}

// Without a capture, it is silence that takes no time.
void Specimen::run(const Score& score, Frames frames, Capture* capture) {
  std::vector<Event> events = capture && score.hasNote ? withNote(score.events, frames) : score.events;
  std::size_t blocks = 0, sent = 0;
  Frames done = 0;
  const auto processBlock = [&] {
    Processor& processor = instance_.processor();
    const int length = static_cast<int>(std::min<Frames>(score.blocks[blocks++ % score.blocks.size()], frames - done));
    const std::size_t first = sent;
    for (; sent < events.size() && events[sent].offset < done + length; ++sent) events[sent].offset -= done;

    processor.inputs.clear(length);
    for (int index = 0; float* channel : processor.inputs[capture ? processor.buses().mainInput() : -1]) {
      for (int i = 0; i < length; ++i)
        channel[i] = score.input ? score.input(index, done + i) : noiseAt(index, position_ + i);
      ++index;
    }
    const auto music = tempo_.at(static_cast<double>(position_) / setup().rate);
    const Block block{length, score.transport ? score.transport(done) : Transport{capture != nullptr, position_, music},
                      std::span(events).subspan(first, sent - first)};
    capture ? around(block, [&] { instance_.process(block); }) : instance_.process(block);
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
    runAudio([&] {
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
