#include "live/job.h"

#include <cereal/archives/binary.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "platform/paths.h"
#include "project/job_check.h"
#include "worker/wire.h"

namespace trimpot::live {
namespace {

// The bindings fail to compile unless every field is listed.
template <class Archive, class Whole>
void transfer(Archive&& archive, Whole& whole, std::string& request) {
  auto& [job, extras, surfaces, clientName, hasSidechain, connects, mode, thinning, knobMode] = whole;
  auto& [web, osc, mackie, layouts] = surfaces;
  archive(request, extras, web, osc, mackie, layouts, clientName, hasSidechain, connects, mode, thinning, knobMode);
}

}  // namespace

template <class Archive>
void serialize(Archive& archive, LiveJob::Extras& whole) {
  auto& [recordFile, saveFile, editor] = whole;
  archive(recordFile, saveFile, editor);
}

void checkLiveJob(const LiveJob& live) {
  if (live.thinning < 0 || live.thinning > 10)
    fail("--thin goes from 0 to 10; {} is outside that", formatNumber(live.thinning));

  // Its files must be as distinct as a render's, but a state may be saved over the preset that it began as.
  Job job = live.job;
  job.tail = 0;
  for (std::size_t i = 0; i < job.chain.size(); ++i) {
    const auto& [recordFile, saveFile, editor] = live.extras[i];
    PluginJob& plugin = job.chain[i];
    if (fold(recordFile).ends_with(".json"))
      fail("{}: a recording is written as CSV. End its name in .csv", recordFile);
    if (!saveFile.empty() && isSameFile(saveFile, plugin.presetFile)) plugin.presetFile.clear();
    if (i < live.surfaces.layouts.size()) plugin.automationFiles.push_back(live.surfaces.layouts[i]);
    for (const auto& file : {recordFile, saveFile}) {
      if (file == "-") fail("-: a live run cannot write to a pipe. Give a file");
      if (!file.empty()) plugin.busFiles.push_back({"", file});
    }
  }
  checkJob(job);
}

std::string encodeLiveJob(const LiveJob& job) {
  std::ostringstream stream;
  auto request = encode(Request{{}, job.job});
  transfer(cereal::BinaryOutputArchive{stream}, job, request);
  return std::move(stream).str();
}

LiveJob decodeLiveJob(const std::string& bytes) {
  std::istringstream stream(bytes);
  LiveJob job;
  std::string request;
  transfer(cereal::BinaryInputArchive{stream}, job, request);
  job.job = std::get<Job>(decode<Request>(request).task);
  return job;
}

}  // namespace trimpot::live
