// MIDI goes along REAPER's sends and folders. Here each track that plays it gets a copy, unless it passes plugins on
// the way.
#include <algorithm>

#include "base/input_limits.h"
#include "interchange/reaper/context.h"

namespace trimpot::reaper {
namespace {

class MidiRouter {
 public:
  explicit MidiRouter(Context& context)
      : context_(context), song_(context.song), incoming_(song_.channels.size()), isDone_(song_.channels.size()) {
    for (const MidiRoute& route : context.midiRoutes) incoming_[route.to].push_back(&route);
  }

  void route() {
    for (const bool forInstrument : {true, false}) {
      for (std::size_t i = 0; i < incoming_.size(); ++i) {
        const daw::Channel& channel = song_.channels[i];
        if (forInstrument ? channel.hasInstrument() : channel.hasActiveDevice()) gather(i, forInstrument, 0);
      }
    }
  }

 private:
  // Every send and folder carries MIDI unless it is told not to, so a reverb is offered the notes of each instrument
  // that it hears. An effect gets only those that are meant for it.
  bool isWanted(const MidiRoute& route, bool forInstrument) const {
    return forInstrument || !route.hasAudio || (route.isSend && !song_.channels[route.from].hasInstrument());
  }

  void gather(std::size_t to, bool forInstrument, int depth) {
    if (isDone_[to]) return;
    if (depth > limits::projectDepth) fail("MIDI may pass {} tracks in a row. Shorten its way", limits::projectDepth);
    isDone_[to] = true;
    daw::Channel& target = song_.channels[to];
    bool hasSolo = false, hasOthers = !target.midi.empty();
    for (const MidiRoute* route : incoming_[to]) {
      const daw::Channel& source = song_.channels[route->from];
      if (route->from == to || source.open.is(0) || !isWanted(*route, forInstrument)) continue;
      gather(route->from, forInstrument, depth + 1);
      pass(*route, forInstrument);
      if (hasMidi(source)) (source.isSolo || source.playsSolo ? hasSolo : hasOthers) = true;
    }
    target.playsSolo = hasSolo;
    if (hasSolo && hasOthers && !target.isSolo)
      song_.lacksEffect(to, target.place, "a solo among the tracks whose MIDI it plays", "all play");
  }

  static bool hasMidi(const daw::Channel& channel) { return !channel.midi.empty() || !channel.midiFrom.empty(); }

  void pass(const MidiRoute& route, bool forInstrument) {
    const daw::Channel& source = song_.channels[route.from];
    const auto place = context_.placeOf(*route.line);
    const bool passesPlugins = !route.isPreChain && source.hasActiveDevice();
    const bool mayMakeMidi =
        passesPlugins && (!route.hasAudio || (forInstrument && route.isSend && source.clips.empty()));
    if (!hasMidi(source) && !mayMakeMidi) return;
    if (!source.open.is(1))
      song_.lacksEffect(route.to, place, "MIDI that comes through another track's mute", "all of it plays");
    // From the lowest bit: the channel that is taken and the one that it becomes, a switch, and the same for buses.
    // Each counts from 1, and 0 is any.
    const int taken = route.flags & 31, given = route.flags >> 5 & 31;
    const int takenBus = route.flags >> 14 & 255, givenBus = route.flags >> 22 & 255;
    if (takenBus > 1 || givenBus > 1) return song_.lacksSource(route.to, place, "MIDI on another bus than the first");
    if ((route.flags & 1024) != 0) song_.lacksEffect(route.to, place, "a send whose faders become MIDI controllers");
    const auto sources = passesPlugins ? std::vector{route.from} : source.midiFrom;
    if (!sources.empty() && (taken > 0 || given > 0))
      song_.lacksEffect(route.to, place, "a choice of channel for MIDI from another track's plugins",
                        "all channels pass as they are");
    auto& known = song_.channels[route.to].midiFrom;
    for (const std::size_t each : sources) {
      if (each != route.to && std::ranges::count(known, each) == 0) known.push_back(each);
    }
    if (passesPlugins) return;
    song_.countSteps(source.midi.size());
    for (MidiMessage message : source.midi) {
      const bool hasChannel = message.kind() != MidiMessage::system;
      if (hasChannel && taken > 0 && message.channel() != taken - 1) continue;
      if (hasChannel && given > 0) message.bytes[0] = static_cast<std::uint8_t>(message.kind() | ((given - 1) & 15));
      song_.addMessage(route.to, std::move(message));
    }
  }

  Context& context_;
  daw::Song& song_;
  std::vector<std::vector<const MidiRoute*>> incoming_;
  std::vector<bool> isDone_;
};

}  // namespace

void routeMidi(Context& context) { MidiRouter(context).route(); }

}  // namespace trimpot::reaper
