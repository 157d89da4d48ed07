#include <fmt/core.h>

#include "batch_run.h"
#include "platform/filesystem.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct BatchOptions {
  Batch::Options batch;
  BatchRun run;
};

int runJobFile(BatchOptions options) {
  const auto& source = options.batch.source;
  options.batch.folder = fs::path(source).parent_path();
  if (options.batch.manifest.empty()) options.batch.manifest = manifestFor(source);
  Batch batch(readJobFile(source), options.batch);
  options.run.placeOf = [&](std::size_t job) { return fmt::format("{}:{}", source, batch.jobs()[job].number); };
  return runBatch(batch, options.batch.manifest, options.run);
}

}  // namespace

void addBatch(Command& root) {
  const auto options = std::make_shared<BatchOptions>();
  root.add("batch", "Render a file of jobs on all cores, skipping those that are done")
      .option("JOBS.jsonl", "", "One job on each line; its paths start at this file's folder",
              into(options->batch.source), Command::Count::required)
      .option("-j,--workers", "N", "How many jobs run at once (the number of cores)",
              intoCount(options->run.workers, 1024))
      .option("--manifest", "FILE", "Where each job's outcome is recorded (JOBS.manifest.jsonl)",
              into(options->batch.manifest))
      .flag("--force", "Do again what is done", sets(options->batch.force))
      .option("--recycle", "N", "Replace a worker after this many jobs (1000)",
              intoCount(options->run.recycle, INT32_MAX))
      .examples(
          "  trimpot batch takes.jsonl -j 4\n\n"
          "A job:\n"
          R"(  {"plugin": "ZamComp", "set": {"Threshold": -18}, "input": "in.wav", "output": "out/1.wav"})")
      .onRun([=] { return runJobFile(*options); });
}

}  // namespace trimpot::cli
