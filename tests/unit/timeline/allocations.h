#pragma once

#include <functional>

namespace trimpot {

/// How often other threads allocate while `work` runs.
int allocationsOffTheMainThread(const std::function<void()>& work);

}  // namespace trimpot
