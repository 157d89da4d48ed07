#include "live/rig.h"

#include "live/edit_tracker.h"

namespace trimpot::live {
namespace {

bool isOfMixer(surface::Address address) { return address.plugin == surface::Address::mixer; }

// The graph's instances, by plugin.
std::vector<std::vector<std::size_t>> instancesByPlugin(ProjectGraph& graph) {
  std::vector<std::vector<std::size_t>> all;
  for (std::size_t index = 0; const auto& instance : graph.instances()) {
    if (instance.channel == 0) all.emplace_back();
    all.back().push_back(index++);
  }
  return all;
}

}  // namespace

Rig::Rig(ProjectGraph& graph, Player& player, const LiveJob& job, const Playhead& playhead, const Playhead& passes)
    : player_(player), mixer_(graph, player, playhead, job) {
  auto instances = instancesByPlugin(graph);
  std::vector<LiveJob::Extras> extras(instances.size());
  for (std::size_t i = 0; i < job.extras.size(); ++i) {
    const auto& slot = job.extras[i].slot;
    const auto index = slot ? mixer_.map().insert(slot->track, slot->index).plugin : i;
    if (!index || *index >= extras.size())
      fail("a bypassed plugin is not loaded, so it cannot be recorded, saved or edited");
    extras[*index] = job.extras[i];
  }
  for (std::size_t i = 0; i < instances.size(); ++i) {
    plugins_.emplace_back(graph, player, std::move(instances[i]), job, std::move(extras[i]), playhead, passes)
        .writer()
        .valueChanged = [this, i](ParamId id) { valueChanged({i, id}); };
  }
  mixer_.valueChanged = [this](ParamId id) { valueChanged({Address::mixer, id}); };
}

const Parameter* Rig::parameter(Address address) {
  return isOfMixer(address) ? mixer_.map().find(address.id) : plugins_[address.plugin].plugin().find(address.id);
}

Normalized Rig::value(Address address) {
  return isOfMixer(address) ? mixer_.value(address.id) : plugins_[address.plugin].writer().value(address.id);
}

bool Rig::followsLane(Address address) {
  return isOfMixer(address) ? mixer_.followsLane(address.id)
                            : plugins_[address.plugin].writer().followsLane(address.id);
}

void Rig::begin(Address address) {
  isOfMixer(address) ? mixer_.begin(address.id) : plugins_[address.plugin].writer().begin(address.id);
}

void Rig::set(Address address, Normalized value) {
  isOfMixer(address) ? mixer_.set(address.id, value) : plugins_[address.plugin].writer().set(address.id, value);
}

void Rig::end(Address address) {
  isOfMixer(address) ? mixer_.end(address.id) : plugins_[address.plugin].writer().end(address.id);
}

void Rig::setAndHold(std::span<const Value> values, bool isScene) {
  std::map<std::size_t, std::vector<AutomationWriter::Value>> byPlugin;
  for (const auto& [address, value, glides] : values) {
    const Parameter* found = parameter(address);
    if (!found || isOfMixer(address)) continue;
    // A program replaces other values, so it comes before them. It waits for its plugin, so not behind the gate.
    if (found->flags.program) {
      plugins_[address.plugin].writer().setAndHold(std::array{AutomationWriter::Value{address.id, value}});
    } else {
      byPlugin[address.plugin].push_back({address.id, value, glides});
    }
  }
  {
    const SendGate::Closed together(player_.gate());
    for (const auto& [plugin, own] : byPlugin) plugins_[plugin].writer().setAndHold(own);
    for (const auto& [address, value, glides] : values) {
      if (isOfMixer(address)) mixer_.setAndHold(address.id, value, isScene);
    }
  }
  for (const Value& each : values) valueChanged(each.address);
}

Rig::Address Rig::find(const Owner& owner, const std::string& name) {
  if (!owner.plugin) return {Address::mixer, mixer_.map().named(owner.track, name)};
  const auto& insert = mixer_.map().insert(owner.track, *owner.plugin);
  if (!insert.plugin) mixer_.map().requireMovable(insert.bypass);
  Names& names = plugins_[*insert.plugin].names();
  if (name == "host:bypass" || (name == "bypass" && !(owner.prefersParameters && names.knows(name))))
    return {Address::mixer, insert.bypass};
  if (name == "host:mix" || (name == "mix" && !names.knows(name))) return {Address::mixer, insert.mix};
  return {*insert.plugin, names.find(name).id};
}

Rig::Address Rig::find(const Target& target) {
  const Owner owner{mixer_.map().trackNamed(target.track), target.plugin, target.isParameter};
  const Address address = find(owner, target.name);
  requireMovable(address);
  return address;
}

void Rig::requireMovable(Address address) {
  isOfMixer(address) ? mixer_.map().requireMovable(address.id) : requireSettable(*parameter(address));
}

Normalized Rig::read(Address address, const std::string& text) {
  requireMovable(address);
  if (isOfMixer(address)) return mixer_.map().read(address.id, text);
  return plugins_[address.plugin].valuesOf(*parameter(address)).read(text);
}

bool Rig::canGlide(Address address, const std::string& text) {
  const Parameter& found = *parameter(address);
  const auto& flags = found.flags;
  if (isOfMixer(address) || found.steps > 0 || !flags.automatable || flags.list || flags.program || flags.periodic)
    return false;
  return text.empty() || !plugins_[address.plugin].valuesOf(found).isChoice(text);
}

Owner Rig::ownerOf(Address address) {
  using enum surface::MixerMap::Kind;
  if (!isOfMixer(address)) return {plugins_[address.plugin].slot().track, plugins_[address.plugin].slot().index};
  const auto& knob = mixer_.map().knob(address.id);
  return {knob.track, knob.kind == bypass || knob.kind == mix ? std::optional(knob.index) : std::nullopt};
}

Target Rig::targetOf(Address address) {
  const Owner owner = ownerOf(address);
  Target target{mixer_.map().channels()[owner.track].name, owner.plugin};
  if (isOfMixer(address)) {
    target.name = mixer_.map().keyOf(address.id);
    if (target.name == "mix") target.name = "host:mix";
  } else {
    target.name = settingName(plugins_[address.plugin].names(), *parameter(address));
    if (target.isBypass()) target.name = fmt::format("id:{}", raw(address.id));
    target.isParameter = true;
  }
  return target;
}

std::string Rig::exactText(Address address, Normalized value) {
  if (isOfMixer(address)) return mixer_.map().exactText(address.id, value);
  return live::exactText(plugins_[address.plugin].plugin(), *parameter(address), value);
}

std::string Rig::shownText(Address address, Normalized value) {
  if (isOfMixer(address)) return mixer_.map().toText(address.id, value);
  return trimpot::shownText(plugins_[address.plugin].plugin(), *parameter(address), value);
}

std::string Rig::titleOf(Address address) {
  const Parameter* found = parameter(address);
  if (!found || isOfMixer(address)) return found ? found->path() : "";
  const auto channels = mixer_.map().channels();
  const auto track = channels.size() > 1 ? channels[ownerOf(address).track].name + '/' : "";
  return track + plugins_[address.plugin].plugin().info().name + '/' + found->name;
}

}  // namespace trimpot::live
