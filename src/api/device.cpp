#include <algorithm>
#include <set>

#include "api/audio.h"
#include "base/text.h"
#include "client/client.h"
#include "formats/preset_file.h"
#include "io/automation/automation_file.h"
#include "platform/output_file.h"
#include "render/shared_audio.h"

namespace trimpot {
namespace {

constexpr Timing quickLook{.preroll = 0};

AudioInput place(SharedMemory& memory, std::size_t start, const Audio& audio, const char* name) {
  const auto channels = checkedChannels(audio, name);
  if (channels.empty()) return {};
  return {.shared = placeAudio(memory, start, channels, audio.channels.front().size(), audio.rate)};
}

}  // namespace

struct Device::Inside {
  // Each look applies all the settings again, and would repeat their warnings.
  void warnOnce(const Diagnostic& warning) {
    if (warned.insert(warning.in(FrontEnd::library)).second) warnOnStandardError(warning);
  }
  Client& clientWith(const Warn& warn = {}) {
    client.supervision.warn = warn ? warn : [this](const Diagnostic& warning) { warnOnce(warning); };
    return client;
  }
  /// Keeps the change only if the plugin accepts it.
  void change(const std::function<void(PluginSpec&)>& edit) {
    PluginSpec changed = spec;
    edit(changed);
    plugin = clientWith().describe(changed, quickLook, false).plugin;
    spec = std::move(changed);
  }

  Client client{spawningLauncher(), {}};
  PluginSpec spec;
  PluginInfo plugin;
  std::set<std::string> warned;
};

Device::Device(std::unique_ptr<Inside> inside) : inside_(std::move(inside)) {}
Device::Device(Device&&) noexcept = default;
Device& Device::operator=(Device&&) noexcept = default;

Device::~Device() {
  if (inside_) inside_->clientWith().close();
}

Device load(const std::string& plugin) {
  auto inside = std::make_unique<Device::Inside>();
  inside->spec.plugin = inside->clientWith().locate(plugin);
  inside->change([](PluginSpec&) {});
  inside->spec.plugin = inside->plugin.path + '#' + inside->plugin.id;  // Holds in any working folder.
  return Device(std::move(inside));
}

const std::string& Device::name() const { return inside_->plugin.name; }

std::vector<ParameterStatus> Device::parameters() {
  const auto description = inside_->clientWith().describe(inside_->spec, {});
  std::vector<ParameterStatus> all;
  for (const auto& entry : description.parameters) {
    const Parameter& parameter = entry.parameter;
    all.push_back({raw(parameter.id), parameter.name, parameter.group, parameter.units, parameter.steps, entry.choices,
                   wordsOf(parameter.flags), entry.value.value, entry.shown, entry.minShown, entry.maxShown});
  }
  return all;
}

void Device::set(const std::string& parameter, const std::string& value) {
  inside_->change([&](PluginSpec& spec) {
    // Settings apply in order and may depend on earlier ones, so only the last can safely be replaced.
    auto& settings = spec.initial.settings;
    if (!settings.empty() && fold(settings.back().name) == fold(parameter)) settings.pop_back();
    settings.push_back({parameter, value});
  });
}

void Device::automate(const std::string& parameter, const std::vector<Point>& points) {
  WrittenLane lane{parameter};
  for (const Point& point : points) {
    if (!(point.time >= Seconds(0))) fail("{}: a point is at {} s. Times start at 0", parameter, point.time.count());
    lane.points.push_back({{point.time.count()}, point.value, point.shape});
  }
  inside_->change([&](PluginSpec& spec) {
    std::erase_if(spec.lanes, [&](const WrittenLane& old) { return fold(old.parameter) == fold(parameter); });
    if (!points.empty()) spec.lanes.push_back(std::move(lane));
  });
}

void Device::automate(const std::string& path) {
  inside_->change([&](PluginSpec& spec) { std::ranges::move(readAutomation(path), std::back_inserter(spec.lanes)); });
}

void Device::loadPreset(const std::string& path) {
  inside_->change([&](PluginSpec& spec) { spec.initial = {readPreset(path), path}; });
}

void Device::savePreset(const std::string& path) {
  OutputFile file(path);
  file.write(encodePreset(inside_->clientWith().save(inside_->spec, {}, false)));
  file.commit();
}

Audio render(const Devices& chain, const Audio& input, const RenderOptions& options) {
  if (chain.empty()) fail("the chain is empty. Give at least one plugin");
  Client& client = chain.front().get().inside_->clientWith(
      options.warn ? Warn([warn = options.warn](const Diagnostic& warning) { warn(warning.in(FrontEnd::library)); })
                   : warnOnStandardError);
  Project job;
  Track& master = job.master();
  for (const Device& device : chain) master.chain.push_back(device.inside_->spec);
  master.input = place(client.audio(), 0, input, "the input");
  master.midi.file = options.midiFile;
  master.returnsAudio = true;
  job.sidechain = place(client.audio(), job.sharedEnd(), options.sidechain, "the sidechain");
  job.plotFile = options.plotFile;
  job.timing = {.rate = input.rate,
                .block = options.block,
                .resolution = options.resolution,
                .split = options.split,
                .timeout = options.timeout.count()};
  job.bpm = options.bpm;
  if (options.tail) job.tail = options.tail->count();

  const SharedAudio shared = client.render(std::move(job)).shared.value();
  Audio output{shared.rate};
  for (const float* channel : channelsOf(client.audio(), shared))
    output.channels.emplace_back(channel, channel + shared.frames);
  return output;
}

Audio render(Device& device, const Audio& input, const RenderOptions& options) {
  return render(Devices{device}, input, options);
}

}  // namespace trimpot
