// What can be found wrong with a job before any file is read. Each throws `InputError`.
#pragma once

#include "project/job.h"

namespace trimpot {

void checkTiming(const Timing& timing);
void checkJob(const Job& job);

}  // namespace trimpot
