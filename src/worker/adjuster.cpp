#include "worker/adjuster.h"

#include "hosting/file_settings.h"
#include "hosting/initial_state.h"
#include "render/open_inputs.h"
#include "report/describe.h"

namespace trimpot {

void Adjuster::load(const Request::Adjust& request) {
  instance_.reset();
  PluginInstance& instance = instance_.emplace(host_.load(request.plugin.plugin), request.timing);
  applyInitialState(instance, withFilesRead(request.plugin, host_.context().warn).initial);
}

Adjusted Adjuster::adjust(const Request::Adjust& request) {
  const bool isThere = !revision_.empty() && revision_ == request.before;
  revision_.clear();
  if (!isThere) load(request);
  PluginInstance& instance = *instance_;
  instance.deactivate();
  instance.setPreroll(request.timing.preroll);

  Adjusted answer;
  std::vector<Mailbox::Setting> applied;
  for (const Setting& setting : request.more) {
    Plugin& plugin = instance.plugin();
    if (auto file = applyFileSetting(plugin, setting)) {
      answer.values.push_back({.lasting = std::move(file)});
      instance.settle();
      continue;
    }
    const auto [id, value] = applied.emplace_back(applyInitialState(instance, {.settings = {setting}}).back());
    auto& kept = answer.values.emplace_back(Adjusted::Value{id, value});
    if (plugin.format().traits.capabilities.hostHoldsValues) {
      kept.lasting = Setting{fmt::format("id:{}", raw(id)), fmt::format("plain:{}", plugin.toPlain(id, value))};
    }
  }
  if (!request.withParameters) instance.setPreroll(0);  // One block carries the values.
  instance.preroll();
  if (request.withParameters) readBack(instance.plugin(), applied);
  answer.description = describe(instance, request.withParameters);
  revision_ = request.after;
  return answer;
}

}  // namespace trimpot
