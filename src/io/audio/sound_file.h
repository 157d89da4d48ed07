#pragma once

#include <sndfile.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "platform/descriptor.h"

namespace trimpot {

/// libsndfile on a descriptor that can seek. It reads and writes through us, since it would lose `errno` otherwise.
class SoundFile {
 public:
  /// The sound starts `start` bytes into `descriptor`, which must outlive this.
  SoundFile(int descriptor, sf_count_t start, int mode, SF_INFO& info);
  SoundFile(const SoundFile&) = delete;

  /// Null if it could not be opened.
  SNDFILE* get() const { return handle_.get(); }
  /// The `errno` of a read or write that failed, or 0.
  int systemError() const { return error_; }
  /// What libsndfile says went wrong, with no full stop.
  std::string problem() const;
  void close() { handle_.reset(); }

 private:
  sf_count_t size() const;
  template <class Transfer>
  sf_count_t transfer(sf_count_t count, Transfer step);

  int descriptor_;
  sf_count_t start_, position_ = 0;
  int error_ = 0;
  std::optional<sf_count_t> shownEnd_;  // What a seek to the end gives, in place of the truth.
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> handle_{nullptr, sf_close};
};

/// True for a tag or a frame of MP3.
bool startsLikeMpeg(std::string_view bytes);

/// A file with no name in the temporary folder, to stand in for the pipe `name` where a format needs to seek.
Descriptor scratchFile(const std::string& name);

/// Writes all of `bytes` at `offset`. Gives the `errno`, or 0.
int writeAt(int descriptor, std::string_view bytes, off_t offset);

}  // namespace trimpot
