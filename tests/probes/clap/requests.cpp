// A probe that asks something of its host, from the main thread, when "Request" changes.
#include <utility>

#include "probes/clap/base.h"

namespace trimpot::probes {
namespace {

struct Requests : ClapProbe {
  static constexpr clap_id first = 1, second = 2, request = 3;
  std::vector<std::function<void()>> actions;
  std::function<void()> whenInactive;
  std::atomic<bool> knobTurned = false;

  void on(const char* choice, std::function<void()> action) {
    find(request)->choices.emplace_back(choice);
    find(request)->max = actions.size();
    actions.push_back(std::move(action));
  }

  void rescan(std::uint32_t flags) {
    trace("rescan\tflags=%u", flags);
    hostParameters().rescan(host, flags);
  }

  void restart(std::function<void()> change) {
    trace("request_restart");
    whenInactive = std::move(change);
    callHost([this] { host->request_restart(host); });
  }

  Requests() {
    add({.id = first, .name = "First", .formatFlags = CLAP_PARAM_IS_MODULATABLE});
    add({.id = second, .name = "Second", .formatFlags = CLAP_PARAM_IS_MODULATABLE});
    add({.id = request, .name = "Request", .stepped = true, .formatFlags = clap::paramIsEnum});
    changed = [this](Parameter& parameter, double plain) {
      if (parameter.id == request) later(actions[plain]);
    };
    render = [this] {
      sendKnob();
      for (const clap_id id : {first, second}) {
        if (const Parameter* parameter = find(id)) out(id - 1) = parameter->value + parameter->modulation;
      }
    };
    on("Nothing", [] {});
    addRescans();
    addOthers();
  }

  void addRescans() {
    on("Values", [this] {
      find(second)->value = 0.75;
      rescan(CLAP_PARAM_RESCAN_VALUES);
    });
    on("Text", [this] {
      find(second)->show = [](double x) { return printed("%.0f apples", x * 10); };
      rescan(CLAP_PARAM_RESCAN_TEXT);
    });
    on("Titles", [this] {
      find(second)->name = "Renamed";
      rescan(CLAP_PARAM_RESCAN_INFO);
    });
    on("Cookies", [this] { restart([this] { renew(); }); });
    on("Remove", [this] {
      restart([this] {
        parameters.erase(parameters.begin() + 1);
        hostParameters().clear(host, second, CLAP_PARAM_CLEAR_ALL);
        renew();
      });
    });
    on("Add", [this] {
      restart([this] {
        const Parameter added = add({.id = 4, .name = "Added"});
        parameters.pop_back();
        parameters.insert(parameters.begin(), added);
        renew();
      });
    });
  }

  void addOthers() {
    on("Clear All", [this] { hostParameters().clear(host, second, CLAP_PARAM_CLEAR_ALL); });
    on("Clear Automation", [this] { hostParameters().clear(host, second, CLAP_PARAM_CLEAR_AUTOMATIONS); });
    on("Clear Modulation", [this] { hostParameters().clear(host, second, CLAP_PARAM_CLEAR_MODULATIONS); });
    on("Edit", [this] {
      knobTurned = true;
      hostParameters().request_flush(host);
    });
    on("Restart", [this] { restart([] {}); });
    on("IO", [this] {
      restart([this] {
        outputs.push_back({"Added", 1});
        hostExtension<clap_host_audio_ports_t>(CLAP_EXT_AUDIO_PORTS).rescan(host, CLAP_AUDIO_PORTS_RESCAN_LIST);
      });
    });
    on("Log", [this] { hostExtension<clap::HostLog>(clap::logId).log(host, clap::Severity::error, "out of tape"); });
  }

  void renew() {
    ++cookieEdition;
    rescan(CLAP_PARAM_RESCAN_ALL);
  }

  // A whole gesture on one sample.
  void sendKnob() {
    if (!knobTurned.exchange(false)) return;
    clap_event_param_gesture_t gesture{{sizeof gesture, static_cast<std::uint32_t>(offset), CLAP_CORE_EVENT_SPACE_ID,
                                        CLAP_EVENT_PARAM_GESTURE_BEGIN, 0},
                                       second};
    expect(outEvents->try_push(outEvents, &gesture.header), "try_push", "the host takes a gesture");
    find(second)->value = 0.5;
    report(*find(second));
    gesture.header.type = CLAP_EVENT_PARAM_GESTURE_END;
    outEvents->try_push(outEvents, &gesture.header);
  }

  void flush(const clap_input_events_t* in, const clap_output_events_t* out) override {
    ClapProbe::flush(in, out);
    sendKnob();
  }

  void deactivate() override {
    ClapProbe::deactivate();
    if (const auto change = std::exchange(whenInactive, nullptr)) change();
  }
};

const Add requests("Requests", create<Requests>);

}  // namespace
}  // namespace trimpot::probes
