#pragma once

#include "io/audio/metadata.h"

namespace trimpot::wav {

/// Keeps a chunk as it is, for `interpretChunks` once all are there.
void keepChunk(std::string_view id, std::string_view bytes, AudioMetadata& metadata);
/// Finds the tags, timecode, markers and loops in the chunks that were kept.
void interpretChunks(AudioMetadata& metadata);
/// Whether `interpretChunks` finds all that a chunk has to say.
bool isInterpreted(const AudioMetadata::Chunk& chunk);

/// The chunks for a file of `format`, which take out of `metadata` what they hold. Those that it came with stay as they
/// were, but for places in them, which were at `formerRate`.
std::string writeChunks(AudioMetadata& metadata, AudioFormat format, int formerRate);

/// For metadata that is at another rate than `from` now.
void convertChunks(AudioMetadata& metadata, int from);
/// After its places have moved: drops the chunks that will be written anew from them, and sets the timecode in others.
void forgetPlaces(AudioMetadata& metadata);

}  // namespace trimpot::wav
