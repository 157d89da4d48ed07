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

struct Context {
  struct Media {
    std::string path;
    std::optional<double> seconds;
    bool isUnreadable = false, isMono = false;
  };

  daw::Song song;
  int itemMixing = 1;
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
/// Nothing unless it is active.
std::optional<Polyline> readEnvelope(Context& context, std::size_t channel, const Line& envelope, EnvelopeScale scale);

struct PanRule {
  int mode = 3;
  double law = 1;
  int flags = 0;
};
/// Turns REAPER's gain and pan, which `line` sets, into trimpot's.
void applyPanRule(Context& context, std::size_t channel, const Line& line, const PanRule& rule, Polyline& gain,
                  Polyline& pan);

void routeMidi(Context& context);
void readChain(Context& context, std::size_t channel, const Line& chain, bool isOn);
void readItems(Context& context, std::size_t channel, const Line& track);

/// Where an item lies, and which part of its source it plays.
struct Placement {
  double start, end, offset, rate;
  std::optional<double> offsetBeats;
  bool loops;
};
std::size_t countNotes(Context& context, const Line& source);
void readMidiSource(Context& context, std::size_t channel, const Line& source, const Placement& placement);

}  // namespace trimpot::reaper
