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
#include "project/validation.h"
#include "worker/wire.h"

namespace trimpot::live {
namespace {

// The bindings fail to compile unless every field is listed.
template <class Archive, class Whole>
void transfer(Archive&& archive, Whole& whole, std::string& request) {
  auto& [project, extras, surfaces, clientName, hasSidechain, connects, mode, thinning, knobMode] = whole;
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
    fail<Code::outOfRange>("{} goes from 0 to 10; {} is outside that", option("thin"), formatNumber(live.thinning));
  checkStructure(live.project);

  std::vector<std::string> inputs = live.project.inputFiles(), outputs;
  std::ranges::copy(live.surfaces.layouts, std::back_inserter(inputs));
  const auto& chain = live.project.master().chain;
  for (std::size_t i = 0; i < live.extras.size(); ++i) {
    const auto& [recordFile, saveFile, editor] = live.extras[i];
    if (fold(recordFile).ends_with(".json"))
      fail("{}: a recording is written as CSV. End its name in .csv", recordFile);
    if (recordFile == "-" || saveFile == "-") fail("-: a live run cannot write to a pipe. Give a file");
    // A state may be saved over the preset that it began as.
    if (i < chain.size() && !saveFile.empty() && isSameFile(saveFile, chain[i].presetFile))
      inputs.erase(std::ranges::find(inputs, chain[i].presetFile));
    outputs.insert(outputs.end(), {recordFile, saveFile});
  }
  std::erase(inputs, "");
  std::erase(outputs, "");
  checkDistinct(inputs, outputs);
}

std::string encodeLiveJob(const LiveJob& job) {
  std::ostringstream stream;
  auto request = encode(Request{{}, job.project});
  transfer(cereal::BinaryOutputArchive{stream}, job, request);
  return std::move(stream).str();
}

LiveJob decodeLiveJob(const std::string& bytes) {
  std::istringstream stream(bytes);
  LiveJob job;
  std::string request;
  transfer(cereal::BinaryInputArchive{stream}, job, request);
  job.project = std::get<Project>(decode<Request>(request).task);
  return job;
}

}  // namespace trimpot::live
