#include "batch/batch.h"
#include "batch/fingerprints.h"
#include "platform/output_file.h"

#include <unordered_map>

#include "batch/job_line.h"
#include "batch/job_runner.h"
#include "batch/manifest.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "project/validation.h"

namespace trimpot {
namespace {

// Stands for all that shapes a job's result but the plugin's code. Manifests store it, so it must never change.
std::string keyOf(const Json& written, const Project& job) {
  std::map<std::string, std::string> sorted;
  for (const auto& item : written.items()) sorted[item.key()] = lineOf(item.value());
  for (const char* harmless : {"meta", "timeout"}) sorted.erase(harmless);
  std::string all;
  for (const auto& [key, value] : sorted) all += key + ':' + value + '\n';
  for (const auto& path : job.inputFiles()) all += sizeAndTime(path) + '\n';
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const unsigned char byte : all) hash = (hash ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

// A record goes by the first of a job's outputs.
Json firstOutput(const Json& written) {
  const Json output = written.is_object() ? written.value("output", Json()) : Json();
  return output.is_array() && !output.empty() ? output.front() : output;
}

std::string recordFrom(const Line& line, const Json& written, const std::string& key, const Json& outcome) {
  Json record = {{"manifest", Manifest::version}, {"line", line.number}, {"output", nullptr}};
  record.update(outcome);
  record["line"] = line.number;
  record["output"] = firstOutput(written);
  if (!key.empty()) record["key"] = key;
  record["job"] = written;
  return lineOf(record);
}

bool isThere(const Project& job, const Json& record) {
  std::error_code error;
  return record.value("status", Json()) == "done" &&
         record.value("bytes", Json()) == fs::file_size(job.output, error) &&
         std::ranges::all_of(job.outputFiles(), [&](const std::string& path) { return fs::exists(path, error); });
}

}  // namespace

class Batch::Planner {
 public:
  explicit Planner(Batch& batch) : batch_(batch), options_(batch.options_), here_(fs::current_path()) {}

  void plan() {
    batch_.manifest_->read([&](const Json& record, std::string&& text) {
      // One without a key tells of a line that was no job.
      if (!record.contains("key") || !record.value("output", Json()).is_string()) return;
      const std::string output = record["output"];
      auto& places = earlier_[output];
      // Names that differ only in bytes that are not UTF-8 are written alike.
      if (places.empty() || output.find("\ufffd") != std::string::npos) {
        places.push_back(older_.size());
        older_.emplace_back();
      }
      older_[places.back()] = std::move(text);
    });
    for (const Line& line : batch_.jobs_) noteInputs(line);
    for (std::size_t job = 0; job < batch_.jobs_.size(); ++job) decide(job);
    for (const std::string& output : claimed_) {
      for (const std::size_t place : earlier_[output]) older_[place].clear();
    }
    std::vector<std::string> written{ownManifest_};
    for (const auto& [path, line] : writers_) written.push_back(path);
    OutputFile::removeLeftovers(written);
    std::ranges::move(older_, std::back_inserter(batch_.records_));
  }

 private:
  // With links followed. Each folder is looked at once.
  std::string wholePath(const std::string& path) {
    const fs::path whole = here_ / path;
    std::error_code error;
    if (fs::is_symlink(whole, error)) return comparablePath(resolvedPath(whole));
    const auto [folder, isNew] = folders_.try_emplace(whole.parent_path().string());
    if (isNew) folder->second = resolvedPath(folder->first);
    return comparablePath(fs::path(folder->second) / whole.filename());
  }

  // Takes the record that vouches for the job out of the older ones; null if there is none.
  Json takeRecord(const Project& job, const std::string& output, const std::string& key) {
    const auto found = earlier_.find(output);
    if (found == earlier_.end()) return nullptr;
    claimed_.push_back(output);
    for (const std::size_t place : found->second) {
      if (options_.force || older_[place].find(key) == std::string::npos) continue;
      Json record = Json::parse(older_[place]);
      if (record["key"] != key || !isThere(job, record) || !matchesFingerprints(record, job, checksums_)) continue;
      older_[place].clear();
      return record;
    }
    return nullptr;
  }

