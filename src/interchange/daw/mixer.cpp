// From a DAW's mixer to trimpot's tracks.
#include <algorithm>
#include <set>
#include <unordered_map>

#include "base/quantity.h"
#include "base/text.h"
#include "interchange/daw/feedback.h"
#include "interchange/daw/signal_checks.h"
#include "interchange/daw/solo.h"
#include "interchange/daw/song.h"

namespace trimpot::daw {
namespace {

std::string gainText(double gain) { return formatNumber(gain) + 'x'; }
std::string panText(double pan) { return formatNumber(std::clamp(pan, -1.0, 1.0)); }
std::string muteText(double open) { return open < 0.5 ? "on" : "off"; }

// Gives the starting value, and the track a lane if it moves.
double addControl(Track& track, std::string name, const Polyline& line, std::string (*textOf)(double)) {
  if (!line.isConstant()) track.lanes.push_back({.parameter = std::move(name), .points = line.points(textOf)});
  return line.at(0);
}

void sortMidi(Channel& channel) {
  const auto rank = [](const MidiMessage& each) { return each.isNoteOff() ? 0 : each.isNoteOn() ? 2 : 1; };
  std::ranges::stable_sort(channel.midi, {},
                           [&](const MidiMessage& each) { return std::pair(each.seconds, rank(each)); });
  if (channel.expressions.empty()) return;
  std::unordered_map<std::uint32_t, std::int32_t> places;
  for (const MidiMessage& message : channel.midi) {
    if (message.isNoteOn()) places.emplace(message.pair, static_cast<std::int32_t>(places.size()));
  }
  for (WrittenLane& lane : channel.expressions) lane.voice.note = places.at(lane.voice.note);
}

class MixerBuilder {
 public:
  explicit MixerBuilder(Song& song) : song_(song), inputs_(song.channels.size()) {}

  Import build() {
    const std::size_t count = song_.channels.size();
    for (std::size_t i = 0; i < count; ++i)
      addTrack(song_.channels[i].name.empty() ? fmt::format("Track {}", i) : song_.channels[i].name, i);
    for (std::size_t i = 0; i < count; ++i) addSources(i);
    for (std::size_t i = 0; i < count; ++i) addFader(i);
    for (std::size_t i = 0; i < count; ++i) addChain(i);
    song_.project.tracks.assign(std::move_iterator(tracks_.begin()), std::move_iterator(tracks_.end()));
    return {std::move(song_.project), std::move(song_.application), std::move(facts_), std::move(song_.obstacles),
            std::move(song_.remarks)};
  }

 private:
  std::size_t addTrack(const std::string& wanted, std::size_t owner) {
    constexpr std::size_t longest = 200;
    const std::string base(trim(printable(validUtf8(wanted.substr(0, longest)))));
    std::string name = base.empty() ? "Track" : base;
    for (int& uses = names_[fold(name)]; uses++ > 0;) {
      name = fmt::format("{} {}", base.empty() ? "Track" : base, uses);
      if (names_.try_emplace(fold(name), 1).second) break;
    }
    facts_.push_back({.isAdded = owner != tracks_.size()});
    tracks_.push_back({.name = name, .place = song_.channels[owner].place});
    return tracks_.size() - 1;
  }

  std::string targetName(std::size_t channel) const { return tracks_[inputs_[channel]].name; }

  // What happens before the chain happens on a track of its own.
  void addSources(std::size_t index) {
    Channel& channel = song_.channels[index];
    const bool isTapped =
        channel.hasActiveDevice() && std::ranges::count(channel.sends, Route::Tap::preChain, &Route::tap) > 0;
    inputs_[index] = index;
    if (isTapped || !channel.inputGain.is(1)) {
      Track& input = tracks_[inputs_[index] = addTrack(tracks_[index].name + " input", index)];
      input.to = tracks_[index].name;
      input.gain = addControl(input, "gain", channel.inputGain, gainText);
    }
    tracks_[inputs_[index]].clips = std::move(channel.clips);
    sortMidi(channel);
    tracks_[index].midi.messages = std::move(channel.midi);
    for (const std::size_t source : channel.midiFrom) tracks_[index].midiFrom.push_back(tracks_[source].name);
    facts_[index].contents = channel.contents;
  }

