#include "io/midi/midi_tracks.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/bytes.h"

namespace trimpot::smf {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::uint8_t sysexStart = 0xf0, sysexEnd = 0xf7, meta = 0xff;
constexpr std::string_view cutShort = "a track is cut short";

std::uint32_t bigEndian(std::string_view bytes) {
  std::uint32_t number = 0;
  for (const unsigned char byte : bytes) number = number << 8 | byte;
  return number;
}

std::size_t dataBytesOf(std::uint8_t status) {
  if (status >= 0xf0) return status == 0xf2 ? 2 : status == 0xf1 || status == 0xf3 ? 1 : 0;
  return status >= 0xc0 && status < 0xe0 ? 1 : 2;
}

class TrackReader {
 public:
  TrackReader(Tracks& tracks, std::string_view bytes, std::int64_t firstTick)
      : tracks_(tracks), rest_(bytes), tick_(firstTick) {}

  void read() {
    track_.first = tracks_.messages.size();
    while (!rest_.empty() && !hasEnded_) {
      const auto before = tick_;
      if (readEvent()) continue;
      tick_ = hasEnded_ ? tick_ : before;
      tracks_.damage.insert(cutShort);
      break;
    }
    closeSysex();
    tracks_.endTick = std::max(tracks_.endTick, tick_);
    track_.end = tracks_.messages.size();
    usePort({});
    tracks_.list.push_back(std::move(track_));
  }

 private:
  std::optional<std::string_view> take(std::size_t count) {
    if (count > rest_.size()) return {};
    const auto bytes = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return bytes;
  }

  std::optional<std::uint32_t> takeNumber() {
    std::uint32_t number = 0;
    for (int i = 0; i < 4 && !rest_.empty(); ++i) {
      const auto byte = bigEndian(*take(1));
      number = number << 7 | (byte & 0x7f);
      if (byte < 0x80) return number;
    }
    return {};
  }

  std::optional<std::string_view> takeSized() {
    const auto size = takeNumber();
    return size ? take(*size) : std::nullopt;
  }

  bool readEvent() {
    const auto delta = takeNumber();
    if (!delta || rest_.empty()) return false;
    tick_ += *delta;
    const auto status = static_cast<std::uint8_t>(rest_.front());
    if (status == meta) return readMeta();
    if (status != sysexStart && status != sysexEnd) return readMessage();
    take(1);
    const auto packet = takeSized();
    if (packet) status == sysexStart || !sysex_.empty() ? addPacket(status, *packet) : readEscape(*packet);
    return packet.has_value();
  }

  // The standard has meta events and system exclusive cancel running status, but files rely on it lasting.
  bool readMessage() {
    const auto status = (rest_.front() & 0x80) != 0 ? static_cast<std::uint8_t>(bigEndian(*take(1))) : running_;
    const auto data = take(dataBytesOf(status));
    if (!data) return false;
    if (status == 0 || status >= 0xf0) {
      tracks_.damage.insert(status == 0 ? "a message has no status" : "it holds system messages that no file may");
      return true;
    }
    running_ = status;
    channels_ |= 1U << (status & 0x0f);
    MidiMessage message{.bytes = {status}};
    for (std::size_t i = 0; i < data->size(); ++i) {
      const auto byte = static_cast<std::uint8_t>((*data)[i]);
      if (byte > 127) tracks_.damage.insert("data bytes above 127 are read as 127");
      message.bytes.at(i + 1) = std::min<std::uint8_t>(byte, 127);
    }
    add(tick_, std::move(message));
    return true;
  }

  bool readMeta() {
    constexpr char name = 0x03, device = 0x09, port = 0x21, endOfTrack = 0x2f, tempo = 0x51, signature = 0x58;
    const auto head = take(2);
    hasEnded_ = head && head->back() == endOfTrack;
    const auto data = head ? takeSized() : std::nullopt;
    if (!data) return false;
    if (head->back() == name && track_.name.empty()) {
      const auto text = data->substr(0, std::min(data->find('\0'), limits::textBytes));
      track_.name = trim(printable(validUtf8(text)));
    } else if (head->back() == port && data->size() == 1) {
      usePort(std::to_string(bigEndian(*data)));
    } else if (head->back() == device) {
      usePort(std::string(data->substr(0, limits::textBytes)));
    } else if (head->back() == tempo) {
      const auto microseconds = data->size() < 3 ? 0 : bigEndian(data->substr(0, 3));
      if (microseconds == 0)
        tracks_.damage.insert("a tempo makes no sense");
      else
        tracks_.changes.push_back({.tick = tick_, .bpm = 60e6 / microseconds});
    } else if (head->back() == signature) {
      const auto both = data->size() < 2 ? 0 : static_cast<int>(bigEndian(data->substr(0, 2)));
      if (both >> 8 == 0 || (both & 0xff) > 8)
        tracks_.damage.insert("a time signature makes no sense");
      else
        tracks_.changes.push_back({.tick = tick_, .numerator = both >> 8, .denominator = 1 << (both & 0xff)});
    }
    checkCount();
    return true;
  }

  void usePort(std::string port) {
    if (channels_ != 0) track_.channelsOfPort[port_] |= std::exchange(channels_, 0);
    port_ = std::move(port);
  }

