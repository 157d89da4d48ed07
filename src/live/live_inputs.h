#pragma once

#include "live/audio_device.h"
#include "live/job.h"
#include "platform/worker_side.h"
#include "timeline/project_inputs.h"

namespace trimpot::live {

struct LiveInputs {
  ProjectInputs inputs;
  Frames repeatedFrames =
      0;  ///< Of one pass of the master's input, or else of its MIDI, if those repeat by themselves.
};

/// Opens the job's project at the device's rate and period, looped if it asks for that, and without its output files.
LiveInputs openLiveInputs(const LiveJob& job, const AudioDevice& device, WorkerSide& side, const Warn& warn);

}  // namespace trimpot::live
