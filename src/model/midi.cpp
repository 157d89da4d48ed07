#include "model/midi.h"

#include <bitset>
#include <charconv>
#include <utility>

#include "base/fail.h"
#include "base/text.h"

namespace trimpot {
namespace {

class IgnoredMessages {
 public:
  explicit IgnoredMessages(const std::vector<std::string>& lists) {
    for (const std::string_view list : lists) {
      for (std::size_t start = 0, end = 0; start <= list.size(); start = end + 1) {
        end = std::min(list.find(',', start), list.size());
        add(trim(list.substr(start, end - start)));
      }
    }
  }

  bool contains(const MidiMessage& message) const {
    return kinds_[message.kind() >> 4] || (message.kind() == MidiMessage::controller && controllers_[message.bytes[1]]);
  }

 private:
  void add(std::string_view written) {
    const std::string word = fold(written);
    const auto before = std::exchange(kinds_, {});
    kinds_[MidiMessage::program >> 4] = word == "program";
    kinds_[MidiMessage::bend >> 4] = word == "bend";
    kinds_[MidiMessage::pressure >> 4] = kinds_[MidiMessage::keyPressure >> 4] = word == "pressure";
    kinds_[MidiMessage::system >> 4] = word == "sysex";
    kinds_[MidiMessage::controller >> 4] = word == "cc";
    if (kinds_.none() && !addController(word)) {
      fail<Code::unknownName>(
          "{}: \"{}\" is no kind of MIDI message. Write program, bend, pressure, sysex, cc for "
          "every controller, or one of cc0 to cc127",
          option("midi_ignore"), printable(written));
    }
    kinds_ |= before;
  }

  bool addController(std::string_view word) {
    if (!word.starts_with("cc")) return false;
    const auto digits = trim(word.substr(2));
    unsigned number = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (error != std::errc{} || end != digits.data() + digits.size() || number > 127) return false;
    controllers_.set(number);
    return true;
  }

  std::bitset<16> kinds_;  // By the upper half of the status.
  std::bitset<256> controllers_;
};

std::string channelList(std::bitset<16> channels) {
  std::string text;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (channels[i]) text += (text.empty() ? "" : ", ") + std::to_string(i + 1);
  }
  return (channels.count() == 1 ? "channel " : "channels ") + text;
}

}  // namespace

void checkMidiFilter(const MidiFilter& filter) {
  for (const int channel : filter.channels) {
    if (channel < 1 || channel > 16)
      fail<Code::outOfRange>("{}: channels go from 1 to 16; {} is outside that", option("midi_channel"), channel);
  }
  [[maybe_unused]] const IgnoredMessages ignored(filter.ignored);
}

void applyFilter(std::vector<MidiMessage>& messages, const MidiFilter& filter, const Warn& warn) {
  if (filter.empty()) return;
  checkMidiFilter(filter);
  if (!filter.tracks.empty())
    fail("{}: only a MIDI file has tracks. Leave it out, or choose with {}", option("midi_track"),
         option("midi_channel"));

  std::bitset<16> chosen, used;
  for (const int channel : filter.channels) chosen.set(channel - 1);
  for (const auto& message : messages) {
    if (message.kind() != MidiMessage::system) used.set(message.channel());
  }
  if (const auto idle = chosen & ~used; warn && idle.any() && used.any()) {
    warn({Code::midiUnheard, say("{}: the MIDI has nothing on {}. It uses {}", option("midi_channel"),
                                 channelList(idle), channelList(used))});
  }
  const IgnoredMessages ignored(filter.ignored);
  std::erase_if(messages, [&](const MidiMessage& message) {
    const bool isChosen = chosen.none() || message.kind() == MidiMessage::system || chosen[message.channel()];
    return !isChosen || ignored.contains(message);
  });
}

}  // namespace trimpot
