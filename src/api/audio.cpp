#include "api/audio.h"

#include <cstdio>

#include "base/text.h"
#include "io/audio/audio_file.h"

namespace trimpot {

void warnOnStandardError(const Diagnostic& warning) {
  std::fprintf(stderr, "trimpot: warning: %s\n", printable(warning.in(FrontEnd::library)).c_str());
}

Warn listenerOf(const std::function<void(const std::string&)>& warn) {
  if (!warn) return warnOnStandardError;
  return [warn](const Diagnostic& warning) { warn(warning.in(FrontEnd::library)); };
}

Audio read(const std::string& path) {
  return inLibrary([&] { return readWhole(*openAudio(path, warnOnStandardError)); });
}

void write(const std::string& path, const Audio& audio) { write(path, audio, {}); }

void write(const std::string& path, const Audio& audio, const WriteOptions& options) {
  inLibrary([&] { writeWhole(OutputFile(path), audio, options, listenerOf(options.warn)); });
}

}  // namespace trimpot
