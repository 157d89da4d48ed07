#pragma once

// The queue is ordered by fences, which ThreadSanitizer cannot see. Its own annotations are left out under GCC 12.
#if defined(__SANITIZE_THREAD__) && !defined(__has_feature)
#include <sanitizer/tsan_interface.h>
namespace trimpot::kit {
inline char queueFence;
}
#define AE_TSAN_ANNOTATE_RELEASE() __tsan_release(&trimpot::kit::queueFence)
#define AE_TSAN_ANNOTATE_ACQUIRE() __tsan_acquire(&trimpot::kit::queueFence)
#pragma GCC diagnostic ignored "-Wtsan"
#endif

#include <readerwriterqueue/readerwriterqueue.h>

#include "kit/format.h"

namespace trimpot::kit {

/// From the main thread, which may allocate, to the audio thread.
using EditQueue = moodycamel::ReaderWriterQueue<Edit>;

}  // namespace trimpot::kit
