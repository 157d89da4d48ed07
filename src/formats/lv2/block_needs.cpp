#include "formats/lv2/block_needs.h"

#include <lv2/buf-size/buf-size.h>

#include <algorithm>
#include <bit>

#include "model/quirks.h"

namespace trimpot::lv2 {

Conditions BlockNeeds::conditionsFor(int rate, int maxFrames) const {
  auto frames = static_cast<unsigned>(std::min(maxFrames, most));
  const auto shortest = static_cast<unsigned>(least);
  frames = isPowerOfTwo ? std::max(std::bit_floor(frames), std::bit_ceil(shortest)) : frames;
  return {rate, static_cast<int>(frames), isFixed || maxFrames > most};
}

BlockNeeds blockNeedsOf(const World& world, const LilvPlugin* plugin) {
  const LilvNode* self = lilv_plugin_get_uri(plugin);
  const auto declared = [&](const char* bound, int otherwise) {
    constexpr double longest = 1 << 20;
    const auto length = numberOf(world.object(self, bound).get());
    return length && *length >= 1 && *length <= longest ? static_cast<int>(*length) : otherwise;
  };
  BlockNeeds needs;
  needs.least = declared(LV2_BUF_SIZE__minBlockLength, needs.least);
  needs.most = declared(LV2_BUF_SIZE__maxBlockLength, needs.most);
  const auto required = listOf(lilv_plugin_get_required_features(plugin));
  // A least length is the only sign of the convolvers in Guitarix and convoLV2, which garble a block that is cut.
  needs.isPowerOfTwo = contains(required, LV2_BUF_SIZE__powerOf2BlockLength) || needs.least > 1 ||
                       hasQuirk(Quirk::needsWholeBlocks, Clue::pluginId, textOf(self));
  needs.isFixed = needs.isPowerOfTwo || contains(required, LV2_BUF_SIZE__fixedBlockLength) ||
                  contains(required, LV2_BUF_SIZE_PREFIX "coarseBlockLength");
  return needs;
}

}  // namespace trimpot::lv2
