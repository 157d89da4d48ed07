#pragma once

#include "engine/driver.h"
#include "render/job.h"

namespace trimpot {

/// An active plugin as it stands. [main]
Description describe(Driver& driver, bool withParameters);

}  // namespace trimpot
