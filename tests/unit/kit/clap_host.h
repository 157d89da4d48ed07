#pragma once

#include <atomic>
#include <variant>

#include "base/units.h"
#include "kit/clap/factory.h"
#include "unit/kit/test_host.h"

namespace trimpot::kit::tests {

class ClapHost : public TestHost {
 public:
  explicit ClapHost(const Entry& entry) : own_(entry) { create(*own_); }
  explicit ClapHost(const clap_plugin_factory_t& factory) { create(factory); }
  ~ClapHost() override {
    if (active_) plugin->deactivate(plugin);
    plugin->destroy(plugin);
  }

  template <class Extension>
  const Extension& extension(const char* id) const {
    return *static_cast<const Extension*>(plugin->get_extension(plugin, id));
  }
  const clap_plugin_params_t& params() const { return extension<clap_plugin_params_t>(CLAP_EXT_PARAMS); }
  clap_param_info_t info(std::uint32_t id) const {
    clap_param_info_t info{};
    for (std::uint32_t i = 0; params().get_info(plugin, i, &info) && info.id != id;) ++i;
    return info;
  }

  bool loaded() const override { return loaded_; }
  void activate() override {
    active_ = plugin->activate(plugin, rate, 1, largestBlock);
    scan();
  }
  void deactivate() override {
    active_ = false;
    plugin->deactivate(plugin);
  }
  void idle() override {
    if (wantsCallback_.exchange(false)) plugin->on_main_thread(plugin);
    if (hasTimer_) extension<clap_plugin_timer_support_t>(CLAP_EXT_TIMER_SUPPORT).on_timer(plugin, 7);
  }

  template <class Event>
  void add(int frame, std::uint16_t type, Event event) {
    event.header = {sizeof event, static_cast<std::uint32_t>(frame), CLAP_CORE_EVENT_SPACE_ID, type, 0};
    events_.emplace_back(event);
  }
  /// In the parameter's own units, as is `modulate`.
  void set(int frame, std::uint32_t id, double value, Voice to = {}) {
    add(frame, CLAP_EVENT_PARAM_VALUE,
        clap_event_param_value_t{{}, id, cookie(id), to.note, to.port, to.channel, to.key, value});
  }
  void modulate(int frame, std::uint32_t id, double amount, Voice to = {}) {
    add(frame, CLAP_EVENT_PARAM_MOD,
        clap_event_param_mod_t{{}, id, cookie(id), to.note, to.port, to.channel, to.key, amount});
  }
  void midi(int frame, std::uint8_t status, std::uint8_t first, std::uint8_t second = 0) {
    add(frame, CLAP_EVENT_MIDI, clap_event_midi_t{{}, 0, {status, first, second}});
  }
  void jump(int frame, std::uint32_t id, double value) override { set(frame, id, denormalize(known_.at(id), value)); }
  void note(int frame, bool on, int key, int noteId = -1, int channel = 0) override {
    const clap_event_note_t event{{}, noteId, 0, static_cast<std::int16_t>(channel), static_cast<std::int16_t>(key), 1};
    add(frame, on ? CLAP_EVENT_NOTE_ON : CLAP_EVENT_NOTE_OFF, event);
  }
  void flush() {
    params().flush(plugin, &in_, &out_);
    events_.clear();
  }

  std::vector<std::uint32_t> ids() override {
    std::vector<std::uint32_t> ids;
    for (clap_param_info_t info; params().get_info(plugin, ids.size(), &info);) ids.push_back(info.id);
    return ids;
  }
  std::string name(int index) override { return info(ids().at(index)).name; }
  double value(std::uint32_t id) override {
    double value = NAN;
    params().get_value(plugin, id, &value);
    return normalize(info(id), value);
  }
  std::string text(std::uint32_t id, double value) override {
    char text[128]{};
    params().value_to_text(plugin, id, denormalize(info(id), value), text, sizeof text);
    return text;
  }
  std::optional<double> parse(std::uint32_t id, const std::string& text) override {
    double value = 0;
    if (!params().text_to_value(plugin, id, text.c_str(), &value)) return {};
    return normalize(info(id), value);
  }

