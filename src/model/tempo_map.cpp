#include "model/tempo_map.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"

namespace trimpot {
namespace {

MusicalTime advance(const MusicalTime& time, double beats) {
  const double barLength = 4.0 * time.numerator / time.denominator;
  const double bars = std::floor((beats - time.barStart) / barLength + 1e-9);
  const int bar = time.bar + static_cast<int>(std::clamp(bars, -1e9, 1e9 - time.bar));
  return {beats, time.bpm, time.barStart + bars * barLength, bar, time.numerator, time.denominator, time.countOffset};
}

// The last section that starts at or before `place`, or the first.
template <class Sections, class Key>
const auto& sectionAt(const Sections& sections, double place, Key key) {
  const auto after = std::ranges::upper_bound(sections, place, {}, key);
  return after == sections.begin() ? *after : *(after - 1);
}

}  // namespace

double TempoMap::Section::secondsAt(double beats) const {
  const double length = beats - start.beats;
  if (slope == 0 || length <= 0) return seconds + length * 60 / start.bpm;
  if (slopesByBeat) return seconds + 60 / slope * std::log1p(slope * length / start.bpm);
  return seconds + 120 * length / (start.bpm + std::sqrt(start.bpm * start.bpm + 120 * slope * length));
}

MusicalTime TempoMap::Section::at(double moment) const {
  const double length = moment - seconds;
  if (slope == 0 || length <= 0) return advance(start, start.beats + length * start.bpm / 60);
  const double beats = slopesByBeat ? start.bpm / slope * std::expm1(slope * length / 60)
                                    : (start.bpm + slope * length / 2) * length / 60;
  MusicalTime time = advance(start, start.beats + beats);
  time.bpm += slope * (slopesByBeat ? beats : length);
  return time;
}

// Gives the index of the section that starts there.
std::size_t TempoMap::splitAt(double beats) {
  const Section& around = sectionAt(sections_, beats, [](const Section& s) { return s.start.beats; });
  const std::ptrdiff_t index = &around - sections_.data();
  if (beats <= around.start.beats) return index;
  Section later = around;
  later.seconds = around.secondsAt(beats);
  later.start = advance(around.start, beats);
  later.start.bpm = around.at(later.seconds).bpm;
  sections_.insert(sections_.begin() + index + 1, later);
  return index + 1;
}

void TempoMap::setTempo(double beats, double bpm) {
  Section& section = sections_[splitAt(std::max(beats, sections_.back().start.beats))];
  section.start.bpm = bpm;
  section.slope = 0;
}

void TempoMap::rampToBeat(double beats, double bpm) {
  Section& last = sections_.back();
  last.slopesByBeat = true;
  if (beats > last.start.beats) last.slope = (bpm - last.start.bpm) / (beats - last.start.beats);
  setTempo(beats, bpm);
}

void TempoMap::rampToSecond(double seconds, double bpm) {
  Section& last = sections_.back();
  last.slopesByBeat = false;
  if (seconds > last.seconds) last.slope = (bpm - last.start.bpm) / (seconds - last.seconds);
  setTempo(last.at(seconds).beats, bpm);
}

void TempoMap::setSignature(double beats, int numerator, int denominator) {
  const std::size_t first = splitAt(beats);
  auto& start = sections_[first].start;
  if (start.beats > start.barStart + 1e-9) ++start.bar;  // A new signature starts a new bar.
  start.barStart = start.beats;
  start.countOffset = start.count() - start.beats * denominator / 4;
  start.numerator = numerator;
  start.denominator = denominator;
  for (std::size_t i = first + 1; i < sections_.size(); ++i) {
    MusicalTime& later = sections_[i].start;
    const double bpm = later.bpm;
    later = advance(start, later.beats);
    later.bpm = bpm;
  }
}

Time TempoMap::withoutBars(Time time) const {
  if (time.unit != Time::Unit::bars) return time;
  const MusicalTime& start =
      sectionAt(sections_, time.amount, [](const Section& s) { return static_cast<double>(s.start.bar); }).start;
  if (time.beat >= start.numerator) {
    fail<Code::outOfRange>("there is no {}, since that bar is in {}/{}. Bars and beats count from 1", timeText(time),
                           start.numerator, start.denominator);
  }
  const double counted = (time.amount - start.bar) * start.numerator + time.beat;
  return {start.barStart + counted * 4 / start.denominator, Time::Unit::beats};
}

double TempoMap::secondsAt(double beats) const {
  return sectionAt(sections_, beats, [](const Section& s) { return s.start.beats; }).secondsAt(beats);
}

MusicalTime TempoMap::at(double seconds) const { return sectionAt(sections_, seconds, &Section::seconds).at(seconds); }

std::vector<double> TempoMap::changes() const {
  std::vector<double> moments;
  for (std::size_t i = 1; i < sections_.size(); ++i) moments.push_back(sections_[i].seconds);
  return moments;
}

}  // namespace trimpot
