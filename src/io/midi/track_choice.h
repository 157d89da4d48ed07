#pragma once

#include "io/midi/midi_tracks.h"

namespace trimpot::smf {

/// Keeps the messages of the tracks with these names or numbers, and the tempo of all. No name keeps every track.
/// Throws `InputError`, with no place, if a name is unknown or the chosen tracks hold no message.
void chooseTracks(Tracks& tracks, std::span<const std::string> names);

/// The first channel, from 1, that the tracks use on more than one port; 0 if there is none. Only `channels` count,
/// unless that is empty.
int channelOnSeveralPorts(const Tracks& tracks, std::span<const int> channels);

}  // namespace trimpot::smf