  // Streams may move fewer bytes than asked, and these do.
  std::string save() override {
    std::string state;
    const clap_ostream_t stream{&state,
                                [](const clap_ostream_t* self, const void* bytes, std::uint64_t size) -> std::int64_t {
                                  static_cast<std::string*>(self->ctx)->append(static_cast<const char*>(bytes),
                                                                               size = std::min<std::uint64_t>(size, 7));
                                  return size;
                                }};
    return extension<clap_plugin_state_t>(CLAP_EXT_STATE).save(plugin, &stream) ? state : "";
  }
  bool load(const std::string& state) override {
    std::istringstream source(state);
    const clap_istream_t stream{&source,
                                [](const clap_istream_t* self, void* bytes, std::uint64_t size) -> std::int64_t {
                                  return static_cast<std::istringstream*>(self->ctx)->readsome(
                                      static_cast<char*>(bytes), std::min<int>(size, 7));
                                }};
    return extension<clap_plugin_state_t>(CLAP_EXT_STATE).load(plugin, &stream);
  }

  bool openEditor(std::uint32_t window, double scale) override {
    const auto& gui = extension<clap_plugin_gui_t>(CLAP_EXT_GUI);
    const clap_window_t parent{.api = CLAP_WINDOW_API_X11, .x11 = window};
    return gui.create(plugin, CLAP_WINDOW_API_X11, false) && gui.set_scale(plugin, scale) &&
           gui.set_parent(plugin, &parent) && gui.show(plugin);
  }
  void closeEditor() override { extension<clap_plugin_gui_t>(CLAP_EXT_GUI).destroy(plugin); }

  const clap_plugin_t* plugin = nullptr;
  const clap_event_transport_t* transport = nullptr;
  bool sendsCookies = true;
  std::atomic<int> flushRequests{0};

 private:
  using Self = const clap_host_t*;
  static ClapHost& of(Self host) { return *static_cast<ClapHost*>(host->host_data); }
  static double normalize(const clap_param_info_t& info, double value) {
    return (value - info.min_value) / (info.max_value - info.min_value);
  }
  static double denormalize(const clap_param_info_t& info, double value) {
    value = std::lerp(info.min_value, info.max_value, value);
    return (info.flags & CLAP_PARAM_IS_STEPPED) ? std::round(value) : value;
  }
  void* cookie(std::uint32_t id) const { return sendsCookies && known_.contains(id) ? known_.at(id).cookie : nullptr; }

  void create(const clap_plugin_factory_t& factory) {
    plugin = factory.create_plugin(&factory, &host_, factory.get_plugin_descriptor(&factory, 0)->id);
    loaded_ = plugin->init(plugin);
    if (loaded_) scan();
  }
  void scan() {
    known_.clear();
    for (const auto id : ClapHost::ids()) known_[id] = info(id);
  }

  void processInPlace(float** channels, int frames) override {
    clap_audio_buffer_t buffer{.data32 = channels, .channel_count = 2};
    const clap_process_t process{-1,   static_cast<std::uint32_t>(frames), transport, &buffer, &buffer, 1, 1, &in_,
                                 &out_};
    inProcess = true;
    const auto status = plugin->process(plugin, &process);
    inProcess = false;
    EXPECT_EQ(status, CLAP_PROCESS_CONTINUE);
    events_.clear();
  }

  void take(const clap_event_header_t& header) {
    const auto& value = reinterpret_cast<const clap_event_param_value_t&>(header);
    const auto& gesture = reinterpret_cast<const clap_event_param_gesture_t&>(header);
    const auto& note = reinterpret_cast<const clap_event_note_t&>(header);
    if (header.type == CLAP_EVENT_PARAM_GESTURE_BEGIN) hear("begin", gesture.param_id);
    if (header.type == CLAP_EVENT_PARAM_GESTURE_END) hear("end", gesture.param_id);
    if (header.type == CLAP_EVENT_NOTE_END) hear("ended", note.key, note.note_id);
    if (header.type == CLAP_EVENT_NOTE_ON || header.type == CLAP_EVENT_NOTE_OFF)
      hear(header.time, header.type == CLAP_EVENT_NOTE_ON ? "on" : "off", note.channel, note.key, note.velocity);
    if (const auto& midi = reinterpret_cast<const clap_event_midi_t&>(header); header.type == CLAP_EVENT_MIDI)
      hear(header.time, "midi", +midi.data[0], +midi.data[1], +midi.data[2]);
    if (const auto& sysex = reinterpret_cast<const clap_event_midi_sysex_t&>(header);
        header.type == CLAP_EVENT_MIDI_SYSEX)
      hear(header.time, "sysex", sysex.size, +sysex.buffer[1]);
    if (header.type != CLAP_EVENT_PARAM_VALUE) return;
    hear((header.flags & CLAP_EVENT_DONT_RECORD) ? "output" : "value", value.param_id,
         normalize(known_.at(value.param_id), value.value));
  }

