#pragma once

#include "base/audio_stream.h"
#include "base/fail.h"
#include "platform/output_file.h"
#include "platform/worker.h"
#include "trimpot/device.h"

namespace trimpot {

/// Runs `work`, and words what it throws for users of the library.
template <class Work>
decltype(auto) inLibrary(Work&& work) {
  try {
    return work();
  } catch (const Cancelled&) {
    throw;  // From a call in a user's callback.
  } catch (const Error& error) {
    raise(diagnosticOf(error), FrontEnd::library);
  } catch (const Stopped&) {
    throw Cancelled("the render was cancelled");
  }
}

/// Throws `InputError` unless the channels are of one length. `name` is for that message.
std::vector<const float*> checkedChannels(const Audio& audio, const char* name);

/// All that is left of `source`.
Audio readWhole(AudioSource& source);

/// Writes and commits `file`. `warn` hears of clipping, and takes the place of the options' own listener.
void writeWhole(OutputFile file, const Audio& audio, const WriteOptions& options, const Warn& warn);

void warnOnStandardError(const Diagnostic& warning);

}  // namespace trimpot