  // An escape holds bytes as they go down the cable. Clock and other system messages mean nothing to a render.
  void readEscape(std::string_view bytes) {
    const auto track = std::exchange(rest_, bytes);
    const auto running = std::exchange(running_, 0);
    while (!rest_.empty()) {
      const auto status = static_cast<std::uint8_t>(rest_.front());
      if (status == sysexStart) {
        addPacket(status, *take(std::min(rest_.find(static_cast<char>(sysexEnd)), rest_.size() - 1) + 1));
      } else if (status > sysexStart) {
        take(std::min(1 + dataBytesOf(status), rest_.size()));
      } else if (!readMessage()) {
        break;
      }
    }
    rest_ = track;
    running_ = running;
  }

  void addPacket(std::uint8_t status, std::string_view packet) {
    if (status == sysexStart) {
      closeSysex();
      sysexTick_ = tick_;
      if (!packet.starts_with(static_cast<char>(sysexStart))) sysex_.push_back(sysexStart);
    }
    sysex_.insert(sysex_.end(), packet.begin(), packet.end());
    if (sysex_.back() == sysexEnd) closeSysex();
  }

  void closeSysex() {
    if (sysex_.empty()) return;
    if (sysex_.back() != sysexEnd) {
      tracks_.damage.insert("a system exclusive message has no end");
      sysex_.push_back(sysexEnd);
    }
    add(sysexTick_, {.bytes = {sysexStart}, .sysex = std::exchange(sysex_, {})});
  }

  void add(std::int64_t tick, MidiMessage message) {
    tracks_.messages.emplace_back(tick, std::move(message));
    checkCount();
  }

  void checkCount() const {
    if (tracks_.messages.size() + tracks_.changes.size() <= limits::midiEvents) return;
    fail("a MIDI file may hold up to {} events, and this has more. Render it in parts", limits::midiEvents);
  }

  Tracks& tracks_;
  Track track_;
  std::string port_ = "0";
  std::uint16_t channels_ = 0;  // Those used since the port was last named.
  std::string_view rest_;
  std::int64_t tick_;
  std::uint8_t running_ = 0;
  bool hasEnded_ = false;
  std::vector<std::uint8_t> sysex_;  // Not yet complete.
  std::int64_t sysexTick_ = 0;
};

// From the header on: RMID wraps the file in RIFF chunks, and MacBinary puts 128 bytes before it.
std::string_view unwrap(std::string_view bytes) {
  if (bytes.empty()) fail("the file is empty. Give a standard MIDI file");
  for (std::size_t at = 12; bytes.starts_with("RIFF") && at + 8 <= bytes.size();) {
    const std::size_t size = littleAt<std::uint32_t>(bytes, at + 4);
    if (bytes.substr(at, 4) == "data") {
      bytes = bytes.substr(at + 8, size);
      break;
    }
    at += 8 + size + size % 2;
  }
  const auto start = bytes.substr(0, 1024).find(std::string_view("MThd\0\0", 6));
  if (start == npos || bytes.size() < start + 14) fail("this is not a MIDI file. Export it as a standard MIDI file");
  return bytes.substr(start);
}

bool startsChunk(std::string_view bytes) {
  if (bytes.size() < 8) return false;
  const bool isNamed = std::all_of(bytes.begin(), bytes.begin() + 4, [](char c) { return c >= ' ' && c <= '~'; });
  return bytes.starts_with("MTrk") || (isNamed && bigEndian(bytes.substr(4, 4)) <= bytes.size() - 8);
}

// Takes a chunk off `bytes`. A length that leads nowhere is not believed: the chunk then runs to the next track.
std::string_view takeChunk(std::string_view& bytes, Tracks& tracks) {
  const std::size_t declared = bigEndian(bytes.substr(4, 4));
  bytes.remove_prefix(8);
  auto size = declared;
  if (size > bytes.size() || (size < bytes.size() && !startsChunk(bytes.substr(size)))) {
    size = std::min(bytes.find("MTrk"), bytes.size());
    const bool endsWell = declared < size && bytes.substr(0, declared).ends_with(std::string_view("\xff\x2f\0", 3));
    tracks.damage.insert(declared > bytes.size() ? cutShort
                         : endsWell              ? "stray bytes follow a track"
                                                 : "a chunk's length is wrong");
  }
  const auto chunk = bytes.substr(0, size);
  bytes.remove_prefix(size);
  return chunk;
}

}  // namespace

Tracks readTracks(std::string_view bytes, double bpm) {
  bytes = unwrap(bytes);
  const auto type = bigEndian(bytes.substr(8, 2)), promised = bigEndian(bytes.substr(10, 2));
  Tracks tracks{.division = static_cast<int>(bigEndian(bytes.substr(12, 2)))};
  takeChunk(bytes, tracks);
  std::uint32_t found = 0;
  while (bytes.size() >= 8) {
    const bool isTrack = bytes.starts_with("MTrk");
    const auto chunk = takeChunk(bytes, tracks);
    if (!isTrack) continue;
    if (++found > limits::midiTracks) fail("a MIDI file may hold up to {} tracks", limits::midiTracks);
    if (type == 2) {
      tracks.changes.push_back({.tick = tracks.endTick, .bpm = bpm});
      tracks.changes.push_back({.tick = tracks.endTick, .numerator = 4, .denominator = 4});
    }
    TrackReader(tracks, chunk, type == 2 ? tracks.endTick : 0).read();
  }
  if (found == 0) fail("this MIDI file has no tracks. Export it again");
  if (found < promised) tracks.damage.insert("it has fewer tracks than its header says");
  return tracks;
}

}  // namespace trimpot::smf
