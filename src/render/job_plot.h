#pragma once

#include "render/chain.h"
#include "report/meter_log.h"
#include "report/plot.h"

namespace trimpot {

/// Passes `source` on, and adds what is read to `envelope`, which must outlive the result.
std::unique_ptr<AudioSource> traced(std::unique_ptr<AudioSource> source, Envelope& envelope);

/// A finished render: `waves`, then the lanes of each plugin, then the meters that moved.
Plot plotOf(Chain& chain, const MeterLog& meters, std::vector<Plot::Wave> waves, Frames length);

}  // namespace trimpot
