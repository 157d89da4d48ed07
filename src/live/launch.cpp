#include "live/launch.h"

#include "live/daw_recording.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "platform/system.h"

namespace trimpot::live {
namespace {

std::string liveProgramBeside(const std::string& command) {
  std::string program = fs::path(command).replace_filename("trimpot-live" + std::string(programEnding));
  if (pathExists(program)) return program;
  fail<Code::system>(
      "{}: is missing, and plugins are played and edited in it. {}", program,
      phrase({.command = "Build trimpot with `make`, which includes it",
              .python = "Install the Debian packages librtaudio-dev, librtmidi-dev, libjack-jackd2-dev, libxcb1-dev "
                        "and libcivetweb-dev, then install trimpot again"}));
}

}  // namespace

Edited Launch::run(LiveJob job, Supervision supervision, const std::function<void(const Started&)>& started) {
  checkLiveJob(job);
  supervision.timeout = job.project.timing.timeout;
  Engine engine(command_);
  DawRecording recording(job, engine, supervision);
  prepare(job);
  locatePlugins(job.project, [&](const std::string& name) { return Client(engine, supervision).locate(name); });
  Edited edited;
  try {
    edited = play(job, supervision, started);
  } catch (...) {
    recording.abandon();
    throw;
  }
  recording.finish();
  if (!edited.loss) return edited;
  const Diagnostic& loss = *edited.loss;
  if (job.purpose != Purpose::edit) raise(loss);
  if (supervision.warn) supervision.warn(loss);  // An error would lose the edit.
  return edited;
}

Edited Launch::play(const LiveJob& job, Supervision supervision, const std::function<void(const Started&)>& started) {
  const auto worker = Worker::spawn(liveProgramBeside(command_), audio_);
  supervision.posted = [&](const std::string& bytes) {
    if (!live_) {
      setLive(worker.get());
      return started(decode<Started>(bytes));
    }
    const std::scoped_lock lock(mutex_);
    reply_ = decode<Reply>(bytes);
    replied_.notify_one();
  };
  std::string answer;
  try {
    answer = worker->call(encode(job), supervision);
  } catch (...) {
    setLive(nullptr);
    throw;
  }
  setLive(nullptr);
  worker->close(supervision);
  return decode<Edited>(answer);
}

void Launch::setLive(Worker* worker) {
  const std::scoped_lock lock(mutex_);
  live_ = worker;
  replied_.notify_one();
}

bool Launch::stop() {
  const std::scoped_lock lock(mutex_);
  if (live_ && !std::exchange(isStopping_, true)) live_->post(encode(Command{Command::Kind::stop}));
  return isStopping_;
}

std::optional<Reply> Launch::ask(const Command& command) {
  const std::scoped_lock oneAtATime(asking_);
  std::unique_lock lock(mutex_);
  if (!live_) return {};
  live_->post(encode(command));
  replied_.wait(lock, [&] { return reply_ || !live_; });
  auto reply = std::exchange(reply_, {});
  if (reply && reply->error) raise(*reply->error);
  return reply;
}

std::string listDevices(const std::string& command, bool asJson, const Supervision& supervision) {
  SharedMemory unused;
  return Worker::spawn(liveProgramBeside(command), unused, devicesRole)->call(asJson ? "json" : "text", supervision);
}

}  // namespace trimpot::live
