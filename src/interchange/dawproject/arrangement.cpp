// The timelines of an arrangement, unrolled into seconds.
#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "interchange/dawproject/frame.h"
#include "interchange/dawproject/names.h"
#include "io/input_file.h"

namespace trimpot::dawproject {
namespace {

// Where a clip is heard, and how long its fades are. All are seconds.
struct Span {
  double from = 0, to = 0, fadeIn = 0, fadeOut = 0;
};

class ArrangementReader {
 public:
  explicit ArrangementReader(Context& context) : context_(context), song_(context.song) {}

  void walk(Node node, Frame frame) {
    if (node.type() != pugi::node_element) return;
    context_.current = node;
    song_.countSteps(1 + frame.ramps.size());
    if (++frame.depth > limits::projectDepth)
      fail("clips and lanes may lie {} deep, and may not refer to themselves. Flatten them", limits::projectDepth);
    frame.setUnit(textOf(node, "timeUnit"));
    if (const auto track = textOf(node, "track"); !track.empty()) {
      const auto found = context_.channels.find(track);
      frame.channel = found == context_.channels.end() ? std::nullopt : std::optional(found->second);
    }
    if (isNamed(node, "Clips")) {
      addClips(node, frame);
    } else if (isNamed(node, "Lanes")) {
      addLanes(node, frame);
    } else if (isNamed(node, "Points") && textOf(node.child("Target"), "expression").empty()) {
      addAutomation(node, frame);
    } else if (isNamed(node, "Clip")) {
      addClip(node, frame);
    } else if (isNamed(node, "Notes") || isNamed(node, "Points") || isNamed(node, "Audio") || isNamed(node, "Warps") ||
               (isNamed(node, "Video") && node.attribute("channels").as_int() > 0)) {
      addContent(node, frame);
    }
  }

 private:
  std::string placeOf(Node node) const { return context_.document.placeOf(node); }
  // Loops and references come to an element again.
  bool isNew(Node node) { return seen_.insert(node.internal_object()).second; }
  Contents& contentsOf(const Frame& frame) { return song_.channels[frame.channel.value_or(0)].contents; }

  void addLanes(Node lanes, Frame frame) {
    const bool hasAudio = frame.channel && (lanes.child("Audio") || lanes.child("Warps"));
    std::vector<Node> others;
    for (const Node child : lanes) {
      if (!hasAudio || !takeAudioExpression(context_, child, frame)) others.push_back(child);
    }
    for (const Node child : others) walk(child, frame);
  }

  void addContent(Node node, const Frame& frame) {
    if (!frame.channel) return song_.lacksSource(0, placeOf(node), "a timeline that belongs to no track");
    if (isNamed(node, "Notes")) return addNotes(node, frame);
    if (isNamed(node, "Points")) return addControllers(node, frame);
    if (frame.to <= frame.from) return;
    if (isNamed(node, "Audio") || node.child("Audio")) {
      audioParts_ += addAudio(context_, node, frame);
    } else if (!node.child("Video") || node.child("Video").attribute("channels").as_int() > 0)
      song_.lacksSource(*frame.channel, placeOf(node),
                        isNamed(node, "Video") || node.child("Video") ? "a video's sound" : "warped clips or notes");
  }

  // Where audio clips of one timeline overlap outside a crossfade, some DAWs play only the upper one.
  void addClips(Node clips, const Frame& frame) {
    std::vector<Span> spans;
    for (const Node clip : clips) {
      const std::size_t before = audioParts_;
      if (!isNamed(clip, "Clip")) {
        walk(clip, frame);
        continue;
      }
      context_.current = clip;
      song_.countSteps(1 + frame.ramps.size());
      if (const Span span = addClip(clip, frame); audioParts_ > before) spans.push_back(span);
    }
    std::ranges::sort(spans, {}, &Span::from);
    constexpr double slack = 1e-3;
    const auto hides = [&](const Span& first, const Span& next) {
      return std::min(first.to, next.to) - next.from > std::max(first.fadeOut, next.fadeIn) + slack;
    };
    if (frame.channel && std::ranges::adjacent_find(spans, hides) != spans.end())
      song_.lacksEffect(*frame.channel, placeOf(clips), "audio clips that overlap with no crossfade", "they are mixed");
  }

