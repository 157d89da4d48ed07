// Audio that is held whole in memory.
#pragma once

#include "base/audio_stream.h"
#include "base/diagnostic.h"
#include "platform/output_file.h"
#include "trimpot/device.h"

namespace trimpot {

/// Throws `InputError` unless the channels are of one length. `name` is for that message.
std::vector<const float*> checkedChannels(const Audio& audio, const char* name);

/// All that is left of `source`.
Audio readWhole(AudioSource& source);

/// Writes and commits `file`. `warn` hears of clipping, and takes the place of the options' own listener.
void writeWhole(OutputFile file, const Audio& audio, const WriteOptions& options, const Warn& warn);

/// For an output that first went over full scale at `firstOver` seconds.
Phrase clippingWarning(const std::string& name, float peak, double firstOver, SampleFormat samples);

}  // namespace trimpot
