#include "live/mixer.h"

#include "io/input_file.h"

namespace trimpot::live {
namespace {

using KnobKind = surface::MixerMap::Kind;

constexpr double ringSeconds = 10, ringFadeSeconds = 1;

}  // namespace

Mixer::Mixer(ProjectGraph& graph, Player& player, const Playhead& playhead, const LiveJob& job)
    : graph_(graph),
      player_(player),
      playhead_(playhead),
      written_(job.written),
      mode_(job.mode),
      isRecorded_(!job.recordFile.empty()),
      map_(job.written),
      knobs_(map_.parameters().size()) {
  std::size_t count = 0;
  for (const auto& instance : graph.instances()) {
    if (instance.channel > 0) continue;
    map_.load(instance.track, instance.slot, count++, instance.plugin->plugin().info().name);
    if (graph.canBlend(instance.track, instance.slot)) continue;
    const auto& insert = map_.insert(instance.track, instance.slot);
    for (const ParamId id : {insert.bypass, insert.mix})
      map_.fix(id, fmt::format("{} is a MIDI effect or has extra outputs, so it cannot be faded. Mute its track",
                               insert.name));
    if (const PluginSpec& spec = written_.tracks[instance.track].chain[instance.slot]; spec.bypass)
      withPlace([&] { return written_.placeOf(written_.tracks[instance.track], spec.place); },
                [&] { map_.requireMovable(insert.bypass); });
  }
  for (std::size_t track = 0; track < map_.channels().size(); ++track) attach(track);
  for (Knob& knob : knobs_) {
    if (mode_ != Mode::write || !knob.drive.curve || knob.drive.curve->points().empty()) continue;
    knob.drive.held = knob.drive.curve->writtenAt(0);
    apply(knob.drive, 0);
  }
  send();
}

void Mixer::attach(std::size_t track) {
  const auto& channel = map_.channels()[track];
  const Track& played = graph_.project().tracks[track];
  Fader& fader = graph_.faderOf(track);
  const auto drives = [&](ParamId id, ControlCurve& curve, std::string name) -> Knob& {
    recorded_[&curve] = {track, std::move(name), &curve};
    return knobs_[raw(id)] = {.drive = {&curve}};
  };
  drives(channel.gain, fader.gain, "gain");
  drives(channel.pan, *fader.pan, "pan");
  drives(channel.mute, fader.open, "mute");
  for (std::size_t i = 0; i < channel.sends.size(); ++i)
    drives(channel.sends[i], fader.sends[i], map_.keyOf(channel.sends[i]));
  for (std::size_t i = 0; i < channel.inserts.size(); ++i) {
    const auto& insert = channel.inserts[i];
    Knob& mix = drives(insert.mix, fader.blends[i].mix, fmt::format("mix:{}", i));
    Knob& bypass = drives(insert.bypass, fader.blends[i].feed, fmt::format("feed:{}", i));
    bypass.isOn = written_.tracks[track].chain[i].bypass;
    if (!bypass.isOn || !insert.plugin) continue;
    mix.drive = {mix.drive.curve, written_.tracks[track].chain[i].mix, 0, true};
    bypass.drive.isSilenced = true;
    apply(bypass.drive, 0);
  }
  if (graph_.canPan(track)) return;
  const Ring* audio = graph_.beforeFader(track);
  map_.fix(channel.pan,
           !audio || audio->width() > 2
               ? fmt::format("track {} is neither mono nor a pair, so it has no pan", quote(played.name))
               : fmt::format(R"(track {} is mono, and a pan would make it a pair. Give it a "pan" in the project)",
                             quote(played.name)));
}

Normalized Mixer::value(ParamId id) {
  const Knob& knob = knobs_[raw(id)];
  const KnobKind kind = map_.knob(id).kind;
  if (kind == KnobKind::solo || kind == KnobKind::bypass) return {knob.isOn ? 1.0 : 0.0};
  const double plain =
      knob.drive.held ? *knob.drive.held : knob.drive.curve->writtenAt(playhead_.positionAt(player_.heard()));
  return map_.fromPlain(id, kind == KnobKind::mute ? std::round(1 - plain) : plain);
}

bool Mixer::followsLane(ParamId id) const {
  const Drive& drive = knobs_[raw(id)].drive;
  return drive.curve && !drive.held && !drive.curve->points().empty();
}

bool Mixer::hasChanged() const {
  return std::ranges::any_of(knobs_, [](const Knob& knob) { return knob.hasMoved && knob.drive.curve; });
}

void Mixer::apply(Drive& drive, double seconds) {
  const auto wanted = drive.isSilenced ? 0.0 : drive.held;
  if (std::exchange(drive.sent, wanted) != wanted)
    player_.mixer().moves().add({drive.curve, wanted, graph_.project().timing.frames(seconds)});
}

void Mixer::send() { player_.mixer().moves().send(); }

void Mixer::set(ParamId id, Normalized value) {
  Knob& knob = knobs_[raw(id)];
  const KnobKind kind = map_.knob(id).kind;
  const double plain = map_.toPlain(id, value);
  knob.hasMoved = true;
  knob.movedAt = secondsNow();
  knob.isKept = knob.isKept || kind == KnobKind::mute;  // A switch is let go at once, which would undo it.
  if (kind == KnobKind::solo || kind == KnobKind::bypass) {
    knob.isOn = plain > 0;
    kind == KnobKind::solo ? applySolos() : bypass(id, false);
  } else {
    knob.drive.held = kind == KnobKind::mute ? 1 - plain : plain;
    apply(knob.drive);
  }
  send();
}

void Mixer::setAndHold(ParamId id, Normalized value, bool rings) {
  Knob& knob = knobs_[raw(id)];
  knob.isKept = true;
  if (!rings || map_.knob(id).kind != KnobKind::bypass || value.value < 0.5) return set(id, value);
  if (std::exchange(knob.isOn, true)) return;
  knob.hasMoved = true;
  bypass(id, true);
  send();
}

void Mixer::bypass(ParamId id, bool rings) {
  const auto& place = map_.knob(id);
  const auto instance = std::ranges::find_if(graph_.instances(), [&](const ProjectGraph::Instance& each) {
    return each.track == place.track && each.slot == place.index;
  });
  rings = rings && instance->node->hasInput();
  Knob& knob = knobs_[raw(id)];
  Drive& mix = knobs_[raw(map_.insert(place.track, place.index).mix)].drive;
  knob.drive.isSilenced = knob.isOn;
  mix.isSilenced = knob.isOn && !rings;
  knob.ringsUntil = rings ? secondsNow() + ringSeconds : 0;
  apply(knob.drive);
  apply(mix);
}

// A solo leaves those tracks on that it needs to be heard: all that feed it, and all that it feeds.
std::vector<bool> Mixer::heardUnderSolos() const {
  const auto& tracks = graph_.project().tracks;
  const Routing& routing = graph_.routing();
  const auto targetsOf = [&](std::size_t index) {
    std::vector<std::size_t> targets;
    const Track& track = tracks[index];
    if (track.isRouted && (index > 0 || !track.to.empty())) targets.push_back(routing.find(track.to));
    std::ranges::transform(track.sends, std::back_inserter(targets),
                           [&](const Send& send) { return routing.find(send.to); });
    for (const PluginSpec& spec : track.chain)
      std::ranges::transform(spec.buses, std::back_inserter(targets),
                             [&](const BusRoute& bus) { return routing.find(bus.track); });
    return targets;
  };
  std::vector<bool> heard(tracks.size());
  for (std::size_t i = 0; i < tracks.size(); ++i) heard[i] = knobs_[raw(map_.channels()[i].solo)].isOn;
  if (std::ranges::count(heard, true) == 0) return std::vector(tracks.size(), true);
  const auto order = routing.order();
  auto feeds = heard;
  for (auto track = order.rbegin(); track != order.rend(); ++track)
    feeds[*track] =
        feeds[*track] || std::ranges::any_of(targetsOf(*track), [&](std::size_t target) { return feeds[target]; });
  for (const std::size_t track : order) {
    for (const std::size_t target : targetsOf(track)) heard[target] = heard[target] || heard[track];
  }
  for (std::size_t i = 0; i < tracks.size(); ++i) heard[i] = heard[i] || feeds[i];
  heard[0] = true;
  return heard;
}

void Mixer::applySolos() {
  const auto heard = heardUnderSolos();
  for (std::size_t track = 0; track < heard.size(); ++track) {
    const auto& channel = map_.channels()[track];
    const auto silence = [&](ParamId id) {
      knobs_[raw(id)].drive.isSilenced = !heard[track];
      apply(knobs_[raw(id)].drive);
    };
    silence(channel.mute);
    for (std::size_t i = 0; i < channel.sends.size(); ++i) {
      if (graph_.project().tracks[track].sends[i].isPre) silence(channel.sends[i]);
    }
  }
}

void Mixer::letGo(Knob& knob) {
  knob.movedAt = 0;
  if (mode_ != Mode::touch || knob.isKept || !knob.drive.held || knob.drive.curve->points().empty()) return;
  knob.drive.held.reset();
  knob.shown = NAN;
  apply(knob.drive);
}

void Mixer::end(ParamId id) {
  knobs_[raw(id)].isTouched = false;
  letGo(knobs_[raw(id)]);
  send();
}

void Mixer::serve() {
  constexpr double stillness = 0.3, interval = 1.0 / 60;
  for (MixerInlet::Move move; player_.mixer().moves().receive(move);) {
    if (!isRecorded_) continue;
    const std::scoped_lock lock(mutex_);
    auto& ramps = recorded_.at(move.curve).ramps;
    if (!ramps.empty() && ramps.back().time == move.made.time) ramps.pop_back();
    ramps.push_back(move.made);
    ++version_;
  }
  const double now = secondsNow();
  if (now < nextFollow_) return;
  nextFollow_ = now + interval;
  for (const Parameter& parameter : map_.parameters()) {
    Knob& knob = knobs_[raw(parameter.id)];
    if (knob.movedAt > 0 && !knob.isTouched && now - knob.movedAt > stillness) letGo(knob);
    if (knob.ringsUntil > 0 && now >= knob.ringsUntil) {
      const auto& place = map_.knob(parameter.id);
      Drive& mix = knobs_[raw(map_.insert(place.track, place.index).mix)].drive;
      knob.ringsUntil = 0;
      mix.isSilenced = true;
      apply(mix, ringFadeSeconds);
    }
    if (!followsLane(parameter.id)) continue;
    if (const double shown = value(parameter.id).value; std::exchange(knob.shown, shown) != shown)
      valueChanged(parameter.id);
  }
  send();
}

void Mixer::show(double seconds, surface::RecordingView& view) {
  const Timing& timing = graph_.project().timing;
  const std::scoped_lock lock(mutex_);
  for (const Parameter& parameter : map_.parameters()) {
    const Knob& knob = knobs_[raw(parameter.id)];
    if (!knob.hasMoved || !knob.drive.curve) continue;
    const auto& ramps = recorded_.at(knob.drive.curve).ramps;
    auto ramp =
        std::ranges::lower_bound(ramps, player_.clock() - timing.frames(seconds), {}, &ControlCurve::Ramp::time);
    auto& points =
        view.lanes.emplace_back(surface::RecordingView::Lane{{surface::Address::mixer, parameter.id}}).points;
    const auto add = [&](Frames time, double plain) {
      points.push_back({static_cast<double>(time) / timing.rate,
                        map_.fromPlain(parameter.id, parameter.steps > 0 ? 1 - plain : plain)});
    };
    for (ramp -= ramp != ramps.begin(); ramp != ramps.end(); ++ramp) {
      add(ramp->time, ramp->from);
      add(ramp->time, ramp->to);
    }
  }
}

std::vector<Mixer::Curve> Mixer::recorded() const {
  const std::scoped_lock lock(mutex_);
  std::vector<Curve> curves;
  for (const auto& [played, curve] : recorded_) {
    if (!curve.ramps.empty() || !played->points().empty()) curves.push_back(curve);
  }
  std::ranges::sort(curves, {}, &Curve::name);
  return curves;
}

}  // namespace trimpot::live
