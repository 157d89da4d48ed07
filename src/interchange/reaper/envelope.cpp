#include <algorithm>
#include <cmath>

#include "interchange/reaper/context.h"

namespace trimpot::reaper {
namespace {

enum class Segment { linear, square, slowEnds, fastStart, fastEnd, bezier };

struct EnvelopePoint {
  double time, value;
  Segment leaving;
  double tension;
};

// A fader's travel u stands for the gain top * u³ * (1 + u³).
constexpr double faderTop = 1.99054;
double gainAtTravel(double travel) { return faderTop * std::pow(travel, 3) * (1 + std::pow(travel, 3)); }
double travelAtGain(double gain) { return std::cbrt((std::sqrt(1 + 4 * std::max(gain, 0.0) / faderTop) - 1) / 2); }

double bezierProgress(double x, double tension) {
  const double pull = std::min(std::abs(tension), 1.0), corner = tension > 0 ? 1 : 0;
  const auto along = [&](double t, double towards) {
    return 3 * (1 - t) * t * ((1 - t) * std::lerp(0.25, towards, pull) + t * std::lerp(0.75, towards, pull)) +
           t * t * t;
  };
  double low = 0, high = 1;
  for (int i = 0; i < 40; ++i) (along((low + high) / 2, corner) < x ? low : high) = (low + high) / 2;
  return along(low, 1 - corner);
}

double progressOf(const EnvelopePoint& from, double x) {
  switch (from.leaving) {
    case Segment::slowEnds:
      return x * x * (3 - 2 * x);
    case Segment::fastStart:
      return 1 - std::pow(1 - x, 3);
    case Segment::fastEnd:
      return x * x * x;
    case Segment::bezier:
      return bezierProgress(x, from.tension);
    default:
      return x;
  }
}

std::vector<EnvelopePoint> pointsIn(const Line& chunk, std::string_view key, std::size_t tensionField) {
  std::vector<EnvelopePoint> points;
  for (const Line& line : chunk.lines) {
    if (line.key != key) continue;
    const int shape = line.whole(2);
    if (shape < 0 || shape > static_cast<int>(Segment::bezier))
      fail("the point on line {} has the shape {}, which REAPER does not write. Draw it again", line.number, shape);
    const auto leaving = static_cast<Segment>(shape);
    points.push_back({daw::checkedTime(line.value(0)), line.value(1), leaving,
                      leaving == Segment::bezier ? line.value(tensionField) : 0});
  }
  std::ranges::stable_sort(points, {}, &EnvelopePoint::time);
  return points;
}

class EnvelopeReader {
 public:
  EnvelopeReader(Context& context, std::size_t channel, const Line& envelope, EnvelopeScale scale)
      : context_(context),
        channel_(channel),
        envelope_(envelope),
        scale_(scale),
        movesInTravel_(scale.kind == EnvelopeScale::Kind::gain && envelope["VOLTYPE"].whole(0) == 1) {}

  Polyline read() {
    constexpr int playsOnlyItems = 4;
    auto points = pointsIn(envelope_, "PT", 6);
    const int own = envelope_["ACT"].whole(1, -1);
    if (((own < 0 ? context_.envelopeOptions : own) & playsOnlyItems) != 0) {
      if (envelope_.key == "PARMENV") {
        lacks("a plugin's envelope that is bypassed outside its automation items", "it plays there too");
      } else {
        points.clear();
      }
    }
    const bool isCentred = scale_.kind == EnvelopeScale::Kind::pan || scale_.kind == EnvelopeScale::Kind::parameter;
    const Polyline base = points.empty() ? Polyline(isCentred ? envelope_.value(3) : 1) : draw(points);
    for (const Line& line : envelope_.lines) {
      if (line.key == "POOLEDENVINST") addItem(line);
    }
    return base.overlaid(std::move(pieces_));
  }

 private:
  void lacks(const char* what, const char* instead) const {
    context_.song.lacksEffect(channel_, context_.placeOf(envelope_), what, instead);
  }

