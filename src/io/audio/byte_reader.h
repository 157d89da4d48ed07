#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "platform/file_access.h"

namespace trimpot {

class OutputFile;

/// Reads a file or a pipe in order, and can look ahead. Copies that read a file are independent of each other.
class ByteReader {
 public:
  /// `name` is for messages.
  ByteReader(Descriptor input, std::string name);

  const std::string& name() const { return name_; }
  int descriptor() const { return input_->get(); }
  bool isFile() const { return end_.has_value(); }
  std::uint64_t position() const { return position_; }
  /// Of a file.
  std::uint64_t rest() const { return end_.value_or(position_) - position_; }
  /// A reader of a file from another place on.
  ByteReader from(std::uint64_t position) const;

  /// The next `count` bytes, or fewer at the end. The view lasts until the next call that looks further or reads.
  std::string_view peek(std::size_t count) { return peekAtLeast(count).substr(0, count); }
  /// The same, with whatever more has arrived.
  std::string_view peekAtLeast(std::size_t count);
  bool hasEnded() { return peek(1).empty(); }

  /// Gives the number of bytes read, which is 0 only at the end.
  std::size_t read(std::span<char> into);
  /// Gives the number of bytes passed, which is less than `count` only at the end.
  std::uint64_t skip(std::uint64_t count);
  /// Passes all before the next `mark`, or all that is left.
  void skipTo(std::string_view mark);

  /// Passes all that is left on to `file`.
  void copyTo(OutputFile& file);
  /// All that is left, as a temporary file.
  ByteReader spooled();

 private:
  ByteReader() = default;
  std::size_t fetch(std::span<char> into, std::uint64_t at);

  std::shared_ptr<const Descriptor> input_;
  std::string name_;
  std::optional<std::uint64_t> end_;
  std::uint64_t position_ = 0;
  std::string ahead_;  // From `used_` on, the bytes at `position_`.
  std::size_t used_ = 0;
};

}  // namespace trimpot
