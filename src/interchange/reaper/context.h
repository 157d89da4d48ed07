// What the parts of the reader share.
#pragma once

#include "base/fail.h"
#include "interchange/daw/song.h"
#include "interchange/reaper/chunk.h"

namespace trimpot::reaper {

using daw::Polyline;

struct MidiRoute {
  std::size_t from, to;
  const Line* line;
  int flags = 0;  ///< As a receive has them.
  bool isSend = false, hasAudio = true, isPreChain = false;
};

struct PanRule {
  int mode = 3;
  double law = 1;
  int flags = 0;
};

struct Context {
  struct Media {
    std::string path;
    std::optional<double> seconds;
    int channels = 2;
    bool isUnreadable = false;
  };

  daw::Song song;
  int itemMixing = 1, envelopeOptions = 0;
  PanRule panRule;
  std::vector<const Line*> tracks;  ///< For each channel. The master's is the project.
  std::map<int, const Line*> pooledEnvelopes;
  std::map<std::string_view, const Line*> pooledMidi;
  std::map<std::string_view, Media> media;
  std::vector<MidiRoute> midiRoutes;

  std::string placeOf(const Line& line) const { return fmt::format("{}:{}", song.project.file, line.number); }
};

/// Whether a line is an envelope that is switched on and has something to play.
bool isActiveEnvelope(const Line& line);

/// What an envelope's values are.
struct EnvelopeScale {
  enum class Kind { gain, pan, toggle, parameter };
  Kind kind;
  double low = 0, high = 1;
};
constexpr EnvelopeScale gainScale{EnvelopeScale::Kind::gain, 0, 2}, panScale{EnvelopeScale::Kind::pan, -1, 1},
    muteScale{EnvelopeScale::Kind::toggle};
/// Nothing unless it is active.
std::optional<Polyline> readEnvelope(Context& context, std::size_t channel, const Line& envelope, EnvelopeScale scale);

/// Turns REAPER's gain and pan, which `line` sets, into trimpot's.
void applyPanRule(Context& context, std::size_t channel, const Line& line, const PanRule& rule, Polyline& gain,
                  Polyline& pan);
/// The left and the right gain. It is for a pan that stands still.
std::array<double, 2> sidesAt(Context& context, std::size_t channel, const Line& line, const PanRule& rule, double pan);
/// The same for a track, whose width and pan mode may also mix its sides.
void applyTrackPan(Context& context, std::size_t channel, const Line& line, const PanRule& rule, double width);
/// A pan lane on top of its knob.
Polyline withPanLane(Context& context, std::size_t channel, const Line& envelope, const Polyline& knob,
                     const Polyline& lane);

/// `isMuted` tells of each track whether its own switch or a folder's mutes it.
void readReceives(Context& context, std::size_t channel, const std::vector<bool>& isMuted);
void routeMidi(Context& context);
void readChain(Context& context, std::size_t channel, const Line& chain, bool isOn);
void readItems(Context& context, std::size_t channel, const Line& track);

/// Where an item lies, and which part of its source it plays.
struct Placement {
  double start, end, offset, rate;
  std::optional<double> offsetBeats;
  bool loops;
};
/// For an item whose active take is `take`, and has audio.
void readAudioTake(Context& context, std::size_t channel, const Line& item, std::span<const Line> take,
                   const Placement& placement, double gain);
const Line& lineIn(std::span<const Line> take, std::string_view key);
/// A fade that REAPER made for an overlap wins over the one that was drawn.
inline double fadeLength(const Line& fade) {
  return daw::checkedTime(fade.value(2) > 0 ? fade.value(2) : fade.value(1));
}
std::size_t countNotes(Context& context, const Line& source);
void readMidiSource(Context& context, std::size_t channel, const Line& source, const Placement& placement);

}  // namespace trimpot::reaper
