// Renders audio through VST3, CLAP and LV2 plugins, with automation that lands on its sample.
//
//   auto comp = trimpot::load("ZamComp");
//   comp.set("Ratio", "8");
//   comp.automate("Threshold", {{0s, "0 dB"}, {2.5s, "-30 dB", trimpot::Shape::smooth}});
//   trimpot::write("out.wav", trimpot::render(comp, trimpot::read("in.wav")));
//
// Plugins run in a worker process, so one that crashes or hangs throws `PluginError` and harms nothing else.
#pragma once

#include "trimpot/delivery.h"
#include "trimpot/device.h"
#include "trimpot/listen.h"
#include "trimpot/match.h"
#include "trimpot/mix.h"
#include "trimpot/takes.h"

namespace trimpot {

// The names that these have in Python.
using Plugin = Device;
using Chain = Devices;
using Note = MidiNote;
using Project = Mix;
using Track = Mix::Track;
using Clip = Mix::Clip;
using Insert = Mix::Insert;
using Send = Mix::Send;

}  // namespace trimpot