  void addFader(std::size_t index) {
    const Channel& channel = song_.channels[index];
    Track& track = tracks_[index];
    track.gain = addControl(track, "gain", channel.gain, gainText);
    track.pan = std::clamp(addControl(track, "pan", channel.pan, panText), -1.0, 1.0);
    track.mute = addControl(track, "mute", channel.open, muteText) < 0.5;
    track.matrix = channel.matrix;
    track.isRouted = index == 0 || channel.to;
    if (index > 0 && channel.to && inputs_[*channel.to] > 0) track.to = targetName(*channel.to);
    for (const Route& route : channel.sends) addSend(index, route);
  }

  // A sidechain hears a track before its fader, so the sends to one meet on a track that goes nowhere else.
  std::string sidechainOf(std::size_t channel) {
    const auto [found, isNew] = sidechains_.try_emplace(channel, tracks_.size());
    if (isNew) tracks_[addTrack(tracks_[channel].name + " sidechain", channel)].isRouted = false;
    return tracks_[found->second].name;
  }

  // The track that takes a pair of a device's outputs.
  std::size_t trackOf(std::size_t channel, Route::Pair pair) {
    const auto [found, isNew] = pairs_.try_emplace({channel, pair}, tracks_.size());
    if (!isNew) return found->second;
    Track& track = tracks_[addTrack(fmt::format("{} output {}", tracks_[channel].name, pair.firstPin + 1), channel)];
    track.isRouted = false;
    song_.channels[channel].devices[pair.slot].spec.buses.push_back(
        {.bus = std::to_string(pair.firstPin), .track = track.name});
    return found->second;
  }

  void addSend(std::size_t index, const Route& route) {
    const Channel& channel = song_.channels[index];
    const bool isPost = route.tap == Route::Tap::postFader;
    Polyline gain =
        isPost && !route.pair ? route.gain : route.gain * channel.open;  // A DAW's mute silences every send.
    if (isPost && route.pair) gain = gain * channel.gain;
    if (gain.is(0)) return;
    Track& source = tracks_[route.pair                          ? trackOf(index, *route.pair)
                            : route.tap == Route::Tap::preChain ? inputs_[index]
                                                                : index];
    std::string target = route.feedsSidechain ? sidechainOf(route.to) : targetName(route.to);
    // A send has no pan, and a track has one send to each other.
    if (!route.pan.is(0) || !route.matrix.empty() || std::ranges::count(source.sends, target, &Send::to) > 0) {
      Track& way = tracks_[addTrack(source.name + " to " + target, index)];
      way.to = std::exchange(target, way.name);
      way.matrix = route.matrix;
      way.pan = std::clamp(addControl(way, "pan", route.pan, panText), -1.0, 1.0);
    }
    const bool isPre = !isPost && &source == &tracks_[index];
    source.sends.push_back({target, addControl(source, "send:" + target, gain, gainText), isPre});
  }

  void addChain(std::size_t index) {
    Channel& channel = song_.channels[index];
    auto& devices = channel.devices;
    auto player = std::ranges::find_if(devices, [](const Device& each) { return each.isOn && each.isInstrument; });
    if (player == devices.end()) player = std::ranges::find_if(devices, &Device::isOn);
    if (player != devices.end()) std::ranges::move(channel.expressions, std::back_inserter(player->spec.lanes));
    const auto sidechain = sidechains_.find(index);
    for (Device& device : devices) {
      if (sidechain != sidechains_.end() && device.sidechain != Device::Sidechain::no)
        device.spec.sidechain = tracks_[sidechain->second].name;
      facts_[index].plugins.push_back({.name = device.name,
                                       .isOn = device.isOn,
                                       .isInstrument = device.isInstrument,
                                       .mayLackSidechain = device.sidechain == Device::Sidechain::unknown,
                                       .countsChannels = !device.spec.buses.empty()});
      tracks_[index].chain.push_back(std::move(device.spec));
    }
  }

  Song& song_;
  std::deque<Track> tracks_;
  std::vector<Import::TrackFacts> facts_;
  std::vector<std::size_t> inputs_;  // The track that takes each channel's clips and all that is sent to it.
  std::map<std::size_t, std::size_t> sidechains_;
  std::map<std::pair<std::size_t, Route::Pair>, std::size_t> pairs_;
  std::map<std::string, int> names_;
};

}  // namespace

Import importOf(Song song) {
  cutFeedback(song);
  applySolos(song);
  checkSignals(song);
  return MixerBuilder(song).build();
}

}  // namespace trimpot::daw