  Span addClip(Node clip, const Frame& outer) {
    if (!outer.isInClip) ++contentsOf(outer).clips;
    Node content = clip.find_child([](Node child) { return child.type() == pugi::node_element; });
    if (const auto id = textOf(clip, "reference"); !id.empty()) {
      const auto found = context_.elements.find(id);
      if (found == context_.elements.end())
        fail("the clip refers to {}, which does not exist. Export the project again", quote(id));
      content = found->second;
    }
    Frame inner = outer;
    inner.isInClip = true;
    inner.setUnit(textOf(clip, "contentTimeUnit"));
    const double time = context_.time(clip, "time"), start = outer.secondsAt(time),
                 playStart = context_.time(clip, "playStart");
    inner.anchor(playStart, start);
    double end = start;
    if (clip.attribute("duration")) {
      end = outer.secondsAt(time + context_.time(clip, "duration"));
    } else if (clip.attribute("playStop") || clip.attribute("loopEnd")) {
      end = inner.secondsAt(context_.time(clip, clip.attribute("playStop") ? "playStop" : "loopEnd"));
    } else {
      fail("the clip has neither a duration nor a playStop. Export the project again");
    }

    Frame fades = outer;
    fades.setUnit(textOf(clip, "fadeTimeUnit"));
    const auto moved = [&](double seconds, double by) {
      return by == 0 ? seconds : fades.secondsAt(fades.timeAt(seconds) + by);
    };
    const double faded = moved(start, context_.time(clip, "fadeInTime"));
    const double fading = moved(end, -std::abs(context_.time(clip, "fadeOutTime")));
    if (faded != start) inner.ramps.push_back({std::min(start, faded), std::max(start, faded)});
    if (fading != end) inner.ramps.push_back({end, fading});
    inner.from = std::max(outer.from, std::min(start, faded));
    inner.to = std::min(outer.to, end);
    // What is not heard is still walked once, to be counted.
    if (!clip.attribute("enable").as_bool(true) || inner.to <= inner.from) {
      inner.to = inner.from;
      if (isNew(clip)) walk(content, inner);
      return {};
    }
    if (content) song_.project.seconds = std::max(song_.project.seconds, inner.to);
    const auto results = [&] { return audioParts_ + notes_ + song_.obstacles.size(); };
    const auto sounds = [](Node node) { return isNamed(node, "Audio") || isNamed(node, "Note"); };
    const std::size_t before = results();
    addPasses(clip, content, inner);
    if (!outer.isInClip && outer.channel && results() == before && (sounds(content) || content.find_node(sounds))) {
      song_.remark(Code::clipEmpty, placeOf(clip),
                   fmt::format("the track {} has clips whose audio and notes all lie outside their bounds, so they are "
                               "silent. The first is at {}",
                               quote(song_.channels[*outer.channel].name),
                               formatClock(firstEmpty_.try_emplace(*outer.channel, start).first->second)));
    }
    return {inner.from, inner.to, std::abs(faded - start), end - fading};
  }

  void addPasses(Node clip, Node content, Frame inner) {
    const double playStart = context_.time(clip, "playStart"), playStop = context_.time(clip, "playStop", playStart);
    const double loopStart = context_.time(clip, "loopStart"), loopEnd = context_.time(clip, "loopEnd", loopStart);
    const double length = loopEnd - loopStart;
    if (length <= 0 || playStart >= loopEnd) {
      constexpr double rounding = 1e-4;
      if (playStop > playStart && inner.secondsAt(playStop) < inner.to - rounding)
        inner.to = std::max(inner.secondsAt(playStop), inner.from);
      return walk(content, inner);
    }
    const double passes = 1 + std::max(std::ceil((inner.timeAt(inner.to) - loopEnd) / length - 1e-9), 0.0);
    song_.countPasses(passes);
    for (int pass = 0; pass < passes; ++pass) {
      Frame round = inner;
      round.origin += pass * length;
      if (pass > 0) round.from = std::max(inner.from, round.secondsAt(loopStart));
      round.to = std::min(inner.to, round.secondsAt(loopEnd));
      if (round.to > round.from) walk(content, std::move(round));
    }
  }

