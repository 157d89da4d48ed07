// Many takes on all cores, and audio of any length in chunks.
#pragma once

#include "trimpot/device.h"

namespace trimpot {

/// The arguments of one `render`. Its `progress` and `stop` are not used.
struct Take {
  Audio input;
  RenderOptions options;
};

struct MapOptions {
  int workers = 0;  ///< How many takes run at once; 0 is the number of cores.
  std::function<void(std::size_t done)> progress;
  std::stop_token stop;
};

/// Gives what `render` would for each take, in order. The first that fails throws, with its number.
TRIMPOT_API std::vector<Audio> map(const Devices& chain, std::vector<Take> takes, const MapOptions& options = {});
/// The same in constant memory: asks `next` until it gives nothing, two takes for each worker ahead of `deliver`. Every
/// callback runs on this thread.
TRIMPOT_API void map(const Devices& chain, const std::function<std::optional<Take>()>& next,
                     const std::function<void(Audio)>& deliver, const MapOptions& options = {});

class Stream;
/// With the devices' settings as they are now. Times count from the stream's start.
TRIMPOT_API Stream stream(const Devices& chain, int rate, const RenderOptions& options = {});

/// Joined, its pieces are exactly what one `render` would give. They lag their chunks by the latency and up to a block,
/// so one may be empty. A call that throws ends it.
class TRIMPOT_API Stream {
 public:
  Stream(Stream&&) noexcept;
  Stream& operator=(Stream&&) noexcept;
  ~Stream();

  /// A sidechain has the chunk's length, and must come with the first chunk if it comes with any.
  Audio process(const Audio& chunk, const Audio& sidechain = {});
  /// So many samples of silence, as for an instrument.
  Audio process(std::size_t frames);
  /// The rest, with the tail.
  Audio finish();

 private:
  struct Inside;
  explicit Stream(std::unique_ptr<Inside> inside);
  friend Stream stream(const Devices&, int, const RenderOptions&);

  std::unique_ptr<Inside> inside_;
};

}  // namespace trimpot
