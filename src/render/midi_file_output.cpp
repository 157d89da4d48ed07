#include "render/midi_file_output.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/fail.h"
#include "base/input_limits.h"
#include "io/midi/midi_file.h"

namespace trimpot {

void MidiFileOutput::begin(const MidiSequence& written, std::span<MidiQueue* const> queues, int rate) {
  written_ = &written;
  queues_ = queues;
  taken_.resize(queues.size());
  rate_ = rate;
}

void MidiFileOutput::drain() {
  for (std::size_t i = 0; i < queues_.size(); ++i) {
    for (; const auto next = queues_[i]->peek(); queues_[i]->pop()) {
      MidiMessage& message = taken_[i].emplace_back(MidiMessage{static_cast<double>(next->time) / rate_});
      const bool isSysex = next->bytes.front() == MidiMessage::system;
      std::ranges::copy(next->bytes.first(isSysex ? 1 : next->bytes.size()), message.bytes.begin());
      if (isSysex) message.sysex.assign(next->bytes.begin(), next->bytes.end());
    }
    if (taken_[i].size() > limits::midiEvents)
      fail("{}: a MIDI file holds up to {} messages. Render a shorter part", file_.path(), limits::midiEvents);
  }
}

void MidiFileOutput::finish(Frames length, const Warn& warn) {
  drain();
  auto messages = written_->messages;
  for (const auto& more : taken_) messages.insert(messages.end(), more.begin(), more.end());
  const auto sampleOf = [&](const MidiMessage& message) { return std::llround(message.seconds * rate_); };
  std::erase_if(messages, [&](const MidiMessage& message) { return sampleOf(message) >= length; });
  std::ranges::stable_sort(messages, {}, sampleOf);

  std::map<std::pair<int, std::uint8_t>, int> sounding;
  for (const MidiMessage& message : messages) {
    if (!message.isNoteOn() && !message.isNoteOff()) continue;
    int& count = sounding[{message.channel(), message.bytes[1]}];
    count = std::max(count + (message.isNoteOn() ? 1 : -1), 0);
  }
  for (const auto& [note, count] : sounding) {
    const auto status = static_cast<std::uint8_t>(MidiMessage::noteOff | note.first);
    messages.insert(messages.end(), count, {static_cast<double>(length) / rate_, {status, note.second, 0}});
  }
  if (messages.empty()) warn({Code::silent, file_.path() + " holds no MIDI, since none leaves its chain"});
  file_.write(encodeMidi(messages, written_->tempo));
}

}  // namespace trimpot
