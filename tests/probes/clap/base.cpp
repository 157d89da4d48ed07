// A probe's life and threads.
#include "probes/clap/base.h"

#include <utility>

namespace trimpot::probes {
namespace {

std::atomic<int> alive = 0;

}  // namespace

ClapProbe::ClapProbe() { ++alive; }
ClapProbe::~ClapProbe() { --alive; }
int ClapProbe::instances() { return alive; }

const clap_plugin_t* ClapProbe::expose(const clap_plugin_descriptor_t* descriptor, const clap_host_t* given) {
  host = given;
  table_ = {descriptor,
            this,
            call<&ClapProbe::init>,
            call<&ClapProbe::destroy>,
            call<&ClapProbe::activate>,
            call<&ClapProbe::deactivate>,
            call<&ClapProbe::startProcessing>,
            call<&ClapProbe::stopProcessing>,
            call<&ClapProbe::reset>,
            call<&ClapProbe::process>,
            call<&ClapProbe::extension>,
            call<&ClapProbe::callBack>};
  return &table_;
}

void ClapProbe::expectMainThread(const char* call) const {
  expect(onMainThread() && hostExtension<clap_host_thread_check_t>(CLAP_EXT_THREAD_CHECK).is_main_thread(host), call,
         "on the main thread");
}

void ClapProbe::expectAudioThread(const char* call) const {
  const auto& check = hostExtension<clap_host_thread_check_t>(CLAP_EXT_THREAD_CHECK);
  expect(check.is_audio_thread(host), call, "on the audio thread");
  expect(onMainThread() || !check.is_main_thread(host), call, "there is one main thread");
}

bool ClapProbe::init() {
  lifecycle("initialize", !initialized_, "only once");
  expectMainThread("init");
  expect(host->name && *host->name && host->version && *host->version, "init", "the host has a name and a version");
  hostExtension<clap_host_latency_t>(CLAP_EXT_LATENCY);
  return initialized_ = reach(Stage::load);
}

void ClapProbe::destroy() {
  lifecycle("destroy", !active_, "only while inactive");
  if (initialized_) reach(Stage::unload);
  delete this;
}

bool ClapProbe::activate(double sampleRate, std::uint32_t minFrames, std::uint32_t maxFrames) {
  expect(initialized_ && minFrames >= 1, "activate", "after init, and for at least one frame");
  rate = sampleRate;
  minFrames_ = minFrames;
  steadyTime_ = 0;
  const auto before = latency;
  if (!start("activate", maxFrames)) return false;
  if (latency != before) hostExtension<clap_host_latency_t>(CLAP_EXT_LATENCY).changed(host);
  return true;
}

void ClapProbe::deactivate() {
  lifecycle("deactivate", active_ && !processing_, "only while active, after processing has stopped");
  active_ = false;
}

bool ClapProbe::startProcessing() {
  trace("start");
  expectAudioThread("start_processing");
  return expect(active_ && !processing_.exchange(true), "start_processing", "only while active and stopped");
}

void ClapProbe::stopProcessing() {
  trace("stop");
  expectAudioThread("stop_processing");
  expect(processing_.exchange(false) && !insideProcess_, "stop_processing", "only while processing, between blocks");
}

void ClapProbe::reset() {
  trace("reset");
  expectAudioThread("reset");
  expect(active_ && !insideProcess_, "reset", "only while active, between blocks");
  voices = {};
  reach(Stage::reset);
  steadyTime_ = 0;
}

void ClapProbe::later(std::function<void()> work) {
  work_ = std::move(work);
  host->request_callback(host);
}

void ClapProbe::callBack() {
  expectMainThread("on_main_thread");
  if (const auto work = std::exchange(work_, nullptr)) work();
}

void ClapProbe::announceLatency() {
  trace("request_restart");
  if (active_) callHost([this] { host->request_restart(host); });
}

}  // namespace trimpot::probes
