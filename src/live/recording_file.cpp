#include "live/recording_file.h"

#include <cstdio>

#include "live/rescue.h"
#include "platform/filesystem.h"
#include "platform/paths.h"

namespace trimpot::live {

RecordingFile::RecordingFile(const std::string& path, const SharedRecording& recording, const Playhead& passes,
                             Warn warn)
    : recording_(recording), passes_(passes), warn_(std::move(warn)), stream_(std::in_place, path) {
  path_ = fs::absolute(path);  // A plugin may change the working folder.
  if (!stream_->isStream()) stream_.reset();
  const auto saveNews = [this](bool hasFailed) {
    const unsigned version = recording_.version();
    if (stream_ || (std::exchange(saved_, version) == version && !hasFailed)) return;
    if (const Recording copy = recording_.copy(); copy.hasChanged()) save(copy, false);
  };
  thread_.emplace(saveNews, warn_);
}

RecordingFile::~RecordingFile() {
  if (!thread_) return;
  thread_.reset();
  try {
    if (const Recording last = recording_.copy(); last.hasChanged()) save(last, true);
  } catch (const InputError& error) {
    warn_({Code::recordingIncomplete, error.what()});
  }
}

void RecordingFile::save(const Recording& recording, bool isLast) {
  const std::string text = recording.inSongTime(passes_);
  try {
    stream_ ? stream_->write(text) : writeFile(path_, text);
    if (!rescued_.empty()) std::remove(std::exchange(rescued_, {}).c_str());
  } catch (const InputError& error) {
    const auto write = [&](const std::string& place) { writeFile(place, text); };
    if (auto place = rescue(fs::path(path_).filename(), write, rescued_); !place.empty()) {
      rescued_ = std::move(place);
      fail("{}. The recording is kept in {}", error.what(), rescued_);
    }
    if (!isLast) throw;
    std::fwrite(text.data(), 1, text.size(), stderr);
    fail("{}. No other place took the recording, so it is printed above", error.what());
  }
}

void RecordingFile::finish() {
  thread_.reset();
  const Recording last = recording_.copy();
  if (last.hasChanged()) return save(last, true);
  const bool keepsOlder = !stream_ && pathExists(path_);
  if (!keepsOlder) save(last, true);
  warn_({Code::recordingEmpty,
         fmt::format("{}: nothing was moved, so {}", path_, keepsOlder ? "the older file stays" : "it holds no take")});
}

}  // namespace trimpot::live
