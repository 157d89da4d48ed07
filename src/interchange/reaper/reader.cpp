// A REAPER project's tempo, tracks and routing.
#include "interchange/reaper/reader.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/text.h"
#include "interchange/reaper/context.h"
#include "io/input_file.h"

namespace trimpot::reaper {
namespace {

using daw::Channel;
using daw::Route;

constexpr EnvelopeScale gainScale{EnvelopeScale::Kind::gain, 0, 2}, panScale{EnvelopeScale::Kind::pan, -1, 1},
    muteScale{EnvelopeScale::Kind::toggle};

struct PanRule {
  int mode = 3;
  double law = 1;
  int flags = 0;
};

class SongReader {
 public:
  SongReader(const Line& project, const std::string& file)
      : project_(project), context_{daw::Song(file), project["ITEMMIX"].whole(0, 1)}, song_(context_.song) {}

  Import read() {
    song_.application = "REAPER " + printable(validUtf8(project_.text(1)));
    at(project_, [&] {
      readTempo();
      findPools(project_);
      panRule_ = {project_["PANMODE"].whole(0, 3), project_["PANLAW"].value(0, 1), project_["PANLAWFLAGS"].whole(0)};
      readMaster();
    });
    for (const Line& line : project_.lines) {
      if (line.key == "TRACK" && line.isChunk) at(line, [&] { readTrack(line); });
    }
    for (std::size_t i = 1; i < tracks_.size(); ++i) at(*tracks_[i], [&] { readReceives(i); });
    at(project_, [&] {
      for (std::size_t i = tracks_.size(); i-- > 1;) {
        if (const auto to = song_.channels[i].to; to && song_.channels[*to].hasInstrument()) sendMidi(i, *to, 0);
      }
    });
    findLayeredInstruments();
    return importOf(std::move(song_));
  }

 private:
  void at(const Line& line, const std::function<void()>& work) const {
    withPlace([&] { return context_.placeOf(line); }, work);
  }
  void lacks(std::size_t channel, const Line& line, std::string what, const char* instead = "") {
    song_.lacksEffect(channel, context_.placeOf(line), std::move(what), instead);
  }

  void findPools(const Line& chunk) {
    for (const Line& line : chunk.lines) {
      if (line.key == "POOLEDENV") context_.pooledEnvelopes.try_emplace(line["ID"].whole(0), &line);
      if (line.key == "SOURCE" && line["POOLEDEVTS"] && (line["E"] || line["e"]))
        context_.pooledMidi.try_emplace(line["POOLEDEVTS"].text(0), &line);
      findPools(line);
    }
  }

  // Tempo markers count whether or not their envelope is active.
  void readTempo() {
    Project& project = song_.project;
    const Line& base = project_["TEMPO"];
    project.tempo.push_back({{}, base.value(0, 120)});
    project.signatures.push_back({{}, base.whole(1, 4), base.whole(2, 4)});
    bool ramps = false;
    for (const Line& point : project_["TEMPOENVEX"].lines) {
      if (point.key != "PT") continue;
      const Time time{std::max(daw::checkedTime(point.value(0)), 0.0)};
      if (time.amount == 0) project.tempo.clear();
      project.tempo.push_back({time, point.value(1), std::exchange(ramps, point.whole(2) == 0)});
      const int signature = point.whole(3);
      if (signature > 0 && time.amount == 0) project.signatures.clear();
      if (signature > 0) project.signatures.push_back({time, signature & 0xffff, signature >> 16});
    }
    if (const Line& rate = project_["SAMPLERATE"]; rate.whole(1) != 0) {
      project.timing.rate = rate.whole(0);
      project.fixesRate = true;
    }
    song_.fixTempo();
  }