  void addNotes(Node notes, const Frame& frame) {
    const bool counts = isNew(notes);
    for (const Node note : notes.children("Note")) {
      song_.countSteps(1);
      contentsOf(frame).notes += counts;
      const auto velocity = [&](const char* name, double otherwise, int least) {
        return std::max(
            static_cast<int>(std::lround(std::clamp(context_.number(note, name, otherwise), 0.0, 1.0) * 127)), least);
      };
      const double time = context_.time(note, "time");
      const daw::PlayedNote played{frame.secondsAt(time),
                                   frame.secondsAt(time + context_.time(note, "duration")),
                                   context_.whole(note, "channel", 0, 15),
                                   context_.whole(note, "key", 0, 127),
                                   velocity("vel", 100.0 / 127, 1),
                                   velocity("rel", 64.0 / 127, 0)};
      const std::uint32_t pair = song_.addNote(*frame.channel, played, frame.from, frame.to);
      notes_ += pair != 0;
      if (pair == 0 || !note.first_child()) continue;
      Frame own = frame;
      own.origin += time;
      own.from = std::max(played.start, frame.from);
      for (const Node child : note) addExpressions(child, own, pair);
    }
  }

  void addExpressions(Node node, Frame frame, std::uint32_t pair) {
    song_.countSteps(1);
    frame.setUnit(textOf(node, "timeUnit"));
    if (++frame.depth > limits::projectDepth)
      fail("clips and lanes may lie {} deep. Flatten them", limits::projectDepth);
    if (isNamed(node, "Lanes")) {
      for (const Node child : node) addExpressions(child, frame, pair);
    }
    const auto line = isNamed(node, "Points") ? lineOf(node, frame) : std::nullopt;
    if (!line) return;
    countPoints(node, frame);
    const auto name = textOf(node.child("Target"), "expression"), unit = textOf(node, "unit");
    const auto* known = std::ranges::find(expressionNames, name, &ExpressionName::theirs);
    if (known == expressionNames.end())
      return song_.lacksEffect(*frame.channel, placeOf(node), fmt::format("the notes' {}", quote(name)));
    const auto plainOf = [&](double value) {
      if (unit == "percent") value /= 100;
      if (name == "transpose") return std::clamp(value, -120.0, 120.0);
      if (name != "gain") return std::clamp(value, 0.0, 1.0);
      return std::clamp(unit == "decibel" ? value : 20 * std::log10(std::max(value, 0.0)), -200.0, 12.04);
    };
    // Bitwig gives each note lanes that rest, which no plugin needs to take.
    if (line->isConstant() && plainOf(line->front()) == known->rest) return;
    song_.channels[*frame.channel].expressions.push_back(
        {.parameter = fmt::format("expression:{}", known->ours),
         .voice = {.note = static_cast<std::int32_t>(pair)},
         .points = line->points([&](double value) { return "plain:" + formatNumber(plainOf(value)); }, frame.from)});
  }

  std::size_t newPointsIn(Node points) {
    if (!isNew(points)) return 0;
    return std::count_if(points.begin(), points.end(), [](Node each) { return each.attribute("time"); });
  }
  void countPoints(Node points, const Frame& frame) { contentsOf(frame).points += newPointsIn(points); }

  std::optional<Polyline> lineOf(Node points, const Frame& frame) {
    std::optional<Polyline> line;
    double lastTime = 0, lastValue = 0;
    bool ramps = false;
    for (const auto& [at, point] : pointsOf(context_, points)) {
      const double time = at, seconds = frame.secondsAt(time), value = context_.number(point, "value");
      if (!line) {
        line.emplace(value, seconds);
      } else if (!ramps) {
        line->jumpTo(seconds, value);
      } else if (song_.hasOneTempo || !frame.countsBeats || time == lastTime || value == lastValue) {
        line->lineTo(seconds, value);
      } else {
        const auto valueAt = [&](double moment) {
          return moment >= seconds ? value
                                   : std::lerp(lastValue, value, (frame.timeAt(moment) - lastTime) / (time - lastTime));
        };
        line->curveTo(seconds, valueAt, Polyline::mixerTolerance);
      }
      lastTime = time;
      lastValue = value;
      ramps = textOf(point, "interpolation") == "linear";
    }
    if (line) song_.countPoints(line->vertices().size());
    return line;
  }

