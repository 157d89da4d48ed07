#include "match/style.h"

#include <algorithm>
#include <numeric>

#include "analysis/mel.h"

namespace trimpot::matching {
namespace {

using analysis::MelSpectrogram;

double levelOfPower(double power) { return 10 * std::log10(power + 1e-20); }
double meanOf(std::span<const double> all) {
  return std::reduce(all.begin(), all.end()) / std::max(static_cast<double>(all.size()), 1.0);
}

// The mean of each of `parts` equal shares of the sorted values. It moves more smoothly than a percentile.
Vector profileOf(Vector values, std::size_t parts) {
  std::ranges::sort(values);
  Vector profile(parts);
  for (std::size_t i = 0; i < parts && !values.empty(); ++i) {
    const std::size_t first = i * values.size() / parts, end = std::max((i + 1) * values.size() / parts, first + 1);
    profile[i] = meanOf(std::span(values).subspan(first, end - first));
  }
  return profile;
}

// The power over time in each of `count` groups of bands.
Matrix groupsOf(const MelSpectrogram& mel, std::size_t count) {
  Matrix groups(count, Vector(mel.frames()));
  for (std::size_t i = 0; i < mel.power.size(); ++i)
    groups[i % MelSpectrogram::bands * count / MelSpectrogram::bands][i / MelSpectrogram::bands] += mel.power[i];
  return groups;
}

}  // namespace

Vector styleOf(const analysis::Sound& sound) {
  constexpr std::size_t fineBands = 16, broadBands = 4;
  constexpr double quietest = 1e-7, narrowest = 1e-3, fallSeconds = 0.1;
  std::vector<float> mid(sound.frames()), side(sound.frames());
  double peak = 0;
  for (std::size_t i = 0; i < sound.frames(); ++i) {
    const float left = sound.channels[0][i], right = sound.channels[sound.channels.size() > 1 ? 1 : 0][i];
    mid[i] = (left + right) / 2;
    side[i] = (left - right) / 2;
    peak = std::max<double>({peak, std::abs(left), std::abs(right)});
  }
  MelSpectrogram all(mid, sound.rate);
  const MelSpectrogram sides(side, sound.rate);
  addScaled(all.power, 1, sides.power);
  const Vector whole = groupsOf(all, 1).front();
  const double total = meanOf(whole) + 1e-20;

  Vector level{levelOfPower(total)}, spectrum, dynamics, width, decay;
  for (const Vector& band : groupsOf(all, fineBands)) spectrum.push_back(levelOfPower(meanOf(band) / total + quietest));
  for (const double power : profileOf(whole, 5)) dynamics.push_back(levelOfPower(power / total + 1e-3));
  dynamics.push_back(levelOfPower(peak * peak / total));
  const Matrix broad = groupsOf(all, broadBands), broadSides = groupsOf(sides, broadBands);
  const auto lag = static_cast<std::size_t>(std::ceil(fallSeconds / all.hopSeconds));
  for (std::size_t band = 0; band < broadBands; ++band) {
    const double mean = meanOf(broad[band]) + total * quietest;
    width.push_back(levelOfPower(meanOf(broadSides[band]) / mean + narrowest));
    // The steepest falls are those of the room, since no note can end faster than it does.
    Vector falls;
    for (std::size_t i = lag; i + 1 < whole.size(); ++i)
      falls.push_back(levelOfPower((broad[band][i] + mean * 1e-5) / (broad[band][i - lag] + mean * 1e-5)));
    const Vector profile = profileOf(falls, 4);
    decay.insert(decay.end(), profile.begin(), profile.begin() + 2);
  }

  // A room is wide in the gaps between notes and narrow on them, and it smooths the sides from one moment to the next.
  Vector swing, flux;
  const Matrix octaves = groupsOf(all, 2 * broadBands), octaveSides = groupsOf(sides, 2 * broadBands);
  for (std::size_t band = 0; band < octaves.size(); ++band) {
    Vector widths, changes;
    for (std::size_t i = 0; i < whole.size(); ++i) {
      const double floor = total * quietest, sideLevel = octaveSides[band][i] + narrowest * octaves[band][i] + floor;
      widths.push_back(levelOfPower(sideLevel / (octaves[band][i] + floor)));
      if (i > 0)
        changes.push_back(
            std::abs(levelOfPower(sideLevel / (octaveSides[band][i - 1] + narrowest * octaves[band][i - 1] + floor))));
    }
    const Vector profile = profileOf(widths, 4);
    swing.push_back(profile.back() - profile.front());
    flux.push_back(meanOf(changes));
  }

  Vector style;
  const std::initializer_list<std::pair<const Vector&, double>> parts{
      {level, 0.03}, {spectrum, 0.1}, {dynamics, 0.05}, {width, 0.07}, {decay, 0.1}, {swing, 0.25}, {flux, 0.4}};
  for (const auto& [part, weight] : parts) {
    for (const double figure : part) style.push_back(figure * std::sqrt(weight / static_cast<double>(part.size())));
  }
  return style;
}

}  // namespace trimpot::matching
