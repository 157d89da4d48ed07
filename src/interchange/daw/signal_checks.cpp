#include "interchange/daw/signal_checks.h"

#include "base/fail.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot::daw {
namespace {

// Whether each channel gets sound from another.
std::vector<bool> fedChannels(const Song& song) {
  std::vector<bool> isFed(song.channels.size());
  std::vector<std::size_t> open;
  for (std::size_t i = 1; i < song.channels.size(); ++i) {
    if (!song.channels[i].clips.empty() || song.channels[i].hasInstrument()) open.push_back(i);
  }
  const auto feed = [&](std::size_t to) {
    if (!isFed[to] && to > 0) open.push_back(to);
    isFed[to] = true;
  };
  while (!open.empty()) {
    const Channel& channel = song.channels[open.back()];
    open.pop_back();
    if (channel.open.is(0)) continue;
    if (channel.to) feed(*channel.to);
    for (const Route& send : channel.sends) {
      if (!send.feedsSidechain) feed(send.to);
    }
  }
  return isFed;
}

}  // namespace

void checkSignals(Song& song) {
  const auto isFed = fedChannels(song);
  for (std::size_t i = 0; i < song.channels.size(); ++i) {
    const Channel& channel = song.channels[i];
    bool hasAudio = isFed[i] || !channel.clips.empty(), isStereo = isFed[i] || channel.hasStereoClips;
    if (channel.isMono && isStereo)
      song.lacksEffect(i, channel.place, "stereo audio on a mono channel", "it is stereo");
    for (std::size_t slot = 0; slot < channel.devices.size(); ++slot) {
      const Device& device = channel.devices[slot];
      if (device.spec.bypass) continue;
      // A DAW adds an instrument's sound to what comes in, where trimpot's chain would lose that.
      if (device.isInstrument && std::exchange(hasAudio, true))
        song.lacksInDevice(i, slot, fmt::format("the audio that passes the instrument {}", quote(device.name)));
      // REAPER gives it one side or their sum, and trimpot their mean.
      if (device.isMono && isStereo && !device.isInstrument) {
        song.add({i, i, slot, device.spec.place,
                  fmt::format("stereo audio into the mono plugin {}", quote(device.name)),
                  "it gets the mean of both sides"});
      }
      isStereo = !device.isMono;
    }
  }
}

}  // namespace trimpot::daw
