#pragma once

#include <string>

#include "sdk/vst3.h"

namespace trimpot::vst3 {

/// Bytes in memory, for a plugin's state.
class Stream final : public Object<sb::IBStream, sb::ISizeableStream> {
 public:
  explicit Stream(std::string bytes = {}) : bytes_(std::move(bytes)) {}
  const std::string& bytes() const { return bytes_; }

  sb::tresult PLUGIN_API read(void* buffer, sb::int32 count, sb::int32* done) override;
  sb::tresult PLUGIN_API write(void* buffer, sb::int32 count, sb::int32* done) override;
  sb::tresult PLUGIN_API seek(sb::int64 offset, sb::int32 mode, sb::int64* reached) override;
  sb::tresult PLUGIN_API tell(sb::int64* position) override;
  sb::tresult PLUGIN_API getStreamSize(sb::int64& size) override;
  sb::tresult PLUGIN_API setStreamSize(sb::int64 size) override;

 private:
  std::string bytes_;
  std::size_t position_ = 0;
};

}  // namespace trimpot::vst3
