#include "batch/golden.h"

#include <set>

#include "batch/job_file.h"
#include "batch/job_line.h"
#include "batch/job_runner.h"
#include "client/crew.h"
#include "client/daw_export.h"
#include "interchange/json_fields.h"
#include "interchange/project_file.h"
#include "io/audio/audio_file.h"
#include "io/input_file.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "platform/plugin_places.h"

namespace trimpot {
namespace {

using GoldenStatus = GoldenOutcome::Status;
constexpr double silenceInDb = -120;

struct GoldenJob {
  Json written;  // Without the keys of a test.
  std::string reference;
  measuring::Tolerance tolerance;
  bool writesReference = false;
};

GoldenJob goldenJobOf(const Line& line, const fs::path& folder, GoldenOutcome& outcome) {
  GoldenJob job{parseJobLine(line.text)};
  if (job.written.contains("output")) fail("{}", R"(a test has no "output". Give its reference as "expect")");
  if (!job.written.contains("expect"))
    fail("{}", R"(there is no "expect". Give the file that the render should equal)");
  outcome.expect = withPlace([] { return "\"expect\""; }, [&] { return json::textOf(job.written["expect"]); });
  if (!isWritableAudioName(outcome.expect))
    fail("\"expect\": {} is not named like audio that can be written. End it in .wav or .flac", outcome.expect);
  job.reference =
      outcome.expect.starts_with("~/") ? homeFolder() + outcome.expect.substr(1) : std::string(folder / outcome.expect);
  if (job.written.contains("tolerance"))
    job.tolerance = withPlace([] { return "\"tolerance\""; },
                              [&] { return measuring::toleranceOf(json::wordsOf(job.written["tolerance"])); });
  job.written.erase("expect");
  job.written.erase("tolerance");
  return job;
}

// Of a project file, only the mix is rendered.
Project projectToTest(const Json& written, const fs::path& folder, Client& client) {
  if (!written.value("project", Json()).is_string()) return projectOf(written, folder);
  for (const auto& item : written.items()) {
    if (item.key() != "project" && item.key() != "meta")
      fail("\"{}\" cannot stand beside a project file. Put it into the project", item.key());
  }
  Project project = readProject(folder / json::textOf(written["project"]), readOptions(client, false));
  project.plotFile = project.metersFile = {};
  project.moreOutputs.clear();
  for (Track& track : project.tracks) track.output = track.midiOutput = {};
  return project;
}

void copyWhole(const std::string& from, const std::string& to) {
  std::error_code error;  // Writing the file explains it.
  fs::create_directories(fs::path(to).parent_path(), error);
  OutputFile file(to);
  const Descriptor source = openInput(from);
  for (bool hasMore = true; hasMore;) {
    std::string bytes;
    hasMore = readMore(source, bytes, 1 << 20, from);
    file.write(bytes);
  }
  file.commit();
}

class GoldenTest {
 public:
  GoldenTest(const GoldenJob& job, GoldenOutcome& outcome, const fs::path& failures, const std::atomic<bool>& isStopped)
      : job_(job),
        outcome_(outcome),
        isStopped_(isStopped),
        stem_(failures / fmt::format("{}-{}", outcome.line, fs::path(job.reference).stem().string())),
        actual_(stem_ + ".actual" + fs::path(job.reference).extension().string()) {}

  void run(Client& client, const fs::path& folder) {
    client.supervision.warn = warn();
    client.countJob(usualRecycling);
    Project project = projectToTest(job_.written, folder, client);
    project.output = actual_;
    const auto isReference = [&](const std::string& input) { return isSameFile(input, job_.reference); };
    const bool mayWrite = job_.writesReference && std::ranges::none_of(project.inputFiles(), isReference);
    const bool isSilent = !(renderJob(client, std::move(project)).peak > std::pow(10, silenceInDb / 20));

    compare(mayWrite);
    if (outcome_.status == GoldenStatus::differs && mayWrite && isSilent) {
      outcome_.account = {"the render is silent, so it was not made the reference: it would prove nothing"};
    } else if (outcome_.status == GoldenStatus::differs && mayWrite) {
      copyWhole(actual_, job_.reference);
      outcome_.status = GoldenStatus::updated;
      if (!outcome_.contrast) outcome_.account = {"it is new"};
    }
    std::error_code error;
    outcome_.hasFailed() ? leaveEvidence() : static_cast<void>(fs::remove(actual_, error));
  }

