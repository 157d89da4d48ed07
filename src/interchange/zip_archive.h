// ZIP files, through minizip. A member's name is only ever a key: it never becomes a path on disk.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "platform/output_file.h"

namespace trimpot {

/// Takes the pieces of a file in order.
using ByteSink = std::function<void(std::string_view)>;

class ZipReader {
 public:
  /// Throws `InputError` if it is no ZIP file, or is past a limit.
  ZipReader(Descriptor file, std::string name);
  ZipReader(const ZipReader&) = delete;
  ZipReader& operator=(const ZipReader&) = delete;
  ~ZipReader();

  bool contains(const std::string& member) const;
  /// Both throw `InputError` for a member that is missing or damaged.
  void unpack(const std::string& member, const ByteSink& sink);
  std::string read(const std::string& member, std::size_t mostBytes);

 private:
  struct Inside;
  std::unique_ptr<Inside> inside_;
};

class ZipWriter {
 public:
  explicit ZipWriter(OutputFile& file);
  ZipWriter(const ZipWriter&) = delete;
  ZipWriter& operator=(const ZipWriter&) = delete;
  ~ZipWriter();

  void add(const std::string& member, std::string_view bytes);
  /// Without compression, which gains little on audio.
  void store(const std::string& member, const std::function<void(const ByteSink&)>& produce);
  /// The caller then commits the file.
  void finish();

 private:
  struct Inside;
  std::unique_ptr<Inside> inside_;
};

}  // namespace trimpot
