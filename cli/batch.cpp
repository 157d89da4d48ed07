#include "batch/batch.h"

#include <filesystem>

#include "base/quantity.h"
#include "batch/job_runner.h"
#include "batch/local_run.h"
#include "console.h"
#include "platform/process.h"
#include "platform/run_loop.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct BatchOptions {
  Batch::Options batch;
  int workers = usableCores();
  int recycle = JobRunner::usualRecycling;
};

// Tells of each job that needs a word, and counts them all.
class Tally {
 public:
  Tally(const Batch& batch, const std::string& source) : batch_(batch), source_(source) {}

  void add(const Verdict& verdict) {
    const auto place = fmt::format("{}:{}: ", source_, batch_.jobs()[verdict.job].number);
    for (const auto& warning : verdict.warnings) console_.warn(place + warning);
    if (!verdict.error.empty()) console_.error(place + verdict.error);
    ++counts_[verdict.status];
  }

  void showProgress() {
    const auto all = batch_.jobs().size(), over = counts_[Status::done] + counts_[Status::skipped] + failed();
    auto text = fmt::format("{} of {}", over, all);
    if (failed() > 0) text += fmt::format(", {} failed", failed());
    if (const auto run = over - batch_.settled().size(); run > 0) {
      const auto left =
          formatClock((secondsNow() - start_) / static_cast<double>(run) * static_cast<double>(all - over));
      text += fmt::format(", {} left", left.substr(0, left.find('.')));
    }
    console_.showProgress(text, static_cast<double>(over) / static_cast<double>(all));
  }

  int conclude(const std::string& manifest) {
    console_.clearBar();
    printResult(fmt::format("{} done, {} done before, {} failed. The manifest is {}\n", counts_[Status::done],
                            counts_[Status::skipped], failed(), manifest));
    return counts_[Status::pluginFailed] > 0 ? 3 : failed() > 0 ? 2 : 0;
  }

 private:
  using Status = Verdict::Status;
  std::size_t failed() { return counts_[Status::badInput] + counts_[Status::pluginFailed]; }

  const Batch& batch_;
  const std::string& source_;
  Console console_;
  double start_ = secondsNow();
  std::map<Status, std::size_t> counts_;
};

int runBatch(BatchOptions options) {
  auto& [source, folder, manifest, force] = options.batch;
  folder = std::filesystem::path(source).parent_path();
  if (manifest.empty()) manifest = manifestFor(source);
  Batch batch(readJobFile(source), options.batch);
  Tally tally(batch, source);
  for (const Verdict& verdict : batch.settled()) tally.add(verdict);
  const Launcher launcher = [program = std::filesystem::read_symlink("/proc/self/exe")](SharedMemory& audio) {
    return Worker::spawn(program, audio);
  };
  runLocally(batch, launcher, options.workers, options.recycle, [&](std::span<const Verdict> verdicts) {
    for (const Verdict& verdict : verdicts) tally.add(verdict);
    tally.showProgress();
    throwIfInterrupted();
  });
  batch.finish();
  return tally.conclude(manifest);
}

Command::Setter intoCount(int& count, int most) {
  return [&count, most](const std::string& text) {
    into(count)(text);
    if (count < 1 || count > most) fail("goes from 1 to {}; {} is outside that", most, count);
  };
}

}  // namespace

void addBatch(Command& root) {
  const auto options = std::make_shared<BatchOptions>();
  root.add("batch", "Render a file of jobs on all cores, skipping those that are done")
      .option("JOBS.jsonl", "", "One job on each line; its paths start at this file's folder",
              into(options->batch.source), Command::Count::required)
      .option("-j,--workers", "N", "How many jobs run at once (the number of cores)", intoCount(options->workers, 1024))
      .option("--manifest", "FILE", "Where each job's outcome is recorded (JOBS.manifest.jsonl)",
              into(options->batch.manifest))
      .flag("--force", "Do again what is done", sets(options->batch.force))
      .option("--recycle", "N", "Replace a worker after this many jobs (1000)", intoCount(options->recycle, INT32_MAX))
      .examples(
          "  trimpot batch takes.jsonl -j 4\n\n"
          "A job:\n"
          R"(  {"plugin": "ZamComp", "set": {"Threshold": -18}, "input": "in.wav", "output": "out/1.wav"})")
      .onRun([=] { return runBatch(*options); });
}

}  // namespace trimpot::cli
