#include "model/tempo_map.h"

#include <algorithm>
#include <cmath>

namespace trimpot {
namespace {

MusicalTime advance(MusicalTime time, double beats) {
  const double barLength = 4.0 * time.numerator / time.denominator;
  const double bars = std::floor((beats - time.barStart) / barLength + 1e-9);
  time.beats = beats;
  time.barStart += bars * barLength;
  time.bar += static_cast<int>(std::clamp(bars, -1e9, 1e9 - time.bar));
  return time;
}

// The last section that starts at or before `place`, or the first.
template <class Sections, class Key>
const auto& sectionAt(const Sections& sections, double place, Key key) {
  const auto after = std::ranges::upper_bound(sections, place, {}, key);
  return after == sections.begin() ? *after : *(after - 1);
}

}  // namespace

TempoMap::Section& TempoMap::sectionFrom(double beats) {
  if (beats > sections_.back().start.beats) {
    sections_.push_back({secondsAt(beats), advance(sections_.back().start, beats)});
  }
  return sections_.back();
}

void TempoMap::setTempo(double beats, double bpm) { sectionFrom(beats).start.bpm = bpm; }

void TempoMap::setSignature(double beats, int numerator, int denominator) {
  auto& start = sectionFrom(beats).start;
  if (start.beats > start.barStart + 1e-9) ++start.bar;  // A new signature starts a new bar.
  start.barStart = start.beats;
  start.numerator = numerator;
  start.denominator = denominator;
}

double TempoMap::secondsAt(double beats) const {
  const auto& section = sectionAt(sections_, beats, [](const Section& s) { return s.start.beats; });
  return section.seconds + (beats - section.start.beats) * 60 / section.start.bpm;
}

MusicalTime TempoMap::at(double seconds) const {
  const auto& section = sectionAt(sections_, seconds, &Section::seconds);
  return advance(section.start, section.start.beats + (seconds - section.seconds) * section.start.bpm / 60);
}

std::vector<double> TempoMap::changes() const {
  std::vector<double> moments;
  for (std::size_t i = 1; i < sections_.size(); ++i) moments.push_back(sections_[i].seconds);
  return moments;
}

}  // namespace trimpot
