#include "io/audio/byte_reader.h"

#include <algorithm>
#include <cstring>

#include "base/fail.h"
#include "base/input_limits.h"
#include "io/input_file.h"
#include "platform/output_file.h"

namespace trimpot {

ByteReader::ByteReader(Descriptor input, std::string name)
    : input_(std::make_shared<Descriptor>(std::move(input))), name_(std::move(name)) {
  if (const auto extent = unreadExtent(descriptor())) {
    position_ = extent->start;
    end_ = extent->end();
  }
}

ByteReader ByteReader::from(std::uint64_t position) const {
  ByteReader other;
  other.input_ = input_;
  other.name_ = name_;
  other.end_ = end_;
  other.position_ = std::min(position, end_.value_or(0));
  return other;
}

std::size_t ByteReader::fetch(std::span<char> into, std::uint64_t at) {
  if (!isFile()) return readSome(*input_, into, name_);
  const auto [bytes, error] =
      readAt(descriptor(), into.first(std::min<std::uint64_t>(into.size(), end_.value_or(at) - at)), at);
  if (error != 0) fail("{}: cannot be read: {}", name_, std::strerror(error));
  return bytes;
}

std::string_view ByteReader::peekAtLeast(std::size_t count) {
  constexpr std::size_t step = 1 << 16;
  while (ahead_.size() - used_ < count && !(isFile() && ahead_.size() - used_ == rest())) {
    ahead_.erase(0, std::exchange(used_, 0));
    const auto before = ahead_.size();
    ahead_.resize(before + step);
    ahead_.resize(before + fetch({ahead_.data() + before, step}, position_ + before));
    if (ahead_.size() == before) break;
  }
  return std::string_view(ahead_).substr(used_);
}

std::size_t ByteReader::read(std::span<char> into) {
  if (used_ < ahead_.size()) return skip(ahead_.copy(into.data(), into.size(), used_));
  const auto count = into.empty() ? 0 : fetch(into, position_);
  position_ += count;
  return count;
}

std::uint64_t ByteReader::skip(std::uint64_t count) {
  const auto start = position_;
  if (isFile()) {
    position_ += std::min(count, rest());
    used_ += std::min<std::uint64_t>(count, ahead_.size() - used_);
  }
  while (!isFile() && position_ - start < count && !hasEnded()) {
    const auto step = std::min<std::uint64_t>(count - (position_ - start), ahead_.size() - used_);
    position_ += step;
    used_ += step;
  }
  return position_ - start;
}

void ByteReader::skipTo(std::string_view mark) {
  for (bool isLast = false; !isLast;) {
    const auto bytes = peekAtLeast(mark.size());
    const auto found = bytes.find(mark);
    isLast = found != std::string_view::npos || bytes.size() < mark.size();
    skip(isLast ? std::min(found, bytes.size()) : bytes.size() - mark.size() + 1);
  }
}

void ByteReader::copyTo(OutputFile& file) {
  for (; !hasEnded(); skip(peekAtLeast(1).size())) file.write(peekAtLeast(1));
}

ByteReader ByteReader::spooled() {
  auto copy = scratchFile(name_);
  for (std::uint64_t size = 0; !hasEnded();) {
    const auto bytes = peekAtLeast(1);
    if (const int error = writeAt(copy.get(), bytes, size)) {
      fail("{}: its temporary copy cannot be written: {}. Set TMPDIR, or pipe WAV", name_, std::strerror(error));
    }
    size += skip(bytes.size());
    if (size > limits::spooledAudioBytes) {
      fail("{}: a pipe may carry up to {} MB of this format. Pipe WAV, which has no limit, or give a file", name_,
           limits::spooledAudioBytes / limits::megabyte);
    }
  }
  return {std::move(copy), name_};
}

}  // namespace trimpot
