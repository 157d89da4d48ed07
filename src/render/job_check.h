// What can be found wrong with a job before any file is read. Each throws `InputError`.
#pragma once

#include "render/job.h"

namespace trimpot {

void checkTiming(const Timing& timing);
void checkJob(const Job& job);

}  // namespace trimpot
