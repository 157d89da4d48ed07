// A REAPER project's tempo, tracks and routing.
#include "interchange/reaper/reader.h"

#include <algorithm>

#include "base/quantity.h"
#include "base/text.h"
#include "interchange/reaper/context.h"
#include "io/input_file.h"

namespace trimpot::reaper {
namespace {

using daw::Channel;

class SongReader {
 public:
  SongReader(const Line& project, const std::string& file)
      : project_(project), context_{daw::Song(file), project["ITEMMIX"].whole(0, 1)}, song_(context_.song) {}

  void noteVersions(std::size_t count) {
    song_.remark(Code::severalVersions, context_.placeOf(project_),
                 fmt::format("the file holds {} versions of the project, and this one, the newest, is used", count));
  }

  Import read() {
    song_.application = "REAPER " + printable(validUtf8(project_.text(1)));
    at(project_, [&] {
      context_.tracks = {&project_};
      context_.envelopeOptions = project_["POOLEDENVATTACH"].whole(0);
      readTempo();
      findPools(project_);
      panRule_ = {project_["PANMODE"].whole(0, 3), project_["PANLAW"].value(0, 1), project_["PANLAWFLAGS"].whole(0)};
      readMaster();
    });
    for (const Line& line : project_.lines) {
      if (line.key == "TRACK" && line.isChunk) at(line, [&] { readTrack(line); });
    }
    for (std::size_t i = 1; i < tracks_.size(); ++i) at(*tracks_[i], [&] { readReceives(context_, i, isMuted_); });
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
    constexpr int monoSwitch = 4, monoSides = 24;
    Channel& master = song_.channels[0];
    if ((state & monoSwitch) != 0 && ((state & monoSides) != 0 || !master.pan.is(0) || !master.matrix.empty())) {
      lacks(0, project_["MASTERMUTESOLO"], "the mono switch");
    } else if ((state & monoSwitch) != 0) {
      master.matrix = {{0.5, 0.5}, {0.5, 0.5}};
    }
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
        channel.pan = withPanLane(context_, index, line, channel.pan, lane(panScale));
      } else if (name == "MUTEENV") {
        channel.open = channel.open * lane(muteScale);
      } else if (!lane(panScale).is(name == "PANENV" ? 0 : 1)) {
        lacks(index, line, fmt::format("the envelope {}", quote(validUtf8(line.key))));
      }
    }
    applyTrackPan(context_, index, volume, rule, owner[index == 0 ? "MASTER_WIDTH" : "WIDTH"].value(0, 1));
  }

  const Line& project_;
  Context context_;
  daw::Song& song_;
  PanRule& panRule_ = context_.panRule;
  std::vector<const Line*>& tracks_ = context_.tracks;
  std::vector<std::size_t> folders_;
  std::vector<bool> isMuted_{false};  // By its own switch, or by a folder's.
};

}  // namespace

Import parseProject(std::string_view bytes, const std::string& file) {
  if (!withoutHeader(bytes).starts_with("<REAPER_PROJECT"))
    fail("{}: this is no REAPER project, which starts with <REAPER_PROJECT. Save it from REAPER as .rpp", file);
  // A backup may hold many versions, each with the time at which it was saved.
  const auto versions = parseLines(bytes, file).lines;
  const auto savedAt = [&](const Line& version) {
    return versions.size() > 1 ? parseNumber(version.text(2)).value_or(0) : 0;
  };
  SongReader reader(*std::ranges::max_element(versions.rbegin(), versions.rend(), {}, savedAt), file);
  if (versions.size() > 1) reader.noteVersions(versions.size());
  return reader.read();
}

Import parseChain(std::string_view bytes, const std::string& file) {
  const Line lines = parseLines(bytes, file);
  Context context{daw::Song(file)};
  context.song.application = "REAPER";
  withPlace([&] { return file; },
            [&] {
              readChain(context, 0, lines["FXCHAIN"] ? lines["FXCHAIN"] : lines, true);
              if (context.song.channels[0].devices.empty())
                fail("this is no chain of REAPER's, or an empty one. Save it again with its plugins");
            });
  return importOf(std::move(context.song));
}

}  // namespace trimpot::reaper