  void addAutomation(Node points, const Frame& frame) {
    auto line = lineOf(points, frame);
    if (!line) return;
    Automation& automation = context_.automation[textOf(points.child("Target"), "parameter")];
    automation.points += newPointsIn(points);
    const auto unit = textOf(points, "unit");
    if (automation.source && (unit != automation.unit || (automation.line && !frame.isInClip)))
      return song_.lacksEffect(frame.channel.value_or(0), placeOf(points), "a second lane for one parameter");
    automation.source = points;
    automation.unit = unit;
    if (!frame.isInClip) {
      automation.line = std::move(line);
    } else if (frame.to > frame.from) {
      automation.pieces.push_back({frame.from, frame.to, line->within(frame.from, frame.to)});
    }
  }

  void addControllers(Node points, const Frame& frame) {
    countPoints(points, frame);
    const auto written = pointsOf(context_, points);
    if (written.empty() || frame.to <= frame.from) return;
    const Node target = points.child("Target");
    const auto name = textOf(target, "expression"), unit = textOf(points, "unit");
    const auto* known = std::ranges::find(messageNames, name, &MessageName::name);
    if (known == messageNames.end() || unit == "semitones")
      return song_.lacksEffect(*frame.channel, placeOf(points), fmt::format("a lane of {} for all notes", quote(name)));
    const int status = known->kind | context_.whole(target, "channel", 0, 15);
    const int number = known->number ? context_.whole(target, known->number, 0, 127) : 0;
    const bool isWhole = points.child("IntegerPoint") || points.child("EnumPoint") ||
                         (unit != "normalized" && known->kind == MidiMessage::program);
    const int top = known->kind == MidiMessage::bend ? 16383 : 127;
    const double scale = isWhole ? 1 : top / (unit == "percent" ? 100.0 : 1.0);

    // Of the values before the clip's start, the last is sent at that start.
    std::optional<int> missed;
    const auto emit = [&](double seconds, int value) {
      const auto byte = [](int bits) { return static_cast<std::uint8_t>(bits & 127); };
      song_.addMessage(*frame.channel, {seconds,
                                        {static_cast<std::uint8_t>(status), byte(known->number ? number : value),
                                         byte(known->number ? value : value >> 7)}});
    };
    const auto send = [&](double time, double level) {
      const double seconds = frame.secondsAt(time);
      const int value = static_cast<int>(std::lround(level));
      if (seconds < frame.from - 1e-9) return void(missed = value);
      if (const auto earlier = std::exchange(missed, {}); earlier && seconds > frame.from + 1e-9)
        emit(frame.from, *earlier);
      if (seconds < frame.to) emit(std::max(seconds, frame.from), value);
    };
    const auto levelOf = [&](Node point) {
      return std::clamp<double>(context_.number(point, "value") * scale, 0, top);
    };
    constexpr double shortestStep = 1e-3;
    for (std::size_t i = 0; i < written.size(); ++i) {
      const auto [time, point] = written[i];
      send(time, levelOf(point));
      if (i + 1 == written.size() || textOf(point, "interpolation") != "linear") continue;
      const double end = written[i + 1].first, first = levelOf(point), last = levelOf(written[i + 1].second);
      const double steps =
          std::min(std::abs(last - first), (frame.secondsAt(end) - frame.secondsAt(time)) / shortestStep);
      song_.countSteps(static_cast<std::size_t>(steps));
      for (int step = 1; step < steps; ++step)
        send(std::lerp(time, end, step / steps), std::lerp(first, last, step / steps));
    }
    if (missed) emit(frame.from, *missed);
  }

  Context& context_;
  daw::Song& song_;
  std::unordered_set<const void*> seen_;
  std::map<std::size_t, double> firstEmpty_;  // By channel.
  std::size_t audioParts_ = 0, notes_ = 0;
};

}  // namespace

void readArrangement(Context& context, Node lanes) { ArrangementReader(context).walk(lanes, {&context.song.tempo}); }

}  // namespace trimpot::dawproject
