#pragma once

#include "kit/registry.h"
#include "trimpot/kit/plugin.h"

namespace trimpot::kit {

/// The plugin's pages with their titles filled in, or pages made from its groups. Throws if a layer leads nowhere.
std::vector<Page> pagesOf(const Plugin& plugin, const Registry& registry);

}  // namespace trimpot::kit
