#pragma once

#include <sndfile.h>

#include <memory>
#include <optional>
#include <string>

#include "io/audio/survey.h"

namespace trimpot {

/// libsndfile on a descriptor that can seek, and that must outlive this. It reads and writes through us, since it would
/// lose `errno` otherwise.
class SoundFile {
 public:
  /// For reading.
  SoundFile(int descriptor, Excerpt excerpt, SF_INFO& info);
  /// For writing, from `start` on.
  SoundFile(int descriptor, std::uint64_t start, SF_INFO& info);
  SoundFile(const SoundFile&) = delete;

  /// Null if it could not be opened.
  SNDFILE* get() const { return handle_.get(); }
  /// The `errno` of a read or write that failed, or 0.
  int systemError() const { return error_; }
  /// What libsndfile says went wrong, with no full stop.
  std::string problem() const;
  /// How far libsndfile has read into the excerpt.
  std::uint64_t position() const { return position_; }
  void close() { handle_.reset(); }

 private:
  void open(int mode, SF_INFO& info);
  sf_count_t seek(sf_count_t offset, int whence);
  std::size_t read(std::span<char> into);
  std::size_t write(std::string_view bytes);

  int descriptor_;
  Excerpt excerpt_;
  std::vector<std::uint64_t> ends_;  // Of each extent, as libsndfile sees the file.
  std::uint64_t start_ = 0, position_ = 0, size_ = 0;
  int error_ = 0;
  std::string openingProblem_;
  std::optional<sf_count_t> shownEnd_;  // What a seek to the end gives, in place of the truth.
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> handle_{nullptr, sf_close};
};

}  // namespace trimpot