  Polyline draw(const std::vector<EnvelopePoint>& points) const {
    const double tolerance = scale_.kind == EnvelopeScale::Kind::parameter
                                 ? Polyline::parameterTolerance * std::clamp(scale_.high - scale_.low, 1e-3, 1.0)
                                 : Polyline::mixerTolerance;
    Polyline line(points.front().value, points.front().time);
    for (std::size_t i = 1; i < points.size(); ++i) {
      const EnvelopePoint &from = points[i - 1], &to = points[i];
      const std::size_t before = line.vertices().size();
      if (from.leaving == Segment::square || scale_.kind == EnvelopeScale::Kind::toggle) {
        line.jumpTo(to.time, to.value);
      } else if (from.value == to.value || from.time == to.time ||
                 (from.leaving == Segment::linear && !movesInTravel_)) {
        line.lineTo(to.time, to.value);
      } else {
        const bool isTilted = (i > 1 && points[i - 2].leaving == Segment::bezier) ||
                              (i + 1 < points.size() && to.leaving == Segment::bezier);
        if (from.leaving == Segment::bezier && isTilted)
          lacks("Bézier segments in a row, which bend each other", "each is drawn on its own");
        const double first = movesInTravel_ ? travelAtGain(from.value) : from.value;
        const double last = movesInTravel_ ? travelAtGain(to.value) : to.value;
        const auto valueAt = [&](double time) {
          if (time >= to.time) return to.value;
          const double value = std::lerp(first, last, progressOf(from, (time - from.time) / (to.time - from.time)));
          return movesInTravel_ ? gainAtTravel(value) : value;
        };
        line.curveTo(to.time, valueAt, tolerance);
      }
      context_.song.countPoints(std::max(line.vertices().size(), before) - before);
    }
    return line;
  }

  // An automation item. Its source counts quarter notes, and runs from 0 to 1.
  void addItem(const Line& item) {
    constexpr std::size_t mutedField = 12;
    if (item.whole(mutedField) != 0) return;
    daw::Song& song = context_.song;
    const auto pooled = context_.pooledEnvelopes.find(item.whole(0));
    if (pooled == context_.pooledEnvelopes.end()) return lacks("an automation item whose source is missing", "");
    auto source = pointsIn(*pooled->second, "PPT", 3);
    const double length = (*pooled->second)["SRCLEN"].value(0), rate = item.value(4, 1);
    const double start = daw::checkedTime(item.value(1)), end = start + daw::checkedTime(item.value(2));
    song.countSteps(pooled->second->lines.size());
    if (source.empty() || rate < 1e-6 || end <= start) return;
    if (std::exchange(itemsEnd_, std::max(itemsEnd_, end)) > start + 1e-9)
      lacks("automation items that overlap", "the later one wins");

    const bool loops = item.whole(8) != 0 && length > 1e-6;
    // A loop runs on from its last point to its first.
    if (loops && source.front().time >= 0 && source.back().time <= length) {
      EnvelopePoint before = source.back(), after = source.front();
      before.time -= length;
      after.time += length;
      if (source.back().time < length) source.push_back(after);
      if (source.front().time > 0) source.insert(source.begin(), before);
    }
    const double offset = item.value(3) * song.tempo.at(start).bpm / 60;
    const double origin = song.beatsAt(start) - (loops ? std::fmod(offset, length) : offset) / rate;
    const double passes = loops ? std::ceil((song.beatsAt(end) - origin) * rate / length) : 1;
    song.countPasses(passes);
    for (int pass = 0; pass < passes; ++pass) {
      const auto secondsAt = [&](double beats) {
        return song.tempo.secondsAt(origin + (pass * length + beats) / rate);
      };
      song.countSteps(source.size());
      auto points = source;
      for (EnvelopePoint& point : points) {
        const double part = std::clamp(item.value(6, 0.5) + item.value(7, 1) * (point.value - 0.5), 0.0, 1.0);
        point.time = secondsAt(point.time);
        point.value =
            movesInTravel_ ? gainAtTravel(part * travelAtGain(scale_.high)) : std::lerp(scale_.low, scale_.high, part);
      }
      pieces_.push_back(
          {pass == 0 ? start : secondsAt(0), loops ? std::min(end, secondsAt(length)) : end, draw(points)});
    }
    if (scale_.kind == EnvelopeScale::Kind::gain)
      lacks("an automation item on a volume, whose range is a preference of REAPER's", "it spans up to +6 dB");
  }

  Context& context_;
  std::size_t channel_;
  const Line& envelope_;
  EnvelopeScale scale_;
  bool movesInTravel_;
  std::vector<Polyline::Piece> pieces_;
  double itemsEnd_ = 0;
};

}  // namespace

bool isActiveEnvelope(const Line& line) {
  return line.isChunk && (line["PT"] || line["POOLEDENVINST"]) && line["ACT"].whole(0, 1) != 0;
}

std::optional<Polyline> readEnvelope(Context& context, std::size_t channel, const Line& envelope, EnvelopeScale scale) {
  if (!isActiveEnvelope(envelope)) return {};
  context.song.channels[channel].contents.points += std::ranges::count(envelope.lines, "PT", &Line::key);
  return EnvelopeReader(context, channel, envelope, scale).read();
}

}  // namespace trimpot::reaper
