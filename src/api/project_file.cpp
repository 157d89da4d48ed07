#include "interchange/project_file.h"

#include "api/audio.h"
#include "api/library_job.h"
#include "base/text.h"
#include "client/daw_export.h"
#include "io/input_file.h"
#include "platform/paths.h"
#include "trimpot/mix.h"

namespace trimpot {

struct ProjectFile::Inside {
  std::size_t find(const std::string& name) const {
    const auto found = std::ranges::find(project.tracks, name, &Track::name);
    if (found != project.tracks.end()) return found - project.tracks.begin();
    fail<Code::unknownName>("{}: there is no track {}. tracks() lists them", project.file, quote(name));
  }

  LibraryJob jobFor(const RenderOptions& options, bool withStems) const {
    LibraryJob job;
    job.project = project;
    for (Track& track : job.project.tracks) track.returnsAudio = withStems;
    for (const auto& [track, audio] : inputs) job.project.tracks[track].input = job.add(audio, "the input");
    job.apply(options);
    return job;
  }

  std::map<std::string, Audio> render(const RenderOptions& options, bool withStems) {
    return inLibrary([&] {
      const LibraryJob job = jobFor(options, withStems);
      Client client(engine, supervisionOf(options));
      return job.render(client);
    });
  }

  Engine engine{workerProgram()};
  Project project;
  std::map<std::size_t, Audio> inputs;
};

ProjectFile::ProjectFile(std::unique_ptr<Inside> inside) : inside_(std::move(inside)) {}
ProjectFile::ProjectFile(ProjectFile&&) noexcept = default;
ProjectFile& ProjectFile::operator=(ProjectFile&&) noexcept = default;
ProjectFile::~ProjectFile() = default;

ProjectFile open(const std::string& path, const OpenOptions& options) {
  return inLibrary([&] {
    auto inside = std::make_unique<ProjectFile::Inside>();
    Client client(inside->engine, {.warn = listenerOf(options.warn)});
    Project& project = inside->project = readProject(path, readOptions(client, options.skipUnsupported));
    project.output = project.metersFile = {};
    project.moreOutputs.clear();
    for (Track& track : project.tracks) {
      track.output = track.midiOutput = {};
      for (PluginSpec& spec : track.chain) std::erase_if(spec.buses, [](const auto& bus) { return !bus.file.empty(); });
    }
    return ProjectFile(std::move(inside));
  });
}

std::vector<std::string> ProjectFile::tracks() const {
  std::vector<std::string> names;
  for (const Track& track : inside_->project.tracks) names.push_back(track.name);
  return names;
}

void ProjectFile::setInput(const std::string& track, Audio input) {
  const std::size_t index = inLibrary([&] { return inside_->find(track); });
  std::erase_if(inside_->project.tracks[index].clips, [](const Clip& clip) { return clip.audio.exists(); });
  inside_->inputs[index] = std::move(input);
}

void ProjectFile::set(const std::string& track, const ParameterValue& value) {
  inLibrary([&] {
    auto& chain = inside_->project.tracks[inside_->find(track)].chain;
    if (value.place >= chain.size())
      fail("track {} has no plugin at place {}. Places count from 0", quote(track), value.place);
    auto& settings = chain[value.place].initial.settings;
    if (!settings.empty() && settings.back().name == value.parameter) settings.pop_back();
    settings.push_back({value.parameter, value.value});
  });
}

Audio ProjectFile::render(const RenderOptions& options) {
  return std::move(inside_->render(options, false).begin()->second);
}

std::map<std::string, Audio> ProjectFile::stems(const RenderOptions& options) { return inside_->render(options, true); }

std::vector<WrittenFile> ProjectFile::renderFile(const std::vector<std::string>& outputs, const RenderOptions& options,
                                                 const WriteOptions& encoding) {
  return inLibrary([&] { return inside_->jobFor(options, false).write(inside_->engine, outputs, options, encoding); });
}

}  // namespace trimpot
