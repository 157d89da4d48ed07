#include "worker/spare_worker.h"

#include "hosting/host.h"
#include "io/input_file.h"
#include "platform/output_file.h"
#include "platform/paths.h"
#include "platform/worker.h"
#include "worker/wire.h"

namespace trimpot {
namespace {

// Questions share a fixed number of files, so the cache never needs clearing. A file starts with its question's hash.
class CachedAnswer {
 public:
  explicit CachedAnswer(const HabitQuestion& question) {
    constexpr std::size_t files = 1024;
    const auto location = splitLocation(question.plugin);
    const auto module = location ? moduleAt(location->first) : std::nullopt;
    if (!module) return;
    const std::size_t hash =
        std::hash<std::string>()(encode(Request{{}, question}) + fileIdentity(ownProgram()) +
                                 module->format->identityOf(*module) + fileIdentity(module->binary));
    path_ = cachePath(fmt::format("habits/{}", hash % files));
    key_ = fmt::format("{:016x}", hash);
  }

  std::optional<Habits> read() const {
    const std::size_t size = key_.size() + encode(Habits{}).size();
    try {
      const auto bytes = pathExists(path_) ? readWholeFile(path_, size, "a cache") : "";
      if (bytes.size() == size && bytes.starts_with(key_)) return decode<Habits>(bytes.substr(key_.size()));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): it is learnt again.
    }
    return {};
  }

  void write(const Habits& habits) const {
    if (path_.empty()) return;
    try {
      OutputFile file(path_);
      file.write(key_ + encode(habits));
      file.commit();
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the next run learns it again.
    }
  }

 private:
  std::string path_, key_;
};

}  // namespace

Habits learnInSpareWorker(const HabitQuestion& question, const Warn& warn) {
  const CachedAnswer cached(question);
  if (const auto known = cached.read()) return *known;
  try {
    SharedMemory noAudio;
    const auto worker = Worker::spawn(ownProgram(), noAudio, spareWorkerRole);
    const auto habits =
        decode<Habits>(worker->call(encode(Request{workingFolder(), question}), {.timeout = question.timing.timeout}));
    cached.write(habits);
    return habits;
  } catch (const Error& error) {
    warn({Code::glideUnknown,
          say("a spare instance failed, so it is not known how long the plugin's values glide. Give {} a number if the "
              "render opens with a glide. The cause: {}",
              option("preroll"), diagnosticOf(error).whole())});
    return {};
  }
}

}  // namespace trimpot
