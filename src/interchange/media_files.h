#pragma once

#include <map>
#include <mutex>

#include "base/audio_stream.h"
#include "base/diagnostic.h"
#include "interchange/zip_archive.h"

namespace trimpot {

/// Opens a project's audio by path. A path may lead into an archive, as "song.dawproject/audio/take.wav" does. Any
/// thread may use it.
class MediaFiles {
 public:
  bool exists(const std::string& path);
  /// A member is unpacked once, into a file with no name that lasts as long as this object and its readers.
  std::unique_ptr<AudioSource> open(const std::string& path, const Warn& warn);
  void copy(const std::string& path, const ByteSink& sink);

 private:
  /// Null for a path that leads into no archive.
  std::pair<ZipReader*, std::string> memberAt(const std::string& path);

  std::mutex mutex_;
  std::map<std::string, ZipReader> archives_;
  std::map<std::string, Descriptor> unpacked_;
};

/// Names for the files of one folder, made from any text. They are safe on every system, and differ in more than case.
class FileNames {
 public:
  std::string add(std::string_view stem, std::string_view ending);
  /// After the last part of `path`.
  std::string addLike(const std::string& path);

 private:
  std::map<std::string, int> uses_;
};

}  // namespace trimpot
