#include "live/recording_file.h"

#include <cstdio>

#include "live/rescue.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "platform/process.h"

namespace trimpot::live {

RecordingFile::RecordingFile(const std::string& path, Recording recording, Warn warn)
    : warn_(std::move(warn)), stream_(std::in_place, path), recording_(std::move(recording)) {
  path_ = fs::absolute(path);  // A plugin may change the working folder.
  if (!stream_->isStream()) stream_.reset();
  thread_ = std::thread([this] { keepSaving(); });
}

RecordingFile::~RecordingFile() {
  try {
    if (stopSaving() && recording_.hasChanged()) save(recording_.toCsv());
  } catch (const InputError& error) {
    warn_({Code::recordingIncomplete, error.what()});
  }
}

// False if it had stopped before.
bool RecordingFile::stopSaving() {
  if (const std::scoped_lock lock(mutex_); std::exchange(isEnding_, true)) return false;
  ending_.notify_one();
  thread_.join();
  return true;
}

void RecordingFile::keepSaving() {
  constexpr std::chrono::milliseconds interval(250);
  bool isFailing = false;
  for (std::unique_lock lock(mutex_); !ending_.wait_for(lock, interval, [&] { return isEnding_; });) {
    if (stream_ || !(std::exchange(isStale_, false) || isFailing) || !recording_.hasChanged()) continue;
    const Recording copy = recording_;
    lock.unlock();
    try {
      save(copy.toCsv());
      isFailing = false;
    } catch (const InputError& error) {
      if (!std::exchange(isFailing, true))
        warn_({Code::recordingIncomplete, fmt::format("{}. Recording goes on", error.what())});
    }
    lock.lock();
  }
}

void RecordingFile::save(const std::string& text) {
  try {
    stream_ ? stream_->write(text) : writeFile(path_, text);
    if (!rescued_.empty()) std::remove(std::exchange(rescued_, {}).c_str());
  } catch (const InputError& error) {
    const auto name = fmt::format("{}-{}", processNumber(), fs::path(path_).filename().string());
    if (auto place = rescue(name, text); !place.empty()) {
      rescued_ = std::move(place);
      fail("{}. The recording is kept in {}", error.what(), rescued_);
    }
    if (const std::scoped_lock lock(mutex_); !isEnding_) throw;
    std::fwrite(text.data(), 1, text.size(), stderr);
    fail("{}. No other place took the recording, so it is printed above", error.what());
  }
}

void RecordingFile::finish() {
  stopSaving();
  if (recording_.hasChanged()) return save(recording_.toCsv());
  const bool keepsOlder = !stream_ && pathExists(path_);
  if (!keepsOlder) save(recording_.toCsv());
  warn_({Code::recordingEmpty,
         fmt::format("{}: nothing was moved, so {}", path_, keepsOlder ? "the older file stays" : "it holds no take")});
}

}  // namespace trimpot::live
