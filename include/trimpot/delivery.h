// From files to finished files in one pass and in constant memory, and an instrument as samples.
//
//   trimpot::renderFile({comp}, "in.wav", {"out.wav", "out.mp3"}, {.loudness = -14, .truePeak = -1}, {.bitrate =
//   320000});
#pragma once

#include "trimpot/mix.h"

namespace trimpot {

/// `input` keeps its tags, and a video its picture. It is empty for an instrument. An empty chain only converts. Either
/// all files appear or none. The warnings go to the render's `warn`, or else to that of the `encoding`.
TRIMPOT_API std::vector<WrittenFile> renderFile(const Devices& chain, const std::string& input,
                                                const std::vector<std::string>& outputs,
                                                const RenderOptions& options = {}, const WriteOptions& encoding = {});
TRIMPOT_API std::vector<WrittenFile> renderFile(const Mix& mix, const std::vector<std::string>& outputs,
                                                const RenderOptions& options = {}, const WriteOptions& encoding = {});

struct SfzOptions {
  std::vector<int> keys, velocities{127};
  Seconds hold{2};  ///< How long each key is down.
  int rate = defaults::rate;
  int workers = 0;  ///< 0 is the number of cores.
  RenderOptions render;
  WriteOptions encoding;  ///< Without a sample format, int24.
};

/// Records each note into a folder beside `path`, as `trimpot sample` does, and gives the samples' paths.
TRIMPOT_API std::vector<std::string> saveSfz(const Devices& chain, const std::string& path, const SfzOptions& options);

}  // namespace trimpot
