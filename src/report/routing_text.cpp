#include "report/routing_text.h"

#include <map>

#include "base/table.h"

namespace trimpot {

std::string routingText(const Report& report) {
  std::map<std::string, std::vector<std::string>> chains;
  for (const auto& each : report.plugins) {
    const auto& name = each.plugin.name;
    chains[each.track].push_back(each.latency > 0 ? fmt::format("{} ({})", name, each.latency) : name);
  }
  const auto summary = fmt::format("At {} Hz the longest path has a latency of {} samples, which a render takes out.\n",
                                   report.format.rate, report.latency);
  if (report.tracks.empty()) return joined(chains[""], " > ") + "\n\n" + summary;

  Table tracks, paths;
  tracks.add({"track", "channels", "latency", "chain"});
  for (const auto& [name, channels, latency] : report.tracks)
    tracks.add({name, std::to_string(channels), std::to_string(latency), joined(chains[name], " > ")});
  paths.add({"from", "to", "by", "latency", "delayed by"});
  for (const auto& [from, to, kind, latency, delay] : report.paths)
    paths.add({from, to, kind, std::to_string(latency), std::to_string(delay)});
  return tracks.text() + '\n' + paths.text() + '\n' + summary;
}

}  // namespace trimpot
