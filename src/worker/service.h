#pragma once

#include "platform/worker_side.h"

namespace trimpot {

/// A worker's whole life: answers a `Client`'s requests. Modules stay loaded between them.
void serveRequests(WorkerSide& side);

}  // namespace trimpot
