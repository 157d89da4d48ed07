// A track's receives: their levels, and the channels that they join.
#include <algorithm>

#include "base/text.h"
#include "interchange/reaper/context.h"
#include "io/input_file.h"

namespace trimpot::reaper {
namespace {

using daw::Route;

// Ten bits hold the first channel. Those above are 0 for a pair, 1 for mono, and otherwise the number of pairs.
struct ChannelRange {
  explicit ChannelRange(int field)
      : first(field & 1023), width(field >> 10 == 1 ? 1 : std::max(2 * (field >> 10), 2)) {}
  int pair() const { return first / 2; }
  bool liesInPair() const { return width == 1 || (width == 2 && first % 2 == 0); }

  int first, width;
};

class ReceiveReader {
 public:
  ReceiveReader(Context& context, std::size_t channel, const Line& receive)
      : context_(context),
        song_(context.song),
        channel_(channel),
        source_(static_cast<std::size_t>(receive.whole(0)) + 1),
        receive_(receive) {}

  void read(std::span<const Line> envelopes, const std::vector<bool>& isMuted) {
    constexpr int noMidi = 31;
    if (source_ == 0 || source_ >= context_.tracks.size())
      return song_.lacksSource(channel_, context_.placeOf(receive_), "a receive from a track that does not exist");
    const int mode = receive_.whole(1), midi = receive_.whole(10);
    const bool hasAudio = receive_.whole(7) >= 0;
    route_ = {.to = channel_,
              .tap = mode == 0   ? Route::Tap::postFader
                     : mode == 1 ? Route::Tap::preChain
                                 : Route::Tap::preFader,
              .gain = Polyline(receive_.value(2, 1) * (receive_.whole(6) != 0 ? -1 : 1)),
              .pan = Polyline(receive_.value(3))};
    for (const Line& line : envelopes) {
      const bool isPan = line.key == "AUXPANENV";
      const auto lane = readEnvelope(context_, channel_, line,
                                     isPan                      ? panScale
                                     : line.key == "AUXMUTEENV" ? muteScale
                                                                : gainScale);
      if (lane && isPan) route_.pan = withPanLane(context_, channel_, line, route_.pan, *lane);
      if (lane && !isPan) route_.gain = route_.gain * *lane;
    }
    if (receive_.whole(4) != 0 || isMuted[source_]) return;  // A muted folder silences the sends of its tracks too.
    if (midi >= 0 && (midi & noMidi) != noMidi)
      context_.midiRoutes.push_back({source_, channel_, &receive_, midi, true, hasAudio, mode == 1});
    if (hasAudio && !route_.gain.is(0) && !source().open.is(0)) addAudio();
  }

 private:
  daw::Channel& source() const { return song_.channels[source_]; }
  int widthOf(std::size_t channel) const { return (*context_.tracks[channel])["NCHAN"].whole(0, 2); }

  void lacks(const char* what) const {
    song_.add({.track = channel_,
               .input = source_,
               .place = context_.placeOf(receive_),
               .what = fmt::format("a receive from {} {}", quote(validUtf8(source().name)), what)});
  }

  void addAudio() {
    ChannelRange from(receive_.whole(7));
    const ChannelRange to(std::max(receive_.whole(8), 0));
    if (from.first >= widthOf(source_)) return;
    if (from.width > 2) from.width = std::min(from.width, std::max(widthOf(source_) - from.first, 2));
    if (!from.liesInPair() || !to.liesInPair() || to.pair() > 1)
      return lacks("that is wider than stereo, or ends above channel 4");
    if (to.width == 1 && !route_.pan.is(0)) return lacks("that is panned into one channel");
    route_.feedsSidechain = to.pair() == 1;
    if (const auto parent = song_.channels[channel_].to;
        route_.feedsSidechain && parent && *parent > 0 && widthOf(*parent) > 2)
      song_.lacksEffect(channel_, context_.placeOf(receive_), "a sidechain that goes on to the folder",
                        "it ends at this track");
    const PanRule rule{.law = receive_.value(9, -1) > 0 ? receive_.value(9) : context_.panRule.law,
                       .flags = context_.panRule.flags};
    applyPanRule(context_, channel_, receive_, rule, route_.gain, route_.pan);

    if (from.width == 1 || to.width == 1 || receive_.whole(5) != 0) {
      const double right = from.width == 1 ? from.first % 2 : 0.5;
      route_.matrix.assign(2, {1 - right, right});
      if (to.width == 1) route_.matrix[1 - to.first % 2] = {0, 0};
    }
    if (from.pair() == 0) return source().sends.push_back(std::move(route_));
    const auto pairs = outputsOn(from.pair());
    if (pairs.empty()) return lacks("on channels above 2 that are not just a plugin's extra outputs");
    if (route_.tap == Route::Tap::postFader && (!source().pan.is(0) || !source().matrix.empty()))
      return lacks("on channels above 2, after its pan");
    for (const Route::Pair pair : pairs) source().sends.emplace_back(route_).pair = pair;
  }

  // The outputs of the one device that uses this pair of the source's channels. Empty if anything else does too.
  std::vector<Route::Pair> outputsOn(int pair) const {
    constexpr int pinBits = 64;
    const auto receivesThere = [&](const Line& line) {
      const int first = ChannelRange(std::max(line.whole(8), 0)).first,
                width = ChannelRange(std::max(line.whole(7), 0)).width;
      return line.whole(7) >= 0 && first <= 2 * pair + 1 && first + width > 2 * pair;
    };
    for (const Line& line : context_.tracks[source_]->lines) {
      if (line.key == "AUXRECV" && receivesThere(line)) return {};
    }
    if (2 * pair >= pinBits || route_.tap == Route::Tap::preChain) return {};
    const auto sidesOf = [&](std::uint64_t pin) { return pin >> 2 * pair & 3; };
    std::vector<Route::Pair> found;
    for (std::size_t slot = 0; slot < source().devices.size(); ++slot) {
      const daw::Device& device = source().devices[slot];
      const auto& pins = device.outputPins;
      if (!device.isOn) continue;
      // Where the file has no pins, they are straight.
      if (pins.empty() && device.isInstrument) found.push_back({slot, static_cast<std::size_t>(2 * pair)});
      for (std::size_t pin = 0; pin < pins.size(); ++pin) {
        if (sidesOf(pins[pin]) == 0) continue;
        if (pin < 2 || pin + 1 == pins.size() || sidesOf(pins[pin]) != 1 || sidesOf(pins[pin + 1]) != 2) return {};
        found.push_back({slot, pin++});
      }
    }
    return found.empty() || found.front().slot == found.back().slot ? found : std::vector<Route::Pair>();
  }

  Context& context_;
  daw::Song& song_;
  std::size_t channel_, source_;
  const Line& receive_;
  Route route_;
};

}  // namespace

void readReceives(Context& context, std::size_t channel, const std::vector<bool>& isMuted) {
  const auto& lines = context.tracks[channel]->lines;
  const auto isOther = [](const Line& each) { return !each.isChunk || !each.key.starts_with("AUX"); };
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (line->key == "AUXRECV")
      ReceiveReader(context, channel, *line).read({line + 1, std::find_if(line + 1, lines.end(), isOther)}, isMuted);
  }
}

}  // namespace trimpot::reaper
