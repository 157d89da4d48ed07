#pragma once

namespace trimpot {

/// How a file stores its samples.
enum class SampleFormat { int8, int16, int24, int32, float32, float64 };

}  // namespace trimpot
