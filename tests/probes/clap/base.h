// A CLAP probe. Each of the format's calls arrives at a virtual function here.
#pragma once

#include "probes/common/probe.h"
#include "sdk/clap.h"

namespace trimpot::probes {

class ClapProbe : public Probe {
 public:
  ClapProbe();
  ~ClapProbe() override;
  static int instances();

  /// The table through which `given` calls this probe.
  const clap_plugin_t* expose(const clap_plugin_descriptor_t* descriptor, const clap_host_t* given);

  std::uint32_t dialects = CLAP_NOTE_DIALECT_CLAP, preferredDialect = CLAP_NOTE_DIALECT_CLAP;

  virtual bool init();
  virtual void destroy();
  virtual bool activate(double sampleRate, std::uint32_t minFrames, std::uint32_t maxFrames);
  virtual void deactivate();
  virtual bool startProcessing();
  virtual void stopProcessing();
  virtual void reset();
  virtual clap_process_status process(const clap_process_t* block);
  virtual const void* extension(const char* id);
  virtual void callBack();
  virtual void onTimer(clap_id) {}
  virtual void onDescriptor(int, std::uint32_t) {}

  std::uint32_t parameterCount() { return parameters.size(); }
  virtual bool parameterInfo(std::uint32_t index, clap_param_info_t* info);
  virtual bool parameterValue(clap_id id, double* value);
  virtual bool valueToText(clap_id id, double value, char* text, std::uint32_t size);
  virtual bool textToValue(clap_id id, const char* text, double* value);
  virtual void flush(const clap_input_events_t* in, const clap_output_events_t* out);

  std::uint32_t audioPortCount(bool input) { return (input ? inputs : outputs).size(); }
  virtual bool audioPort(std::uint32_t index, bool input, clap_audio_port_info_t* info);
  std::uint32_t notePortCount(bool input) { return input || givesNotes; }
  virtual bool notePort(std::uint32_t index, bool input, clap_note_port_info_t* info);
  virtual std::uint32_t reportedLatency();
  std::uint32_t reportedTail() { return tail; }
  bool needsRealTime() { return name == realTimeProbe; }
  virtual bool setRenderMode(clap::RenderMode mode);
  virtual bool saveState(const clap_ostream_t* stream);
  virtual bool loadState(const clap_istream_t* stream);

  bool restore(const std::string& state) override;
  void announceLatency() override;
  void report(const Parameter& parameter) override;
  void play(const Voice& note) override;

 protected:
  template <class Extension>
  const Extension& hostExtension(const char* id) const {
    const auto* found = static_cast<const Extension*>(host->get_extension(host, id));
    if (!expect(found, id, "the host has this extension")) std::abort();
    return *found;
  }
  const clap_host_params_t& hostParameters() const { return hostExtension<clap_host_params_t>(CLAP_EXT_PARAMS); }

  /// Asks the host for a callback, which then does `work`.
  void later(std::function<void()> work);
  void expectMainThread(const char* call) const;
  void expectAudioThread(const char* call) const;
  void* cookieOf(const Parameter& parameter) const;
  virtual void receive(const clap_event_header_t& event);

  const clap_host_t* host = nullptr;
  const clap_output_events_t* outEvents = nullptr;  ///< During `process` and `flush`.
  std::uintptr_t cookieEdition = 1;                 ///< Changing it makes every cookie stale.

 private:
  bool attach(std::vector<Bus>& declared, const clap_audio_buffer_t* given, std::uint32_t count);
  bool readTransport(const clap_event_transport_t* given);
  bool processBlock(const clap_process_t& block);
  template <class Event>
  Parameter* target(const Event& event, const char* call, double amount, std::uint32_t firstVoiceFlag);
  void receiveMidi(const clap_event_midi_t& event);

  clap_plugin_t table_{};
  std::function<void()> work_;
  bool initialized_ = false, flushing_ = false;
  std::uint32_t minFrames_ = 0;
  std::int64_t steadyTime_ = 0;
};

/// `call<&ClapProbe::member>` is the C function that calls it.
template <auto Member, class... Args>
auto call(const clap_plugin_t* plugin, Args... args) {
  return (static_cast<ClapProbe*>(plugin->plugin_data)->*Member)(args...);
}

}  // namespace trimpot::probes
