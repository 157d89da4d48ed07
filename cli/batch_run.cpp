#include "batch_run.h"

#include "base/quantity.h"
#include "batch/job_line.h"
#include "batch/job_runner.h"
#include "batch/local_run.h"
#include "console.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "platform/run_loop.h"

namespace trimpot::cli {
namespace {

// Tells of each job that needs a word, and counts them all.
class Tally {
 public:
  Tally(const Batch& batch, const BatchRun& run) : batch_(batch), run_(run) {}

  void add(const Verdict& verdict) {
    const auto place = run_.placeOf(verdict.job) + ": ";
    const auto placed = [&](const std::string& text) { return text.starts_with(place) ? text : place + text; };
    for (const auto& warning : verdict.warnings) console_.warn(placed(warning));
    if (!verdict.error.empty()) console_.error(placed(verdict.error));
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
    const auto done = counts_[Status::done], skipped = counts_[Status::skipped];
    printResult(
        run_.json ? lineOf({{"done", done}, {"skipped", skipped}, {"failed", failed()}, {"manifest", manifest}}) + '\n'
                  : fmt::format("{} done, {} done before, {} failed. The manifest is {}\n", done, skipped, failed(),
                                manifest));
    return counts_[Status::pluginFailed] > 0 ? 3 : failed() > 0 ? 2 : 0;
  }

 private:
  using Status = Verdict::Status;
  std::size_t failed() { return counts_[Status::badInput] + counts_[Status::pluginFailed]; }

  const Batch& batch_;
  const BatchRun& run_;
  Console console_;
  double start_ = secondsNow();
  std::map<Status, std::size_t> counts_;
};

}  // namespace

int runBatch(Batch& batch, const std::string& manifest, const BatchRun& run) {
  Tally tally(batch, run);
  for (const Verdict& verdict : batch.settled()) tally.add(verdict);
  Engine engine(ownProgram());
  runLocally(batch, engine, run.workers > 0 ? run.workers : usableCores(),
             run.recycle > 0 ? run.recycle : usualRecycling, [&](std::span<const Verdict> verdicts) {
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

}  // namespace trimpot::cli
