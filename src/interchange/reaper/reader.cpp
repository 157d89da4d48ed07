// A REAPER project's tempo, tracks and routing.
#include "interchange/reaper/reader.h"

#include <algorithm>

#include "base/text.h"
#include "interchange/reaper/context.h"
#include "io/input_file.h"

namespace trimpot::reaper {
namespace {

using daw::Channel;
using daw::Route;

constexpr EnvelopeScale gainScale{EnvelopeScale::Kind::gain, 0, 2}, panScale{EnvelopeScale::Kind::pan, -1, 1},
    muteScale{EnvelopeScale::Kind::toggle};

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
    at(project_, [&] { routeMidi(context_); });
    // Beside a solo, a track that defeats it counts as soloed.
    const bool hasSolo = std::ranges::any_of(song_.channels, &Channel::isSolo);
    for (std::size_t i = 1; i < tracks_.size() && hasSolo; ++i)
      song_.channels[i].isSolo = song_.channels[i].isSolo || (*tracks_[i])["MUTESOLO"].whole(2) != 0;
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
    if (channel.to) context_.midiRoutes.push_back({index, *channel.to, &track});
    isMuted_.push_back(track["MUTESOLO"].whole(0) != 0 || (!folders_.empty() && isMuted_[folders_.back()]));
    const int depth = track["ISBUS"].whole(1);
    if (depth > 0) folders_.push_back(index);
    if (depth < 0) folders_.resize(folders_.size() - std::min<std::size_t>(folders_.size(), -depth));

    const Line &state = track["MUTESOLO"], &volume = track["VOLPAN"];
    channel.open = Polyline(state.whole(0) != 0 ? 0 : 1);
    channel.isSolo = state.whole(1) != 0;
    channel.soloCutsSends = (state.whole(1) & 3) == 1;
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
    const auto leads = [](const Line& line) {
      return line.key.starts_with("GROUP_FLAGS") && line.value(leadsVca) != 0;
    };
    if (std::ranges::any_of(track.lines, leads) && !(channel.gain.is(1) && channel.pan.is(0) && channel.open.is(1)))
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
    applyPanRule(context_, index, volume, rule, channel.gain, channel.pan);
  }

  // An envelope's pan is positive to the left.
  Polyline withPanLane(std::size_t channel, const Line& envelope, const Polyline& knob, const Polyline& lane) {
    if (knob.is(0)) return lane * Polyline(-1);
    lacks(channel, envelope, "a pan envelope on a pan that is off centre", "the two are added");
    return knob.combined(lane, [](double set, double moved) { return std::clamp(set - moved, -1.0, 1.0); });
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
    if (receive.whole(4) != 0 || isMuted_[source]) return;  // A muted folder silences the sends of its tracks too.
    if (midi >= 0 && (midi & noMidi) != noMidi)
      context_.midiRoutes.push_back({source, index, &receive, midi, true, from >= 0, mode == 1});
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
    const PanRule rule{.law = receive.value(9, -1) > 0 ? receive.value(9) : panRule_.law, .flags = panRule_.flags};
    applyPanRule(context_, index, receive, rule, route.gain, route.pan);
    song_.channels[source].sends.push_back(std::move(route));
  }

  const Line& project_;
  Context context_;
  daw::Song& song_;
  PanRule panRule_;
  std::vector<const Line*> tracks_{&project_};
  std::vector<std::size_t> folders_;
  std::vector<bool> isMuted_{false};  // By its own switch, or by a folder's.
};

}  // namespace

Import parseProject(std::string_view bytes, const std::string& file) {
  const Line project = parseChunks(bytes, file);
  return SongReader(project, file).read();
}

}  // namespace trimpot::reaper