  void readMaster() {
    const Line& volume = project_["MASTER_VOLUME"];
    const int state = project_["MASTERMUTESOLO"].whole(0);
    readChain(context_, 0, project_["MASTERFXLIST"], project_["MASTER_FX"].whole(0, 1) != 0);
    song_.channels[0].open = Polyline((state & 1) != 0 ? 0 : 1);
    readFader(0, project_, "MASTER", volume,
              {project_["MASTER_PANMODE"].whole(0, panRule_.mode), volume.value(2, -1) > 0 ? volume.value(2) : 1,
               project_["MASTER_PANLAWFLAGS"].whole(0, panRule_.flags)});
    if ((state & 4) != 0) lacks(0, project_["MASTERMUTESOLO"], "the mono switch");
    if (project_["MASTER_WIDTH"].value(0, 1) != 1) lacks(0, project_["MASTER_WIDTH"], "a stereo width");
    if (project_["PLAYRATE"].value(0, 1) != 1) lacks(0, project_["PLAYRATE"], "the project's play rate");
    if (project_["GLOBAL_AUTO"].whole(0) > 4) lacks(0, project_["GLOBAL_AUTO"], "the override of all automation");
  }

  void readTrack(const Line& track) {
    const std::size_t index = song_.addChannel(std::string(track["NAME"].text(0)), context_.placeOf(track));
    tracks_.push_back(&track);
    Channel& channel = song_.channels[index];
    channel.to = folders_.empty() ? 0 : folders_.back();
    if (track["MAINSEND"].whole(0, 1) == 0) channel.to.reset();
    if (channel.to && track["MAINSEND"].whole(1) != 0) {
      song_.add({.track = *channel.to,
                 .input = index,
                 .place = channel.place,
                 .what = "a track that feeds channels above 2"});
      channel.to.reset();
    }
    const int depth = track["ISBUS"].whole(1);
    if (depth > 0) folders_.push_back(index);
    if (depth < 0) folders_.resize(folders_.size() - std::min<std::size_t>(folders_.size(), -depth));

    const Line &state = track["MUTESOLO"], &volume = track["VOLPAN"];
    channel.open = Polyline(state.whole(0) != 0 ? 0 : 1);
    channel.isSolo = state.whole(1) != 0;
    channel.isSoloSafe = state.whole(2) != 0;
    readItems(context_, index, track);
    readChain(context_, index, track["FXCHAIN"], track["FX"].whole(0, 1) != 0);
    const int mode = track["PANMODE"].whole(0, -1);
    readFader(index, track, "", volume,
              {mode < 0 ? panRule_.mode : mode, volume.value(2, -1) < 0 ? panRule_.law : volume.value(2),
               track["PANLAWFLAGS"].whole(0, panRule_.flags)});
    if (track["IPHASE"].whole(0) != 0) channel.gain = channel.gain * Polyline(-1);

    if (track["WIDTH"].value(0, 1) != 1) lacks(index, track["WIDTH"], "a stereo width");
    if (const Line& shift = track["PLAYOFFS"]; shift.value(0) != 0 && (shift.whole(1) & 1) == 0)
      lacks(index, shift, "a playback offset");
    constexpr std::size_t leadsVca = 20;
    if (track["GROUP_FLAGS"].value(leadsVca) != 0 && !(channel.gain.is(1) && channel.pan.is(0) && channel.open.is(1)))
      lacks(0, track, fmt::format("the VCA {}", quote(validUtf8(channel.name))));
  }

  void readFader(std::size_t index, const Line& owner, std::string_view prefix, const Line& volume,
                 const PanRule& rule) {
    Channel& channel = song_.channels[index];
    channel.gain = Polyline(volume.value(0, 1));
    channel.pan = Polyline(volume.value(1));
    for (const Line& line : owner.lines) {
      if (!line.key.starts_with(prefix) || line.key.starts_with("AUX") || line.key.starts_with("HW") ||
          !isActiveEnvelope(line))
        continue;
      const auto name = line.key.substr(prefix.size());
      const auto lane = [&](EnvelopeScale scale) { return *readEnvelope(context_, index, line, scale); };
      if (name == "VOLENV2" || name == "VOLENV3") {
        channel.gain = channel.gain * lane(gainScale);
      } else if (name == "VOLENV") {
        channel.inputGain = lane(gainScale);
      } else if (name == "PANENV2") {
        channel.pan = withPanLane(index, line, channel.pan, lane(panScale));
      } else if (name == "MUTEENV") {
        channel.open = channel.open * lane(muteScale);
      } else if (!lane(panScale).is(name == "PANENV" ? 0 : 1)) {
        lacks(index, line, fmt::format("the envelope {}", quote(validUtf8(line.key))));
      }
    }
    constexpr int dualPan = 6;
    if (rule.mode == dualPan && (volume.value(3, -1) != -1 || volume.value(4, 1) != 1))
      lacks(index, volume, "a dual pan");
    applyPanRule(index, volume, rule, channel.gain, channel.pan);
  }