 private:
  Warn warn() {
    return
        [&warnings = outcome_.warnings](const Diagnostic& warning) { warnings.push_back(warning.in(FrontEnd::file)); };
  }
  void heedStop() const {
    if (isStopped_) throw Stopped();
  }

  void compare(bool mayWrite) {
    outcome_.status = GoldenStatus::differs;
    if (!pathExists(job_.reference))
      return outcome_.account.push_back("the reference is missing. If the render is right, update it");
    try {
      outcome_.contrast =
          measuring::contrastFiles(job_.reference, actual_, {job_.tolerance, {}, warn(), [this] { heedStop(); }});
    } catch (const InputError& error) {
      if (!mayWrite) outcome_.account.push_back(diagnosticOf(error).in(FrontEnd::file));
      return;
    }
    outcome_.account = outcome_.contrast->account();
    if (!(outcome_.contrast->found.peakOfA > silenceInDb)) {
      outcome_.account = {
          "the reference is silent, so it proves nothing. Give the job an input or notes, and update it"};
    } else if (outcome_.contrast->isSame()) {
      outcome_.status = GoldenStatus::passed;
    }
  }

  void leaveEvidence() {
    outcome_.files = {actual_};
    if (!outcome_.contrast) return;
    const auto audio = stem_ + ".difference.wav", plot = stem_ + ".difference.svg";
    measuring::contrastFiles(job_.reference, actual_, {.differenceFile = audio, .tick = [this] { heedStop(); }});
    OutputFile file(plot);
    file.write(outcome_.contrast->svg());
    file.commit();
    outcome_.files.insert(outcome_.files.end(), {audio, plot});
  }

  const GoldenJob& job_;
  GoldenOutcome& outcome_;
  const std::atomic<bool>& isStopped_;
  std::string stem_, actual_;
};

void noteErrors(GoldenOutcome& outcome, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    outcome.status = dynamic_cast<const InputError*>(&error) ? GoldenStatus::badInput : GoldenStatus::pluginFailed;
    outcome.account = {diagnosticOf(error).in(FrontEnd::file)};
  }
}

// Those of an earlier run would pass for this one's.
void removeEvidence(const fs::path& failures) {
  for (const auto& entry : entriesOf(failures)) {
    const std::string name = entry.filename(), kind = entry.stem().extension();
    std::error_code error;
    if (std::isdigit(static_cast<unsigned char>(name.front())) && (kind == ".actual" || kind == ".difference"))
      fs::remove(entry, error);
  }
}

}  // namespace

std::vector<GoldenOutcome> runGoldenTests(const std::string& jobFile, Engine& engine, const GoldenOptions& options) {
  const auto lines = readJobFile(jobFile);
  const fs::path folder = fs::path(jobFile).parent_path();
  const fs::path failures =
      options.failures.empty() ? fs::path(jobFile).replace_extension(".failures") : fs::path(options.failures);
  std::vector<GoldenOutcome> outcomes(lines.size());
  std::vector<GoldenJob> jobs(lines.size());
  std::set<std::string> references;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    outcomes[i].line = lines[i].number;
    noteErrors(outcomes[i], [&] { jobs[i] = goldenJobOf(lines[i], folder, outcomes[i]); });
    jobs[i].writesReference =
        options.updates && references.insert(comparablePath(resolvedPath(jobs[i].reference))).second;
  }
  removeEvidence(failures);

  std::atomic<bool> isStopped{false};
  std::size_t done = 0;
  Crew crew(engine, options.workers > 0 ? options.workers : usableCores());
  // Jobs may share a reference. The first writes it, and then the others are held to it.
  for (const bool writes : {true, false}) {
    std::vector<std::future<void>> running;
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      if (jobs[i].writesReference != writes || outcomes[i].hasFailed()) continue;
      running.push_back(crew.submit([&, i](Client& client) {
        noteErrors(outcomes[i], [&] { GoldenTest(jobs[i], outcomes[i], failures, isStopped).run(client, folder); });
      }));
    }
    try {
      for (auto& each : running) {
        options.tick(done, jobs.size());
        crew.await(each, [&] { options.tick(done, jobs.size()); });
        each.get();
        ++done;
      }
    } catch (...) {
      isStopped = true;
      throw;
    }
  }
  std::error_code error;
  if (options.failures.empty()) fs::remove(failures, error);  // Only if it is empty.
  return outcomes;
}

}  // namespace trimpot