  static const void* hostExtension(Self, const char* id) {
    static constexpr clap_host_params_t params{
        [](Self self, std::uint32_t flags) { of(self).hear("rescan", bits(flags, {"values", "text", "info", "all"})); },
        [](Self self, clap_id id, std::uint32_t flags) {
          of(self).hear("clear", id, bits(flags, {"all", "automation", "modulation"}));
        },
        [](Self self) { ++of(self).flushRequests; }};
    static constexpr clap_host_state_t state{[](Self self) { of(self).hear("dirty"); }};
    static constexpr clap_host_latency_t latency{[](Self self) { of(self).hear("latency"); }};
    static constexpr clap::HostTail tail{
        [](Self self) { of(self).hear(inProcess ? "tail" : "tail off the audio thread"); }};
    static constexpr clap::HostRemoteControls remote{[](Self self) { of(self).hear("pages"); }};
    static constexpr clap_host_audio_ports_t ports{
        [](Self, std::uint32_t) { return true; },
        [](Self self, std::uint32_t flags) {
          of(self).hear("ports", flags == CLAP_AUDIO_PORTS_RESCAN_NAMES ? "names" : "list");
        }};
    static constexpr clap_host_gui_t gui{.request_show = [](Self self) { return of(self).hear("editor"), true; }};
    static constexpr clap_host_timer_support_t timers{
        [](Self self, std::uint32_t, clap_id* id) { return *id = 7, of(self).hasTimer_ = true; },
        [](Self self, clap_id) { return std::exchange(of(self).hasTimer_, false); }};
    static const std::map<std::string_view, const void*> all{
        {CLAP_EXT_PARAMS, &params},        {CLAP_EXT_STATE, &state},       {CLAP_EXT_LATENCY, &latency},
        {clap::remoteControlsId, &remote}, {CLAP_EXT_AUDIO_PORTS, &ports}, {CLAP_EXT_GUI, &gui},
        {CLAP_EXT_TIMER_SUPPORT, &timers}, {clap::tailId, &tail}};
    return all.contains(id) ? all.at(id) : nullptr;
  }

  std::optional<ClapFactory> own_;
  clap_host_t host_{.clap_version = CLAP_VERSION_INIT,
                    .host_data = this,
                    .name = "Test",
                    .version = "1",
                    .get_extension = hostExtension,
                    .request_restart = [](Self self) { of(self).hear("restart"); },
                    .request_callback = [](Self self) { of(self).wantsCallback_ = true; }};
  std::vector<std::variant<clap_event_param_value_t, clap_event_param_mod_t, clap_event_note_t, clap_event_midi_t,
                           clap_event_note_expression_t>>
      events_;
  clap_input_events_t in_{
      this,
      [](const clap_input_events_t* in) -> std::uint32_t { return static_cast<ClapHost*>(in->ctx)->events_.size(); },
      [](const clap_input_events_t* in, std::uint32_t i) {
        return std::visit([](const auto& event) { return &event.header; }, static_cast<ClapHost*>(in->ctx)->events_[i]);
      }};
  clap_output_events_t out_{this, [](const clap_output_events_t* out, const clap_event_header_t* event) {
                              auto& self = *static_cast<ClapHost*>(out->ctx);
                              if (self.hasRoom) self.take(*event);
                              return self.hasRoom;
                            }};
  std::map<std::uint32_t, clap_param_info_t> known_;
  std::atomic<bool> wantsCallback_{false};
  bool loaded_ = false, active_ = false, hasTimer_ = false;
};

}  // namespace trimpot::kit::tests
