#include "render/service.h"

#include "engine/lane_compiler.h"
#include "engine/patch.h"
#include "platform/paths.h"
#include "render/adjuster.h"
#include "render/describe.h"
#include "render/job_inputs.h"
#include "render/pages.h"
#include "render/render_job.h"
#include "render/stream.h"
#include "render/wire.h"

namespace trimpot {
namespace {

class Service {
 public:
  explicit Service(WorkerSide& side)
      : side_(side), host_(side.vitals(), [&side](const std::string& text) { side.warn(text); }) {
    host_.context().showTask = [&side](const std::string& name, double fraction) { side.showTask(name, fraction); };
  }

  std::string answer(const std::string& bytes) {
    release();
    const auto request = decode<Request>(bytes);
    setWorkingFolder(request.folder);
    return std::visit([this](const auto& task) { return encode(run(task)); }, request.task);
  }

 private:
  std::vector<PluginInfo> run(const Request::List& list) { return host_.pluginsIn(list.path); }
  Adjusted run(const Request::Adjust& request) { return adjuster_.adjust(request); }

  Report run(const Job& job) {
    stream_.reset();
    return renderJob(shelf_, side_, job, remains_);
  }

  Report run(const Request::Chunk& chunk) {
    auto stream = std::move(stream_);  // One that throws is not put back.
    if (chunk.isFirst) {
      stream.reset();
      stream = std::make_shared<Stream>(shelf_, side_, chunk);
    }
    if (!stream) fail<PluginError>("the worker process ended between two chunks, and the sound so far with it");
    Report report = stream->render(chunk);
    if (chunk.isLast) {
      remains_ = stream;
    } else {
      stream_ = stream;
    }
    return report;
  }

  Description run(const Request::Describe& request) {
    const Recipe recipe = readRecipe(request.plugin, host_.context().warn);
    Driver& driver = prepare(request.plugin.plugin, recipe, request.timing);
    // Lanes for single notes can be judged only beside the notes.
    std::vector<WrittenLane> lanes;
    std::ranges::copy_if(recipe.lanes, std::back_inserter(lanes), [](auto& lane) { return lane.voice.note < 0; });
    if (!lanes.empty()) compileLanes(driver.plugin(), lanes, driver.plugin().noteInput(), {}, request.timing);
    return describe(driver, request.withParameters);
  }

  std::string run(const Request::Pages& pages) {
    Plugin& plugin =
        prepare(pages.plugin.plugin, readRecipe(pages.plugin, host_.context().warn), pages.timing).plugin();
    return printPages(plugin, findPages(plugin, pages.request, host_.context().warn), pages.request.form);
  }

  Preset run(const Request::Save& request) {
    return presetOf(
        prepare(request.plugin.plugin, readRecipe(request.plugin, host_.context().warn), request.timing).plugin(),
        request.orValues);
  }

  Driver& prepare(const std::string& location, const Recipe& recipe, const Timing& timing) {
    Driver& driver = driver_.emplace(host_.load(location), 0, timing);
    const auto settings = applyPatch(driver, recipe.patch);
    if (settings.empty()) {
      driver.activate();
    } else {
      driver.preroll();
      readBack(driver.plugin(), settings);
    }
    return driver;
  }

  // Only after its answer has gone, so that a plugin which crashes as it unloads loses nothing.
  void release() {
    side_.vitals().isClearingUp = true;
    driver_.reset();
    remains_.reset();
    side_.vitals().isClearingUp = false;
  }

  WorkerSide& side_;
  Host host_;
  Shelf shelf_{host_};
  Adjuster adjuster_{host_};
  std::shared_ptr<Stream> stream_;
  std::optional<Driver> driver_;
  std::shared_ptr<void> remains_;
};

}  // namespace

void serveRequests(WorkerSide& side) {
  Service service(side);
  side.serve([&](const std::string& request) { return service.answer(request); });
}

}  // namespace trimpot
