// The plugin kit: declare each parameter once, and get a VST3 and a CLAP. docs/kit.md is the manual.
#pragma once

#include "trimpot/kit/plugin.h"

namespace kit = trimpot::kit;
using trimpot::kit::decibelsToGain;
using trimpot::kit::gainToDecibels;

/// Makes `Class` the plugin of this module. The rest initialises its `kit::Descriptor`.
#define TRIMPOT_PLUGIN(Class, ...)                                       \
  const trimpot::kit::Entry& trimpot::kit::moduleEntry() {               \
    static const auto entry = trimpot::kit::entryOf<Class>(__VA_ARGS__); \
    return entry;                                                        \
  }                                                                      \
  static_assert(true)
