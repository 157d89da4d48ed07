#include "live/mixer_inlet.h"

#include <cmath>

namespace trimpot::live {

void Peaks::note(std::size_t channel, float peak) {
  for (auto& meter : peaks_) {
    if (channel < meter.size() && peak > meter[channel].load(std::memory_order_relaxed))
      meter[channel].store(peak, std::memory_order_relaxed);
  }
}

std::vector<float> Peaks::take(Meter meter, std::size_t first, std::size_t most) {
  auto& own = peaks_[static_cast<std::size_t>(meter)];
  std::vector<float> taken(std::min(most, own.size() - first));
  for (std::size_t i = 0; i < taken.size(); ++i) taken[i] = own[first + i].exchange(0);
  return taken;
}

MixerInlet::MixerInlet(ProjectGraph& project) : project_(project), peaks_(2 * project.project().tracks.size()) {
  for (std::size_t track = 0; track < project.project().tracks.size(); ++track) {
    if (Ring* ring = project.beforeFader(track)) taps_.push_back({track, &ring->addReader()});
  }
}

void MixerInlet::refit() {
  for (Tap& tap : taps_) tap.lag = project_.graph().lagOf(tap.reader->ring());
}

void MixerInlet::takeMoves() {
  moves_.take([](Move& move) {
    move.made = move.curve->moveTo(move.to, move.length);
    return true;
  });
}

void MixerInlet::measure(Frames clock, int frames) {
  for (const auto& [track, reader, lag] : taps_) {
    const auto channels = reader->ring().channels();
    const Frames start = std::max<Frames>(clock - lag, 0);
    std::array<float, 2> peaks{};
    reader->skipTo(start);
    reader->read(std::max<Frames>(clock + frames - lag - start, 0), [&](Frames at, Frames, Frames count) {
      for (std::size_t channel = 0; channel < channels.size(); ++channel) {
        float peak = peaks[channel % 2];
        for (Frames i = 0; i < count; ++i) peak = std::max(peak, std::abs(channels[channel][at + i]));
        peaks[channel % 2] = peak;
      }
    });
    if (channels.size() == 1) peaks[1] = peaks[0];
    const Fader& fader = project_.faderOf(track);
    const double gain = std::abs(fader.gain.at(start) * fader.open.at(start)),
                 pan = fader.pan ? fader.pan->at(start) : 0;
    peaks_.note(2 * track, static_cast<float>(peaks[0] * gain * std::min(1 - pan, 1.0)));
    peaks_.note(2 * track + 1, static_cast<float>(peaks[1] * gain * std::min(1 + pan, 1.0)));
  }
}

}  // namespace trimpot::live
