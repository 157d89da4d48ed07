#include "trimpot/delivery.h"

#include "api/audio.h"
#include "api/device.h"
#include "api/library_job.h"
#include "batch/sampler.h"
#include "platform/filesystem.h"
#include "platform/paths.h"

namespace trimpot {

std::vector<WrittenFile> renderFile(const Devices& chain, const std::string& input,
                                    const std::vector<std::string>& outputs, const RenderOptions& options,
                                    const WriteOptions& encoding) {
  return inLibrary([&] {
    LibraryJob job;
    for (const Device& device : chain) job.project.master().chain.push_back(DeviceAccess::specOf(device));
    job.project.master().input.path = input;
    job.apply(options);
    Engine own(workerProgram());
    return job.write(chain.empty() ? own : DeviceAccess::engineOf(chain.front()), outputs, options, encoding);
  });
}

std::vector<std::string> saveSfz(const Devices& chain, const std::string& path, const SfzOptions& options) {
  return inLibrary([&] {
    const RenderOptions& render = options.render;
    LibraryJob job(chain, {options.rate}, render);
    job.apply(options.encoding);
    const auto tick = [&](std::size_t done, std::size_t all) {
      if (render.stop.stop_requested()) throw Stopped();
      if (render.progress) render.progress(static_cast<double>(done) / static_cast<double>(all));
    };
    const auto regions = sampleInstrument(job.project,
                                          {.output = path,
                                           .keys = options.keys,
                                           .velocities = options.velocities,
                                           .hold = options.hold.count(),
                                           .workers = options.workers,
                                           .tick = tick},
                                          DeviceAccess::engineOf(chain.front()),
                                          listenerOf(render.warn ? render.warn : options.encoding.warn));
    std::vector<std::string> files;
    files.reserve(regions.size());
    for (const SampleRegion& region : regions) files.push_back(fs::path(path).parent_path() / region.file);
    return files;
  });
}

}  // namespace trimpot