  // An envelope's pan is positive to the left.
  Polyline withPanLane(std::size_t channel, const Line& envelope, const Polyline& knob, const Polyline& lane) {
    if (knob.is(0)) return lane * Polyline(-1);
    lacks(channel, envelope, "a pan envelope on a pan that is off centre", "the two are added");
    return knob.combined(lane, [](double set, double moved) { return std::clamp(set - moved, -1.0, 1.0); });
  }

  // Any pair of gains is a gain and a balance.
  void applyPanRule(std::size_t channel, const Line& line, const PanRule& rule, Polyline& gain, Polyline& pan) {
    const auto isLaw = [&](double law) { return std::abs(rule.law - law) < 0.002; };
    const bool keepsPower = isLaw(0.707),
               isStraight = rule.flags == 3 || (pan.isConstant() && std::abs(pan.front()) == 1);
    if (!isLaw(1) && !keepsPower && !isLaw(0.5))
      return lacks(channel, line, fmt::format("a pan law of {:.3g}", rule.law), "a balance takes its place");
    if (!pan.is(0) && (rule.mode != 3 || (isLaw(1) && !isStraight)))
      lacks(channel, line, rule.mode != 3 ? "a pan that is no stereo balance" : "a pan with the older sine taper",
            "a linear balance takes its place");
    if (isLaw(1)) return;
    const auto side = [&](double position) {
      return keepsPower ? std::sin((1 + position) * std::numbers::pi / 4) : (1 + position) / 2;
    };
    const auto distance = [](double position) { return std::min(std::abs(position), 1.0); };
    gain = gain.combined(pan, [&](double level, double position) { return level * side(distance(position)); });
    pan = pan.combined(Polyline(), [&](double position, double) {
      return std::copysign(1 - side(-distance(position)) / side(distance(position)), position);
    });
  }

  void readReceives(std::size_t index) {
    const auto& lines = tracks_[index]->lines;
    for (auto line = lines.begin(); line != lines.end(); ++line) {
      if (line->key != "AUXRECV") continue;
      const auto isOther = [](const Line& each) { return !each.isChunk || !each.key.starts_with("AUX"); };
      readReceive(index, *line, {line + 1, std::find_if(line + 1, lines.end(), isOther)});
    }
  }

