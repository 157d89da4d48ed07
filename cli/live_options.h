// What `live` and `edit` share.
#pragma once

#include "command.h"
#include "console.h"
#include "live/job.h"

namespace trimpot::cli {

/// `--device`, `--input-device`, `--midi-input`, `--rate` and `--block`.
void addDeviceOptions(Command& command, live::DeviceRequest& request);
void addKnobModeOption(Command& command, live::LiveJob& job);

/// Plays until the run ends by itself, or until Ctrl-C has it save and end.
live::Edited runUntilInterrupted(const live::LiveJob& job, Console& console,
                                 const std::function<void(const live::Started&)>& started);

}  // namespace trimpot::cli
