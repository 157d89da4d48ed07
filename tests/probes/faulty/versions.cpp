// A plugin that is updated. The name of the module's file says which change it has, so a copy is another version.
#include <map>

#include "probes/faulty/subject.h"
#include "probes/system/system.h"

namespace trimpot::probes {
namespace {

constexpr std::uint32_t timeId = 4;

const std::map<std::string, void (*)(Probe&)> changes{
    {"lost", [](Probe& p) { p.parameters.pop_back(); }},
    {"renumbered", [](Probe& p) { p.find(timeId)->id = 9; }},
    {"inserted",
     [](Probe& p) {
       p.find(timeId)->id = timeId + 1;
       p.add({.id = timeId, .name = "Width"});
     }},
    {"renamed", [](Probe& p) { p.find(timeId)->name = "Duration"; }},
    {"added", [](Probe& p) { p.add({.id = 9, .name = "Width"}); }},
    {"narrowed", [](Probe& p) { p.find(timeId)->min = 50; }},
    {"widened", [](Probe& p) { p.find(timeId)->max = 2000; }},
    {"bent", [](Probe& p) { p.find(timeId)->show = [](double ms) { return printed("%.3f ms", ms * ms / 1000); }; }},
    {"seconds", [](Probe& p) { p.find(timeId)->show = [](double ms) { return printed("%.2f s", ms / 1000); }; }},
    {"reordered", [](Probe& p) { std::swap(p.find(modeId)->choices[1], p.find(modeId)->choices[2]); }},
    {"reworded", [](Probe& p) { p.find(modeId)->choices[0] = "Plain"; }},
    {"appended",
     [](Probe& p) {
       p.find(modeId)->choices.emplace_back("Both turned");
       p.find(modeId)->max = 3;
     }},
    {"frozen", [](Probe& p) { p.find(timeId)->flags = 0; }},
    {"refusing", [](Probe& p) { p.load = [](const std::string&) { return false; }; }},
    {"crashing", [](Probe& p) { p.load = [](const std::string&) { return crash(), false; }; }},
    {"misreading",
     [](Probe& p) {
       p.load = [&p](const std::string& state) { return p.restore(state) && (p.find(timeId)->value /= 2) >= 0; };
     }},
    {"hotter", [](Probe& p) { p.render = [&p] { renderClean(p, 1.4125 * p.find(gainId)->value); }; }},
    {"redefaulted", [](Probe& p) { p.find(gainId)->initial = p.find(gainId)->value = p.find(gainId)->shown = 0.5; }},
    {"louder", [](Probe& p) { p.render = [&p] { renderClean(p, p.find(gainId)->value * p.find(gainId)->value); }; }},
};

const Add versioned("Versioned", createSubject, [](Probe& p) {
  describeClean(p);
  p.add({.id = timeId, .name = "Time", .units = "ms", .max = 1000, .initial = 100});
  const auto file = moduleFileName();
  if (const auto change = changes.find(file.substr(0, file.find('.'))); change != changes.end()) change->second(p);
});

}  // namespace
}  // namespace trimpot::probes
