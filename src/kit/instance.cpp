#include "kit/instance.h"

#include <cstdio>
#include <utility>

#include "base/fail.h"
#include "kit/pages.h"
#include "trimpot/kit/editor.h"

namespace trimpot::kit {
namespace {

// This is how a member finds its plugin without being handed `this`. It is set only within `Instance::declare`.
thread_local Instance* beingDeclared = nullptr;

}  // namespace

// Keeps news back while the plugin's own code runs, since a host may answer news by calling in again.
class Instance::Hold {
 public:
  explicit Hold(Instance& instance) : holds_(instance.holds_) { ++holds_; }
  ~Hold() { --holds_; }
  Hold(const Hold&) = delete;

 private:
  int& holds_;
};

void complain(const Entry& entry, const char* message) {
  std::fprintf(stderr, "%s: %s\n", entry.descriptor.name.c_str(), message);
}

Plugin::Plugin() : host_(Instance::declaring()) {}

std::unique_ptr<CustomEditor> Plugin::makeEditor() { return nullptr; }

Instance& Instance::declaring() {
  if (beingDeclared) return *beingDeclared;
  fail<Code::system>(
      "Only the kit makes plugins, and parameters are made only with the plugin or in updateParameters().");
}

Instance::Instance(const Entry& entry, Format& format) : entry(entry), format(format), engine(format, registry) {
  declare([&] {
    plugin_ = entry.create();
    plugin_->updateParameters();
  });
  midiMap.restore(registry, {});
  if (const auto* program = registry.program()) {
    for (const auto& setting : registry.patch(program->initial)) {
      // Hosts expect a new instance to be at its defaults.
      if (setting.position == setting.slot->initial) continue;
      fail<Code::system>(R"(Patch "{}" is the initial one, so it must leave "{}" at its initial value.)",
                         program->toText(program->initial), setting.slot->info.name);
    }
  }
  layouts_ = declaredBuses();
  pages_ = pagesOf(*plugin_, registry);
  owed_ = 0;
  holds_ = 0;
}

Instance::~Instance() {
  ++holds_;
  plugin_.reset();
}

void Instance::declare(const std::function<void()>& declarations) {
  auto* outer = std::exchange(beingDeclared, this);
  std::exception_ptr failure;
  try {
    declarations();
  } catch (...) {
    failure = std::current_exception();
  }
  beingDeclared = outer;
  // Even after a failure, nothing may go on pointing at parameters that have gone.
  registry.resolvePatches();
  if (plugin_) engine.configure(*plugin_);
  if (failure) std::rethrow_exception(failure);
}

BusLayouts Instance::declaredBuses() const {
  auto buses = plugin_->buses();
  buses.notes |=
      std::ranges::any_of(registry.all(), [](const Slot* slot) { return slot->info.controller.has_value(); });
  return {std::move(buses), plugin_->otherLayouts()};
}

bool Instance::activate(Setup setup) {
  if (active_ || !(setup.sampleRate > 0) || setup.largestBlock == 0) return false;
  idle();
  active_ = guarded(entry, [&] {
    const Hold hold(*this);
    sampleRate_ = setup.sampleRate;
    setup.layout = layouts_.chosen();
    engine.settle();
    plugin_->prepare(setup);
    engine.settle();
    latency_ = plugin_->latency();
    owed_ &= ~news::latency;  // Hosts ask after activating anyway.
    engine.prepare(setup, buses(), latency_);
  });
  if (owed_) engine.post(std::exchange(owed_, 0));
  return active_;
}

void Instance::deactivate() {
  if (!active_) return;
  active_ = false;
  engine.dropModulation();
  announce(engine.takeNews() | due_);
}

std::uint32_t Instance::tail() const {
  return static_cast<std::uint32_t>(std::clamp<double>(std::ceil(plugin_->tail() * sampleRate_), 0, INT32_MAX));
}

bool Instance::save(const WriteBytes& write) const {
  SavedState state{entry.descriptor.id, entry.descriptor.stateVersion, awaited_, midiMap.learned()};
  for (const auto* slot : registry.all()) {
    const double position = slot->position();
    if (!slot->isMeter()) state.values[slot->info.id] = {slot->scale.toPlain(position), position};
  }
  return guarded(entry, [&] { state.data = plugin_->save(); }) && writeState(state, write);
}

bool Instance::load(const ReadBytes& read) {
  auto saved = readState(read);
  if (!saved || saved->pluginId != entry.descriptor.id) return false;
  State state{saved->version, {}, std::move(saved->data)};
  for (const auto& [id, value] : saved->values) state.values[id] = value.plain;
  bool accepted = false;
  guarded(entry, [&] {
    const Hold hold(*this);
    accepted = plugin_->restore(state);
  });
  if (!accepted) return false;

  awaited_.clear();
  for (const auto& [id, plain] : state.values) awaited_[id] = {plain, saved->values[id].position};
  for (auto* slot : registry.all()) {
    const auto found = awaited_.extract(slot->info.id);
    if (slot->isMeter()) continue;
    found ? restoreValue(*slot, found.mapped()) : place(*slot, slot->initial);
  }
  engine.offerIncoming();
  const bool remapped = midiMap.restore(registry, saved->learned);
  announce(news::values | news::restored | (remapped ? news::midiMap : 0));
  if (!(due_ & news::parametersDue)) awaited_.clear();
  return true;
}

void Instance::restoreValue(Slot& slot, const SavedState::Value& value) {
  const auto position = slot.scale.confine(value.position);
  place(slot, slot.scale.toPlain(position) == value.plain ? position : slot.scale.fromPlain(value.plain));
}

void Instance::place(Slot& slot, double position) {
  slot.shown = position;
  slot.incoming = position;
}

void Instance::assign(Slot& slot, double position) {
  if (slot.isMeter()) return;
  const bool newPatch = slot.kind == Slot::Kind::program && position != slot.position();
  place(slot, position);
  if (newPatch) {
    for (const auto& setting : registry.patch(position)) place(*setting.slot, setting.position);
    owed_ |= news::values;
  }
  if (groups_ == 0) engine.offerIncoming();
}

bool Instance::loadPatch(std::size_t index) {
  auto* program = registry.program();
  if (!program || index >= program->patches.size()) return false;
  const auto position = static_cast<double>(index);
  place(*program, position);
  for (const auto& setting : registry.patch(position)) place(*setting.slot, setting.position);
  engine.offerIncoming();
  announce(news::values);
  return true;
}

void Instance::showHostValue(Slot& slot, double position) {
  if (slot.isMeter()) return;
  const bool changed = slot.shown.exchange(position) != position;
  if (changed && slot.kind == Slot::Kind::program) {
    for (const auto& setting : registry.patch(position)) setting.slot->shown = setting.position;
    owed_ |= news::values;
  }
  if (slot.hasEffects) owed_ |= news::watched;
}

void Instance::edit(const Edit& edit) {
  auto* slot = registry.find(edit.id);
  if (!slot || slot->isMeter()) return;
  // Gestures on one parameter may overlap here; a host sees them as one.
  if (edit.step == Edit::Step::begin && slot->gestures++ > 0) return;
  if (edit.step == Edit::Step::end && slot->gestures == 0) return;
  if (edit.step == Edit::Step::end && --slot->gestures > 0) return;
  if (edit.step == Edit::Step::value) assign(*slot, edit.position);
  const bool hasEffects = slot->hasEffects;
  format.send(edit);
  if (hasEffects) announce(news::watched);
}

void Instance::together(const std::function<void()>& edits) {
  if (groups_++ == 0) format.group(true);
  guarded(entry, [&] {
    const Hold hold(*this);
    edits();
  });
  if (--groups_ > 0) return;
  engine.offerIncoming();
  format.group(false);
  announce(0);
}

void Instance::announce(News news) {
  owed_ |= news;
  if (holds_ > 0) return;
  News told = 0;
  while (owed_) guarded(entry, [&] { told |= digest(std::exchange(owed_, 0)); });
  told &= ~(news::watched | news::callback);
  if (told) format.announce(told);
}

// Does the plugin's own part of the news, which may bring more, and gives what the host must hear.
News Instance::digest(News news) {
  const Hold hold(*this);
  if (news & (news::watched | news::values)) callWatchers();
  if (news & news::callback) plugin_->onCallback();
  if (news & news::parametersDue) news = (news & ~news::parametersDue) | updateParameters();
  if (news & news::busesDue) news = (news & ~news::busesDue) | updateBuses();
  if (news & news::names) ++namesGeneration;
  if (news & (news::pages | news::names | news::parameters)) {
    const auto before = std::exchange(pages_, {});
    guarded(entry, [&] { pages_ = pagesOf(*plugin_, registry); });
    if (pages_ != before) news |= news::pages;
  }
  return news;
}

void Instance::callWatchers() {
  for (auto* slot : registry.all()) {
    const double position = slot->position();
    // While a host is editing a parameter, only its last value is worth the work.
    if (!slot->info.onChange || slot->hostEdits > 0 || slot->noticed == position) continue;
    slot->noticed = position;
    slot->info.onChange();
  }
}

News Instance::updateParameters() {
  due_ |= news::parametersDue;
  if (active_) return news::parametersDue;
  due_ &= ~news::parametersDue;

  std::vector<std::uint32_t> before;
  for (const auto* slot : registry.all()) before.push_back(slot->info.id);
  const auto generation = registry.generation();
  guarded(entry, [&] { declare([&] { plugin_->updateParameters(); }); });
  for (const auto& [id, value] : std::exchange(awaited_, {})) {
    if (auto* slot = registry.find(id); slot && !slot->isMeter()) restoreValue(*slot, value);
  }
  if (generation == registry.generation()) return 0;
  for (const auto id : before) {
    if (!registry.find(id)) format.clear(id, References::all);
  }
  engine.offerIncoming();
  owed_ |= news::watched;
  return news::parameters | (midiMap.restore(registry, midiMap.learned()) ? news::midiMap : 0);
}

News Instance::updateBuses() {
  auto wanted = declaredBuses();
  if (!layouts_.isOwnChosen()) wanted.choose(layouts_.chosen());
  const bool sameShape = wanted.hasShapeOf(layouts_);
  due_ |= news::busesDue;
  if (!sameShape && active_) return news::busesDue;
  due_ &= ~news::busesDue;
  layouts_ = std::move(wanted);
  return sameShape ? news::busNames : news::buses;
}

}  // namespace trimpot::kit
