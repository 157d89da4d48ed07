#include "formats/vst3/stream.h"

#include <algorithm>

namespace trimpot::vst3 {

sb::tresult Stream::read(void* buffer, sb::int32 count, sb::int32* done) {
  if (count < 0 || (!buffer && count > 0)) return sb::kInvalidArgument;
  const auto copied = bytes_.copy(static_cast<char*>(buffer), count, std::min(position_, bytes_.size()));
  position_ += copied;
  if (done) *done = static_cast<sb::int32>(copied);
  return sb::kResultOk;
}

sb::tresult Stream::write(void* buffer, sb::int32 count, sb::int32* done) {
  if (count < 0 || (!buffer && count > 0)) return sb::kInvalidArgument;
  bytes_.resize(std::max(bytes_.size(), position_ + count));
  std::copy_n(static_cast<const char*>(buffer), count, bytes_.data() + position_);
  position_ += count;
  if (done) *done = count;
  return sb::kResultOk;
}

sb::tresult Stream::seek(sb::int64 offset, sb::int32 mode, sb::int64* reached) {
  const auto origin = static_cast<sb::int64>(mode == kIBSeekCur ? position_ : mode == kIBSeekEnd ? bytes_.size() : 0);
  if (origin + offset < 0) return sb::kInvalidArgument;
  position_ = static_cast<std::size_t>(origin + offset);
  return reached ? tell(reached) : sb::kResultOk;
}

sb::tresult Stream::tell(sb::int64* position) {
  if (!position) return sb::kInvalidArgument;
  *position = static_cast<sb::int64>(position_);
  return sb::kResultOk;
}

sb::tresult Stream::getStreamSize(sb::int64& size) {
  size = static_cast<sb::int64>(bytes_.size());
  return sb::kResultOk;
}

sb::tresult Stream::setStreamSize(sb::int64 size) {
  if (size < 0) return sb::kInvalidArgument;
  bytes_.resize(static_cast<std::size_t>(size));
  return sb::kResultOk;
}

}  // namespace trimpot::vst3