  void readReceive(std::size_t index, const Line& receive, std::span<const Line> envelopes) {
    constexpr int noMidi = 31;
    const std::size_t source = static_cast<std::size_t>(receive.whole(0)) + 1;
    if (source == 0 || source >= tracks_.size())
      return song_.lacksSource(index, context_.placeOf(receive), "a receive from a track that does not exist");
    const int mode = receive.whole(1), from = receive.whole(7), to = receive.whole(8), midi = receive.whole(10);
    Route route{.to = index,
                .tap = mode == 0   ? Route::Tap::postFader
                       : mode == 1 ? Route::Tap::preChain
                                   : Route::Tap::preFader,
                .gain = Polyline(receive.value(2, 1) * (receive.whole(6) != 0 ? -1 : 1)),
                .pan = Polyline(receive.value(3)),
                .feedsSidechain = to == 2};
    for (const Line& line : envelopes) {
      const bool isPan = line.key == "AUXPANENV";
      const auto lane = readEnvelope(context_, index, line,
                                     isPan                      ? panScale
                                     : line.key == "AUXMUTEENV" ? muteScale
                                                                : gainScale);
      if (lane && isPan) route.pan = withPanLane(index, line, route.pan, *lane);
      if (lane && !isPan) route.gain = route.gain * *lane;
    }
    if (receive.whole(4) != 0) return;
    if (midi >= 0 && (midi & noMidi) != noMidi && (from < 0 || song_.channels[index].hasInstrument()))
      sendMidi(source, index, midi);
    if (from < 0 || route.gain.is(0) || song_.channels[source].open.is(0)) return;
    if (from != 0 || (to != 0 && to != 2) || receive.whole(5) != 0) {
      return song_.add({.track = index,
                        .input = source,
                        .place = context_.placeOf(receive),
                        .what = fmt::format("a receive from {} in mono or on other channels than 1 and 2",
                                            quote(validUtf8(song_.channels[source].name)))});
    }
    if (const auto parent = song_.channels[index].to;
        route.feedsSidechain && parent && *parent > 0 && (*tracks_[*parent])["NCHAN"].whole(0) > 2)
      lacks(index, receive, "a sidechain that goes on to the folder", "it ends at this track");
    if (!route.pan.is(0)) applyPanRule(index, receive, panRule_, route.gain, route.pan);
    song_.channels[source].sends.push_back(std::move(route));
  }

  // `channels` has the one that is taken in its low five bits, and the one that it becomes in the next; 0 is any.
  void sendMidi(std::size_t from, std::size_t to, int channels) {
    const Channel& source = song_.channels[from];
    if (from == to || source.midi.empty() || source.open.is(0)) return;
    if (source.hasActiveDevice() || !source.open.is(1))
      lacks(to, *tracks_[from], "MIDI that comes through another track's plugins or mute",
            "it comes from that track's items");
    const int taken = channels & 31, given = channels >> 5 & 31;
    song_.countSteps(source.midi.size());
    for (MidiMessage message : source.midi) {
      const bool hasChannel = message.kind() != MidiMessage::system;
      if (hasChannel && taken > 0 && message.channel() != taken - 1) continue;
      if (hasChannel && given > 0) message.bytes[0] = static_cast<std::uint8_t>(message.kind() | ((given - 1) & 15));
      song_.addMessage(to, std::move(message));
    }
    // Solos and mutes follow the audio's ways, so the MIDI's source must count as one of them.
    if (source.isSolo) song_.channels[to].isSoloSafe = true;
  }

  // REAPER adds an instrument's sound to what comes in, where trimpot's chain would lose that.
  void findLayeredInstruments() {
    std::vector<bool> isFed(song_.channels.size());
    for (std::size_t i = 1; i < song_.channels.size(); ++i) {
      const Channel& channel = song_.channels[i];
      if (channel.clips.empty() && !channel.hasInstrument()) continue;
      if (channel.to) isFed[*channel.to] = true;
      for (const Route& send : channel.sends) isFed[send.to] = isFed[send.to] || !send.feedsSidechain;
    }
    for (std::size_t i = 0; i < song_.channels.size(); ++i) {
      const Channel& channel = song_.channels[i];
      bool hasAudio = isFed[i] || !channel.clips.empty();
      for (std::size_t slot = 0; slot < channel.devices.size(); ++slot) {
        const daw::Device& device = channel.devices[slot];
        if (device.isInstrument && !device.spec.bypass && std::exchange(hasAudio, true))
          song_.lacksInDevice(i, slot, fmt::format("the audio that passes the instrument {}", quote(device.name)));
      }
    }
  }

  const Line& project_;
  Context context_;
  daw::Song& song_;
  PanRule panRule_;
  std::vector<const Line*> tracks_{&project_};
  std::vector<std::size_t> folders_;
};

}  // namespace

Import parseProject(std::string_view bytes, const std::string& file) {
  const Line project = parseChunks(bytes, file);
  return SongReader(project, file).read();
}

}  // namespace trimpot::reaper
