#include "formats/lv2/instance.h"

#include "base/fail.h"

namespace trimpot::lv2 {

Instance::Instance(const LilvPlugin* plugin, const std::string& name, const Ports& ports, Urids& urids,
                   const Conditions& conditions, const std::vector<Node>* only)
    : conditions(conditions),
      features(name, urids, conditions, work.schedule, only),
      values(ports.count),
      ports_(ports),
      urids_(urids),
      connected_(ports.count),
      instance_(lilv_plugin_instantiate(plugin, conditions.rate, features.all())) {
  if (!instance_) {
    fail<Code::refused>("{} refused to be created at {} Hz with blocks of {}. Try another {} or {}", name,
                        conditions.rate, conditions.maxFrames, option("rate"), option("block"));
  }
  work.attach(lilv_instance_get_handle(get()), extension<LV2_Worker_Interface>(LV2_WORKER__interface));
  for (const Control& control : ports.controls) {
    if (!control.property) connect(control.port, &values[control.port]);
  }
  atomsOut.reserve(ports.atomsOut.size());
  for (const AtomPort& port : ports.atomsOut) {
    connect(port.index, atomsOut.emplace_back(urids, port.leastBytes + 2 * Features::sequenceBytes).buffer());
  }
  atomsIn.resize(ports.atomsIn.size(), Sequence(urids, 0));
  makeRoom(0);
}

Instance::~Instance() {
  deactivate();
  work.stopThread();
}

void Instance::makeRoom(std::size_t bytes) {
  for (std::size_t i = 0; i < atomsIn.size(); ++i) {
    const std::size_t wanted = ports_.atomsIn[i].leastBytes + Features::sequenceBytes + bytes;
    if (atomsIn[i].capacity() < wanted) atomsIn[i] = Sequence(urids_, wanted);
    connect(ports_.atomsIn[i].index, atomsIn[i].buffer());
  }
}

void Instance::activate() {
  if (!std::exchange(isActive_, true)) lilv_instance_activate(get());
}

void Instance::deactivate() {
  if (!std::exchange(isActive_, false)) return;
  work.stopThread();
  lilv_instance_deactivate(get());
}

void Instance::run(int frames, bool worksInStep) {
  for (Sequence& output : atomsOut) output.offer();
  lilv_instance_run(get(), static_cast<std::uint32_t>(frames));
  work.exchange(worksInStep);
  work.endRun();
  for (Sequence& input : atomsIn) input.clear();
}

}  // namespace trimpot::lv2
