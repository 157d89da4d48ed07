// A clip's audio: its warps, and the lanes beside it.
#include <algorithm>

#include "interchange/dawproject/frame.h"
#include "io/input_file.h"

namespace trimpot::dawproject {
namespace {

class AudioReader {
 public:
  AudioReader(Context& context, Node audio, const Frame& frame)
      : context_(context), song_(context.song), audio_(audio), frame_(frame) {}

  // `zero` is the second at which the file would begin.
  void add(double from, double to, double zero, double speed) {
    const double length = context_.number(audio_, "duration");
    const double start = std::max(from, zero), end = std::min(to, length > 0 ? zero + length / speed : INFINITY);
    if (!std::isfinite(end)) fail("the audio has no duration. Export the project again");
    if (end - start < 1e-6) return;
    const auto [path, isFirst] = context_.paths.try_emplace(audio_.internal_object());
    if (isFirst) path->second = context_.pathOf(audio_.child("File"));
    ++parts;
    const int channels = audio_.attribute("channels").as_int();
    if (channels > 2) return lacks("audio of more than two channels");
    if (channels == 2 || frame_.pan != 0) song_.channels[*frame_.channel].hasStereoClips = true;
    Clip clip{.audio = {path->second},
              .start = {start},
              .offset = {(start - zero) * speed},
              .duration = Time{end - start},
              .gain = frame_.gain,
              .place = context_.document.placeOf(audio_),
              .pitch = frame_.pitch};
    const bool keepsPitch = textOf(audio_, "algorithm") != "repitch";
    (keepsPitch ? clip.stretch : clip.rate) = keepsPitch ? 1 / speed : speed;
    if (frame_.pan != 0) clip.matrix = {{std::min(1 - frame_.pan, 1.0), 0}, {0, std::min(1 + frame_.pan, 1.0)}};
    addFadedClip(song_, *frame_.channel, clip, frame_.ramps);
  }

  void addWarped(Node warps) {
    for (const Node warp : warps.children("Warp"))
      marks_.push_back({context_.time(warp, "time"), context_.time(warp, "contentTime")});
    song_.countSteps(marks_.size());
    std::ranges::stable_sort(marks_, {}, &Polyline::Vertex::time);
    marks_.erase(std::ranges::unique(marks_, {}, &Polyline::Vertex::time).begin(), marks_.end());
    if (marks_.size() < 2)
      return add(frame_.from, frame_.to,
                 marks_.empty() ? frame_.secondsAt(0) : frame_.secondsAt(marks_[0].time) - marks_[0].value, 1);
    if (textOf(warps, "contentTimeUnit") == "beats") return lacks("audio that is warped over beats of its own");

    const double end = std::isfinite(frame_.to) ? frame_.to : frame_.secondsAt(marks_.back().time);
    if (!song_.hasOneTempo) corners_ = song_.tempo.changes();
    song_.countSteps(corners_.size());
    for (const auto& mark : marks_) corners_.push_back(frame_.secondsAt(mark.time));
    std::ranges::sort(corners_);
    // Bitwig warps all audio. It is unstretched if the file keeps pace with the clock, but for the noise of its floats.
    if (follows(frame_.from, end, 1)) return add(frame_.from, frame_.to, frame_.from - sourceAt(frame_.from), 1);
    addStretched(frame_.from, end);
  }

  std::size_t parts = 0;

 private:
  void lacks(const char* what) {
    ++parts;
    song_.lacksSource(*frame_.channel, context_.document.placeOf(audio_), what);
  }

  double sourceAt(double seconds) const {
    const double time = frame_.timeAt(seconds);
    const auto next = std::ranges::upper_bound(marks_.begin() + 1, marks_.end() - 1, time, {}, &Polyline::Vertex::time);
    return std::lerp(next[-1].value, next->value, (time - next[-1].time) / (next->time - next[-1].time));
  }

  std::span<const double> cornersWithin(double from, double to) const {
    const auto first = std::ranges::upper_bound(corners_, from + 1e-6);
    return {first, std::lower_bound(first, corners_.end(), to - 1e-6)};
  }

  bool follows(double from, double to, double speed) const {
    const double first = sourceAt(from);
    const auto isNear = [&](double seconds) {
      return std::abs(sourceAt(seconds) - first - (seconds - from) * speed) <=
             1e-4 + 3e-7 * std::abs(sourceAt(seconds));
    };
    const auto corners = cornersWithin(from, to);
    song_.countSteps(1 + corners.size());
    return isNear(to) && isNear((from + to) / 2) && std::ranges::all_of(corners, isNear);
  }

  // In parts of one speed each. Only a ramp of the tempo needs a cut that is at no corner.
  void addStretched(double from, double to) {
    constexpr double shortestPart = 0.25;
    if (to - from < 1e-6) return;
    const double speed = follows(from, to, 1) ? 1 : (sourceAt(to) - sourceAt(from)) / (to - from);
    const auto corners = cornersWithin(from, to);
    if (follows(from, to, speed) || (corners.empty() && to - from < 2 * shortestPart))
      return speed > 0 ? add(from, to, from - sourceAt(from) / speed, speed)
                       : lacks("warps that stop the audio or turn it back");
    const double cut = corners.empty() ? (from + to) / 2 : corners[corners.size() / 2];
    addStretched(from, cut);
    addStretched(cut, to);
  }

  Context& context_;
  daw::Song& song_;
  Node audio_;
  const Frame& frame_;
  std::vector<Polyline::Vertex> marks_;
  std::vector<double> corners_;  // The seconds at which the speed may jump.
};

}  // namespace

bool takeAudioExpression(Context& context, Node points, Frame& frame) {
  const auto name = textOf(points.child("Target"), "expression"), unit = textOf(points, "unit");
  if (!isNamed(points, "Points") || name.empty()) return false;
  const auto written = pointsOf(context, points);
  if (written.empty()) return true;
  const double first = context.number(written.front().second, "value"), value = unit == "percent" ? first / 100 : first;
  const auto lacks = [&](const char* wording, const char* instead) {
    context.song.lacksEffect(*frame.channel, context.document.placeOf(points),
                             fmt::format("a clip's {}{}", quote(name), wording), instead);
  };
  if (std::ranges::any_of(written, [&](const auto& point) { return context.number(point.second, "value") != first; }))
    lacks(" that moves", "its first value holds");
  if (name == "gain") {
    frame.gain *= unit == "decibel" ? std::pow(10, std::min(value, 120.0) / 20) : value;
  } else if (name == "pan") {
    frame.pan = std::clamp(unit == "normalized" ? 2 * value - 1 : value, -1.0, 1.0);
  } else if (name == "transpose") {
    frame.pitch += value;
  } else if (value != 0) {
    lacks("", "");
  }
  return true;
}

std::size_t addAudio(Context& context, Node node, const Frame& frame) {
  const bool isWarped = !isNamed(node, "Audio");
  AudioReader reader(context, isWarped ? node.child("Audio") : node, frame);
  isWarped ? reader.addWarped(node) : reader.add(frame.from, frame.to, frame.secondsAt(0), 1);
  return reader.parts;
}

}  // namespace trimpot::dawproject
