// Parameters that belong together by their names, as those of an equaliser's band do.
#pragma once

#include "trimpot/page.h"

namespace trimpot {

/// Cuts generated pages to `cells`. On one that is too long, a band's cells stay together, and give their page its
/// name.
std::vector<Page> paginateByBand(const std::vector<Page>& pages, std::size_t cells);

}  // namespace trimpot
