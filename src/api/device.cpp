#include "api/device.h"

#include <algorithm>
#include <set>

#include "api/audio.h"
#include "base/text.h"
#include "client/catalog.h"
#include "formats/preset_file.h"
#include "hosting/settings.h"
#include "interchange/presets/preset_reader.h"
#include "io/automation/automation_file.h"
#include "platform/output_file.h"
#include "platform/paths.h"
#include "project/options.h"
#include "project/validation.h"

namespace trimpot {
namespace {

constexpr Timing quickLook{.preroll = 0};

void removeLanes(PluginSpec& spec, const std::string& parameter) {
  std::erase_if(spec.lanes, [&](const WrittenLane& old) { return fold(old.parameter) == fold(parameter); });
}

}  // namespace

struct Device::Inside {
  // Each look applies all the settings again, and would repeat their warnings.
  void warnOnce(const Diagnostic& warning) {
    if (warned.insert(warning.in(FrontEnd::library)).second) warnOnStandardError(warning);
  }
  Warn listener() {
    return [this](const Diagnostic& warning) { warnOnce(warning); };
  }
  Client client() { return {engine, {.warn = listener()}}; }
  /// Keeps the change only if the plugin accepts it.
  void change(const std::function<void(PluginSpec&)>& edit) {
    PluginSpec changed = spec;
    inLibrary([&] {
      edit(changed);
      checkPlugin(changed);
      plugin = client().describe(changed, quickLook, false).plugin;
    });
    spec = std::move(changed);
    ++revision;
  }

  Engine engine{workerProgram()};
  PluginSpec spec;
  PluginInfo plugin;
  std::uint64_t revision = 0;  // Of the spec, by which a worker knows whether its instance is up to date.
  std::set<std::string> warned;
};

Device::Device(std::unique_ptr<Inside> inside) : inside_(std::move(inside)) {}
Device::Device(Device&&) noexcept = default;
Device& Device::operator=(Device&&) noexcept = default;

Device::~Device() {
  if (inside_) inside_->engine.close({.warn = inside_->listener()});
}

Device load(const std::string& plugin) {
  auto inside = std::make_unique<Device::Inside>();
  inside->spec.plugin = inLibrary([&] { return inside->client().locate(plugin); });
  inside->change([](PluginSpec&) {});
  inside->spec.plugin = inside->plugin.path + '#' + inside->plugin.id;  // Holds in any working folder.
  return Device(std::move(inside));
}

const std::string& Device::name() const { return inside_->plugin.name; }

std::vector<ParameterStatus> Device::parameters() {
  const auto description = inLibrary([&] { return inside_->client().describe(inside_->spec, {}); });
  std::vector<ParameterStatus> all;
  for (const auto& entry : description.parameters) {
    const Parameter& parameter = entry.parameter;
    all.push_back({raw(parameter.id), parameter.name, parameter.group, parameter.units, parameter.steps, entry.choices,
                   wordsOf(parameter.flags), entry.value.value, entry.shown, entry.minShown, entry.maxShown});
  }
  return all;
}

std::vector<std::string> Device::programs() {
  return inLibrary([&] { return inside_->client().describe(inside_->spec, quickLook).programs; });
}

// It keeps what the settings came to, so each parameter has one however often it is set.
void Device::set(const std::string& parameter, const std::string& value) {
  const auto before = std::to_string(inside_->revision), after = std::to_string(++inside_->revision);
  const Adjusted adjusted =
      inLibrary([&] { return inside_->client().adjust({inside_->spec, {}, {{parameter, value}}, before, after}); });
  auto& settings = inside_->spec.initial.settings;
  const auto forget = [&](const Setting& setting) {
    std::erase_if(settings, [&](const Setting& old) { return old.name == setting.name; });
    return setting;
  };
  for (const ParamId id : adjusted.replaced) forget(settingOf(id, {}));
  for (const auto& [id, normalized, lasting] : adjusted.values)
    settings.push_back(forget(lasting.value_or(settingOf(id, normalized))));
}

void Device::automate(const std::string& parameter, const std::vector<Point>& points) {
  inside_->change([&](PluginSpec& spec) {
    removeLanes(spec, parameter);
    if (!points.empty()) spec.lanes.push_back(laneOf(parameter, points));
  });
}

void Device::automate(const std::string& path) {
  inside_->change([&](PluginSpec& spec) {
    std::ranges::move(readAutomation(path, inside_->listener()), std::back_inserter(spec.lanes));
  });
}

void Device::automateFrom(const std::string& parameter, const std::string& path) {
  inside_->change([&](PluginSpec& spec) {
    removeLanes(spec, parameter);
    std::ranges::move(readCurve(parameter, path, inside_->listener()), std::back_inserter(spec.lanes));
  });
}

void Device::mapMpe(const std::string& dimension, const std::string& target) {
  inside_->change([&](PluginSpec& spec) { spec.mpeMaps.push_back(mpeMapOf(dimension, target)); });
}

void Device::setChannels(int channels) {
  inside_->change([&](PluginSpec& spec) { spec.channels = channels; });
}

void Device::setEachChannel(bool eachChannel) {
  inside_->change([&](PluginSpec& spec) { spec.eachChannel = eachChannel; });
}

void Device::loadPreset(const std::string& path) { loadPreset(path, {}); }

void Device::loadPreset(const std::string& path, const std::string& program) {
  inside_->change([&](PluginSpec& spec) { spec.initial = {readPreset(path), path, program}; });
}

void Device::loadProgram(const std::string& name) {
  inside_->change([&](PluginSpec& spec) { spec.initial = {.program = name}; });
}

void Device::savePreset(const std::string& path) {
  inLibrary([&] { writePreset(inside_->client().save(inside_->spec, {}, false), path); });
}

std::string Device::state() {
  return inLibrary([&] { return encodePreset(inside_->client().save(inside_->spec, {}, true)); });
}

void Device::setState(const std::string& bytes) {
  inside_->change([&](PluginSpec& spec) { spec.initial = {parseAnyPreset(bytes, "the state"), "the state"}; });
}

std::vector<ScannedPlugin> scan(const std::vector<std::string>& folders) {
  std::vector<ScannedPlugin> found;
  for (const auto& module :
       inLibrary([&] { return scanInWorkers(folders, workerProgram(), {.warn = warnOnStandardError}); })) {
    for (const PluginInfo& each : module.plugins)
      found.push_back({each.name, each.format, each.vendor, each.version, each.category, each.id, each.path});
    if (!module.error.empty()) found.push_back({.path = module.path, .error = module.error});
  }
  return found;
}

WrittenLane laneOf(const std::string& parameter, const std::vector<Point>& points) {
  WrittenLane lane{parameter};
  for (const Point& point : points) {
    if (!(point.time >= Seconds(0))) fail("{}: a point is at {} s. Times start at 0", parameter, point.time.count());
    lane.points.push_back({{point.time.count()}, point.value, point.shape});
  }
  return lane;
}

const PluginSpec& DeviceAccess::specOf(const Device& device) { return device.inside_->spec; }
Engine& DeviceAccess::engineOf(Device& device) { return device.inside_->engine; }

}  // namespace trimpot
