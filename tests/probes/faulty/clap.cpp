// Faults that only a CLAP plugin can have.
#include <algorithm>
#include <utility>

#include "probes/clap/base.h"
#include "probes/faulty/subject.h"
#include "probes/system/system.h"

namespace trimpot::probes {
namespace {

struct Subject : ClapProbe {
  using ClapProbe::host;
  using ClapProbe::hostParameters;
  using ClapProbe::later;
  std::function<bool()> takesFlush = [] { return true; }, takesNullCookie = [] { return true; };
  bool announcesLoad = true, modulatesValue = false, readsOnce = false, ignoresSpaces = false;
  std::optional<clap_id> onPage;

  void receive(const clap_event_header_t& header) override {
    if (header.type == CLAP_EVENT_PARAM_MOD && modulatesValue) {
      find(gainId)->value += reinterpret_cast<const clap_event_param_mod_t&>(header).amount;
    }
    if (header.type != CLAP_EVENT_PARAM_VALUE) return ClapProbe::receive(header);
    auto event = reinterpret_cast<const clap_event_param_value_t&>(header);
    if (ignoresSpaces) event.header.space_id = CLAP_CORE_EVENT_SPACE_ID;
    if (!event.cookie && !takesNullCookie()) return;
    if (!event.cookie) event.cookie = cookieOf(*find(event.param_id));
    ClapProbe::receive(event.header);
  }

  void flush(const clap_input_events_t* in, const clap_output_events_t* out) override {
    if (!active_ || takesFlush()) ClapProbe::flush(in, out);
  }

  bool restore(const std::string& state) override {
    return announcesLoad ? ClapProbe::restore(state) : readState(state, &Parameter::value);
  }

  bool loadState(const clap_istream_t* stream) override {
    if (!readsOnce) return ClapProbe::loadState(stream);
    std::string state(1000, 0);
    state.resize(std::max<std::int64_t>(stream->read(stream, state.data(), state.size()), 0));
    return load(state);
  }

  bool init() override {
    static const clap_plugin_descriptor_t other{CLAP_VERSION_INIT, "other", "Other"};
    if (name == "Two descriptors") expose(&other, host);
    return ClapProbe::init();
  }

  void gesture(std::uint16_t type, clap_id id) {
    const clap_event_param_gesture_t event{
        {sizeof event, static_cast<std::uint32_t>(offset), CLAP_CORE_EVENT_SPACE_ID, type, 0}, id};
    outEvents->try_push(outEvents, &event.header);
  }

  bool page(std::uint32_t, clap::RemoteControlsPage* page) {
    *page = {.name = "Main"};
    std::ranges::fill(page->parameters, CLAP_INVALID_ID);
    page->parameters[2] = *onPage;
    return true;
  }

  const void* extension(const char* id) override {
    static const clap::PluginRemoteControls pages{
        [](const clap_plugin_t*) { return 1U; },
        [](const clap_plugin_t* plugin, std::uint32_t index, clap::RemoteControlsPage* page) {
          return static_cast<Subject*>(static_cast<ClapProbe*>(plugin->plugin_data))->page(index, page);
        }};
    return onPage && std::string_view(id) == clap::remoteControlsId ? &pages : ClapProbe::extension(id);
  }
};

Twins twins(const char* name, const std::function<void(Subject&, bool)>& describe) {
  return {name, [describe](Probe& p, bool isFaulty) { describe(static_cast<Subject&>(p), isFaulty); }};
}

void whenGainMoves(Subject& p, const std::function<void()>& act) {
  p.changed = [act](Parameter& parameter, double) {
    if (parameter.id == gainId) act();
  };
}

const Twins all[]{
    twins("Echoes",
          [](Subject& p, bool isFaulty) {
            if (isFaulty) whenGainMoves(p, [&p] { p.report(*p.find(gainId)); });
          }),
    twins("No gesture",
          [](Subject& p, bool isFaulty) {
            p.add({.id = 4, .name = "Follower"});
            whenGainMoves(p, [&p, isFaulty] {
              if (!isFaulty) p.gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN, 4);
              p.report(*p.find(4));
              if (!isFaulty) p.gesture(CLAP_EVENT_PARAM_GESTURE_END, 4);
            });
          }),
    twins("Open gesture",
          [](Subject& p, bool isFaulty) {
            p.add({.id = 4, .name = "Follower"});
            whenGainMoves(p, [&p, isFaulty, isOpen = false]() mutable {
              if (!std::exchange(isOpen, isFaulty)) p.gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN, 4);
              p.report(*p.find(4));
              if (!isFaulty) p.gesture(CLAP_EVENT_PARAM_GESTURE_END, 4);
            });
          }),
    twins("Wrong thread",
          [](Subject& p, bool isFaulty) {
            whenGainMoves(p, [&p, isFaulty] {
              const auto tell = [&p] { p.hostParameters().rescan(p.host, CLAP_PARAM_RESCAN_VALUES); };
              isFaulty ? tell() : p.later(tell);
            });
          }),
    twins("Quiet load", [](Subject& p, bool isFaulty) { p.announcesLoad = !isFaulty; }),
    twins("Drops a flush", [](Subject& p, bool isFaulty) { p.takesFlush = [=] { return !isFaulty; }; }),
    twins("Crashes in a flush",
          [](Subject& p, bool isFaulty) {
            if (isFaulty) p.takesFlush = [] { return crash(), false; };
          }),
    twins("Needs its cookie", [](Subject& p, bool isFaulty) { p.takesNullCookie = [=] { return !isFaulty; }; }),
    twins("Follows a null cookie",
          [](Subject& p, bool isFaulty) {
            if (isFaulty) p.takesNullCookie = [] { return crash(), false; };
          }),
    twins("Modulates the value",
          [](Subject& p, bool isFaulty) {
            p.find(gainId)->formatFlags = CLAP_PARAM_IS_MODULATABLE;
            p.modulatesValue = isFaulty;
          }),
    twins("Reads once", [](Subject& p, bool isFaulty) { p.readsOnce = isFaulty; }),
    twins("Ignores spaces", [](Subject& p, bool isFaulty) { p.ignoresSpaces = isFaulty; }),
    twins("Two descriptors", [](Subject&, bool) {}),
    twins("Page of nothing", [](Subject& p, bool isFaulty) { p.onPage = isFaulty ? 77 : gainId; }),
};

}  // namespace

Probe* createSubject() { return create<Subject>(); }

}  // namespace trimpot::probes