  void noteInputs(const Line& line) {
    try {
      for (const auto& path : batch_.projectAt(line).inputFiles()) readers_.try_emplace(wholePath(path), line.number);
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): `decide` meets it again.
    }
  }

  void claimOutputs(const Project& job, int line) {
    for (const auto& path : job.outputFiles()) {
      const auto whole = wholePath(path);
      if (whole == ownManifest_ || whole == ownSource_)
        fail("{}: is the batch's own file. Give the output another name", path);
      if (const auto reader = readers_.find(whole); reader != readers_.end()) {
        fail("{}: job {} reads it, and jobs run in any order. Give the output another name, or make two batches", path,
             reader->second);
      }
      if (const auto [writer, isFirst] = writers_.try_emplace(whole, line); !isFirst)
        fail("{}: job {} writes it too. Give each job an output of its own", path, writer->second);
    }
  }

  void decide(std::size_t index) {
    const Line& line = batch_.jobs_[index];
    Json written;
    try {
      written = parseJobLine(line.text);
      const Project job = options_.jobOfLine ? options_.jobOfLine(line.number) : jobOf(written, options_.folder);
      checkProject(job);
      claimOutputs(job, line.number);
      const auto& key = batch_.keys_[index] = keyOf(written, job);
      const Json before = takeRecord(job, firstOutput(written), key);
      if (before.is_null()) return batch_.pending_.push_back(index);
      batch_.records_[index] = recordFrom(line, written, key, before);
      batch_.settled_.push_back({index, Verdict::Status::skipped});
    } catch (const InputError& error) {
      const auto text = diagnosticOf(error).in(batch_.frontEnd());
      batch_.records_[index] = recordFrom(line, written, "", Json::parse(failedOutcome("input", text)));
      batch_.settled_.push_back({index, Verdict::Status::badInput, text});
    }
  }

  Batch& batch_;
  const Options& options_;
  fs::path here_;
  std::vector<std::string> older_, claimed_;
  std::unordered_map<std::string, std::vector<std::size_t>> earlier_;  // From an output to its places in `older_`.
  std::unordered_map<std::string, std::string> folders_;
  KnownChecksums checksums_;
  std::unordered_map<std::string, int> readers_, writers_;
  std::string ownManifest_ = wholePath(options_.manifest), ownSource_ = wholePath(options_.source);
};

Batch::Batch(std::vector<Line> jobs, Options options)
    : jobs_(std::move(jobs)),
      options_(std::move(options)),
      manifest_(std::make_unique<Manifest>(options_.manifest)),
      records_(jobs_.size()),
      keys_(jobs_.size()) {
  Planner(*this).plan();
  manifest_->rewrite(records_);  // Now, so that it never vouches for a file that is about to be replaced.
}

Batch::~Batch() = default;

Project Batch::projectAt(const Line& line) const {
  return options_.jobOfLine ? options_.jobOfLine(line.number) : jobOf(parseJobLine(line.text), options_.folder);
}

Verdict Batch::record(std::size_t job, const std::string& outcome) {
  using Status = Verdict::Status;
  const Json json = Json::parse(outcome);
  const Line& line = jobs_.at(job);
  manifest_->append(records_[job] = recordFrom(line, Json::parse(line.text), keys_[job], json));
  const Status failure = json.value("cause", "") == "input" ? Status::badInput : Status::pluginFailed;
  return {job, json["status"] == "done" ? Status::done : failure, json.value("error", ""), json["warnings"]};
}

void Batch::finish() {
  if (const auto manifest = std::move(manifest_)) manifest->rewrite(records_);
}

std::string manifestFor(const std::string& jobFile) { return fs::path(jobFile).replace_extension(".manifest.jsonl"); }

}  // namespace trimpot
