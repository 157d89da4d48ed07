// The plugins that `check` and `diff` are tried on. Each faulty one has a twin that lacks only the fault.
#pragma once

#include "probes/common/probe.h"

namespace trimpot::probes {

constexpr std::uint32_t gainId = 1, modeId = 2, bypassId = 3;

/// Each module defines it for its format.
Probe* createSubject();

/// An effect with no fault: a gain, a choice of how to turn the channels, and a bypass.
void describeClean(Probe& p);
void renderClean(Probe& p, double gain);

/// Lists "NAME" and "NAME, mended". Both start as the clean effect.
struct Twins {
  Twins(const std::string& name, const std::function<void(Probe&, bool isFaulty)>& describe,
        Probe* (*create)() = createSubject);
};

}  // namespace trimpot::probes
