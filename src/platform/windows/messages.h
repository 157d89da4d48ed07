// The window messages of the calling thread. Nothing here loads user32.dll: until a plugin or an editor has, there are
// no messages, and a render starts sooner without it.
#pragma once

#include "platform/windows/win32.h"

namespace trimpot::win32 {

/// Until one of `handles` is set or a message waits. False if the time ran out with neither.
bool awaitHandlesOrMessage(std::span<const HANDLE> handles, DWORD milliseconds);
/// Hands the waiting messages to their windows.
void dispatchMessages();
/// Whether one waits that a program has posted, and so is not input, drawing or a timer.
bool hasPostedMessage();
/// Hidden ones count, through which JUCE and others hand work to the main thread.
bool ownsWindows();

}  // namespace trimpot::win32
