#pragma once

#include "platform/worker_side.h"

namespace trimpot::live {

/// The worker's side of `trimpot live`: runs the one `LiveJob` that it is sent, until it is told to stop.
void serveLive(WorkerSide& side);
/// That of `trimpot devices`.
void serveDevices(WorkerSide& side);

}  // namespace trimpot::live
