#pragma once

#include <span>
#include <string>

namespace trimpot {

/// One recorded note of an instrument, and the notes that it stands for.
struct SampleRegion {
  std::string file;  ///< From the instrument's folder, with slashes.
  int key = 0, lowKey = 0, highKey = 0;
  int velocity = 0, lowVelocity = 0, highVelocity = 0;
  double release = 0;  ///< In seconds.
};

/// `text` without what SFZ, which has no quotes, would take for its own syntax.
std::string safeInSfz(std::string text);

std::string toSfz(std::span<const SampleRegion> regions);

}  // namespace trimpot
