#include "worker/service.h"

#include "hosting/clean_start.h"
#include "hosting/initial_state.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "plugin/axes.h"
#include "render/open_inputs.h"
#include "render/render_project.h"
#include "render/stream_render.h"
#include "report/describe.h"
#include "report/pages.h"
#include "timeline/habit_trials.h"
#include "timeline/lane_compiler.h"
#include "timeline/portable_spec.h"
#include "worker/adjuster.h"
#include "worker/spare_worker.h"
#include "worker/wire.h"

namespace trimpot {
namespace {

bool rendersInMemory(const Request& request) {
  if (const auto* project = std::get_if<Project>(&request.task)) return project->outputFiles().empty();
  return std::holds_alternative<HabitQuestion>(request.task) || std::holds_alternative<Chunk>(request.task);
}

template <class Task>
bool isQuiet(const Task& task) {
  if constexpr (requires { task.timing; }) return task.timing.isQuiet;
  if constexpr (requires { task.project; }) return task.project.timing.isQuiet;
  return false;
}

class Service {
 public:
  explicit Service(WorkerSide& side)
      : side_(side), host_(side.vitals(), [this](const Diagnostic& warning) { warnings_.add(warning); }) {
    host_.context().showTask = [&side](const std::string& name, double fraction) { side.showTask(name, fraction); };
    host_.habits().learn = [this](const HabitQuestion& question) {
      hasLearnt_ = true;
      return learnInSpareWorker(question, host_.context().warn);
    };
  }

  std::string answer(const std::string& bytes) {
    auto request = decode<Request>(bytes);
    setWorkingFolder(request.folder);
    host_.context().mayPlayOnMain = rendersInMemory(request);
    isLast_ = request.isLast;
    if (std::visit([](const auto& task) { return isQuiet(task); }, request.task) && !std::exchange(isSilenced_, true))
      silenceStandardStreams();
    takeLessons(std::move(request.lessons));
    try {
      return std::visit([this](auto& task) { return encode(run(task)); }, request.task);
    } catch (const CleanStart::Unfit&) {
      postLessons();
      start_.giveUp();
    } catch (const Error&) {
      warnings_.release();
      throw;
    }
  }

  // Only after the answer has gone, so that a plugin which crashes as it unloads loses nothing, and nobody waits.
  void clearUp() {
    side_.vitals().isClearingUp = instance_ || remains_;
    instance_.reset();
    remains_.reset();
    start_.goOn();
  }

 private:
  std::vector<PluginInfo> run(const Request::List& list) {
    if (list.quietly) silenceStandardStreams();
    return host_.pluginsIn(list.path);
  }
  Adjusted run(const Request::Adjust& request) { return adjuster_.adjust(request); }

  Habits run(const HabitQuestion& question) {
    silenceStandardStreams();
    return tryHabits(host_, question);
  }

  Report run(Project& project) {
    const auto start = beginTake(project);
    Report report = renderProject(context_, std::move(project), remains_);
    report.start = start;
    postLessons();
    return report;
  }

  Report run(Request::Survey& survey) {
    pool_.clear();
    return describeProject(context_, std::move(survey.project), remains_);
  }

  Report run(Chunk& first) {
    beginTake(first.project);
    const auto stream = std::make_shared<StreamRender>(context_, first, [](const std::string& changes) {
      auto request = decode<Request>(changes);
      setWorkingFolder(request.folder);
      return std::get<Chunk>(std::move(request.task));
    });
    postLessons();
    Report report = stream->run();
    remains_ = stream;
    return report;
  }

  Description run(const Request::Describe& request) {
    const PluginSpec spec = withFilesRead(request.plugin, host_.context().warn);
    PluginInstance& instance = prepare(spec, request.timing);
    if (request.withParameters && !spec.initial.settings.empty()) instance.rereadParameters();
    // Lanes for single notes can be judged only beside the notes.
    std::vector<WrittenLane> lanes;
    std::ranges::copy_if(spec.lanes, std::back_inserter(lanes), [](auto& lane) { return lane.voice.note < 0; });
    if (!lanes.empty()) compileLanes(instance.plugin(), lanes, instance.plugin().noteInput(), {}, request.timing);
    return describe(instance, request.withParameters);
  }

  std::string run(const Request::Pages& pages) {
    Plugin& plugin = prepare(withFilesRead(pages.plugin, host_.context().warn), pages.timing).plugin();
    return printPages(plugin, findPages(plugin, pages.request, host_.context().warn), pages.request.form);
  }

  std::vector<Axis> run(const Request::Axes& request) {
    PluginInstance& instance = prepare(withFilesRead(request.plugin, host_.context().warn), request.timing);
    if (!request.plugin.initial.settings.empty()) instance.rereadParameters();
    return axesOf(instance.plugin(), request.choice);
  }

  Preset run(const Request::Save& request) {
    return presetOf(prepare(withFilesRead(request.plugin, host_.context().warn), request.timing).plugin(),
                    request.orValues);
  }

  PluginSpec run(const Request::MakePortable& request) {
    return portableSpec(prepare(request.plugin, request.timing), request.plugin, {request.midi});
  }

  PluginInstance& prepare(const PluginSpec& spec, const Timing& timing) {
    PluginInstance& instance = instance_.emplace(host_.load(spec.plugin), timing);
    Settings settings = applyInitialState(instance, spec.initial);
    settings.empty() ? instance.activate() : settings.bringToRest();
    return instance;
  }

  Report::Start beginTake(Project& project) {
    if (!isLast_) readPresetFiles(project);
    return start_.begin(Lineup(project), isLast_);
  }

  std::size_t pluginsNoted() { return host_.context().restlessPlugins.size() + start_.neededBy.size(); }

  void takeLessons(std::string bytes) {
    if (bytes.empty() || bytes == lessons_) return;
    auto lessons = decode<Lessons>(lessons_ = std::move(bytes));
    host_.habits().pages = std::move(lessons.habits);
    host_.context().restlessPlugins.merge(lessons.restless);
    start_.neededBy.merge(lessons.needCleanStart);
    pluginsPosted_ = pluginsNoted();
  }

  void postLessons() {
    if (isLast_ || (!std::exchange(hasLearnt_, false) && pluginsPosted_ == pluginsNoted())) return;
    pluginsPosted_ = pluginsNoted();
    side_.post(lessons_ = encode(Lessons{host_.habits().pages, host_.context().restlessPlugins, start_.neededBy}));
  }

  WorkerSide& side_;
  std::string lessons_;
  std::size_t pluginsPosted_ = 0;
  bool hasLearnt_ = false, isLast_ = false, isSilenced_ = false;
  HeldWarnings warnings_{side_};
  Host host_;
  InstancePool pool_{host_};
  CleanStart start_{side_, pool_, warnings_};
  ThreadPool threads_{host_.context()};
  RenderContext context_{side_, pool_, threads_, [this](const Timing& timing) { start_.confirm(timing); }};
  Adjuster adjuster_{host_};
  std::optional<PluginInstance> instance_;
  std::shared_ptr<void> remains_;
};

}  // namespace

void serveRequests(WorkerSide& side) {
  Service service(side);
  side.serve([&](const std::string& request) { return service.answer(request); }, [&] { service.clearUp(); });
}

}  // namespace trimpot
