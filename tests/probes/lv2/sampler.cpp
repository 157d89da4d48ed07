// A probe with properties. It reads a number from a file in the worker, and puts out that, Depth and Count.
// Its state holds the file and Depth, but not Count. It takes a file that ends in .late only in a state.
#include <lv2/log/log.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <string_view>
#include <thread>
#include <utility>

#include "probes/lv2/base.h"

namespace trimpot::probes {
namespace {

struct Sampler : Lv2Probe {
  LV2_URID sampleKey = 0, depthKey = 0, countKey = 0, loadedKey = 0, set = 0, property = 0, value = 0;
  float sample = 0, depth = 50, count = 0;
  bool isNew = false;
  std::mutex naming;
  std::string path;

  static Sampler& of(LV2_Handle handle) { return static_cast<Sampler&>(*static_cast<Lv2Probe*>(handle)); }

  void create() override {
    sampleKey = map("urn:trimpot:probe:sample");
    depthKey = map("urn:trimpot:probe:depth");
    countKey = map("urn:trimpot:probe:count");
    loadedKey = map("urn:trimpot:probe:loaded");
    set = map(LV2_PATCH__Set);
    property = map(LV2_PATCH__property);
    value = map(LV2_PATCH__value);
  }

  float read(const char* file) {
    float number = 0;
    if (const auto* log = feature<LV2_Log_Log>(LV2_LOG__log); !(std::ifstream(file) >> number) && log) {
      log->printf(log->handle, map(LV2_LOG__Trace), "chatter\n");
      log->printf(log->handle, map(LV2_LOG__Error), "no number in %s\n", file);
    }
    const std::scoped_lock lock(naming);
    if (number != 0) path = file;
    return number;
  }

  void take(const LV2_Atom_Object* message) {
    const LV2_Atom *key = nullptr, *given = nullptr;
    lv2_atom_object_get(message, property, &key, value, &given, 0);
    if (message->body.otype != set || !key || !given) return;
    const LV2_URID which = reinterpret_cast<const LV2_Atom_URID*>(key)->body;
    const LV2_URID type = which == sampleKey ? forge.Path : which == depthKey ? forge.Float : forge.Int;
    if (!expect(given->type == type, "patch:Set", "a value has the type of its property")) return;
    if (which == depthKey) depth = reinterpret_cast<const LV2_Atom_Float*>(given)->body;
    if (which == countKey) count = static_cast<float>(reinterpret_cast<const LV2_Atom_Int*>(given)->body);
    const auto* worker = feature<LV2_Worker_Schedule>(LV2_WORKER__schedule);
    const bool isIgnored =
        std::string_view(reinterpret_cast<const char*>(given + 1), given->size).find(".late") != std::string_view::npos;
    if (which == sampleKey && !isIgnored) worker->schedule_work(worker->handle, given->size, given + 1);
  }

  void run(std::uint32_t frames) override {
    LV2_ATOM_SEQUENCE_FOREACH(atoms(0), event) take(reinterpret_cast<const LV2_Atom_Object*>(&event->body));
    beginOutput(1);
    if (std::exchange(isNew, false)) {
      LV2_Atom_Forge_Frame object;
      lv2_atom_forge_frame_time(&forge, 0);
      lv2_atom_forge_object(&forge, &object, 0, set);
      lv2_atom_forge_key(&forge, property);
      lv2_atom_forge_urid(&forge, loadedKey);
      lv2_atom_forge_key(&forge, value);
      lv2_atom_forge_float(&forge, sample);
      lv2_atom_forge_pop(&forge, &object);
    }
    std::fill_n(signal(2), frames, sample);
    std::fill_n(signal(3), frames, depth);
    std::fill_n(signal(4), frames, count);
  }

  LV2_State_Status save(LV2_State_Store_Function store, LV2_State_Handle state, const LV2_Feature* const* given) {
    const auto* paths = static_cast<LV2_State_Map_Path*>(lv2_features_data(given, LV2_STATE__mapPath));
    const std::scoped_lock lock(naming);
    char* abstract = paths->abstract_path(paths->handle, path.c_str());
    store(state, sampleKey, abstract, std::string_view(abstract).size() + 1, forge.Path, LV2_STATE_IS_POD);
    std::free(abstract);  // NOLINT(*-no-malloc)
    return store(state, depthKey, &depth, sizeof depth, forge.Float, LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
  }

  LV2_State_Status restore(LV2_State_Retrieve_Function retrieve, LV2_State_Handle state,
                           const LV2_Feature* const* given) {
    const auto* paths = static_cast<LV2_State_Map_Path*>(lv2_features_data(given, LV2_STATE__mapPath));
    std::size_t size = 0;
    std::uint32_t type = 0, flags = 0;
    if (const void* stored = retrieve(state, depthKey, &size, &type, &flags)) {
      if (type != forge.Float) return LV2_STATE_ERR_BAD_TYPE;
      depth = *static_cast<const float*>(stored);
    }
    const void* stored = retrieve(state, sampleKey, &size, &type, &flags);
    if (!stored) return LV2_STATE_ERR_NO_PROPERTY;
    char* absolute = paths->absolute_path(paths->handle, static_cast<const char*>(stored));
    sample = read(absolute);
    std::free(absolute);  // NOLINT(*-no-malloc)
    return LV2_STATE_SUCCESS;
  }
};

const void* samplerExtension(const char* uri) {
  static constexpr LV2_Worker_Interface worker{
      [](LV2_Handle self, LV2_Worker_Respond_Function respond, LV2_Worker_Respond_Handle host, std::uint32_t,
         const void* file) {
        std::this_thread::sleep_for(std::chrono::milliseconds(30));  // Longer than a short render takes.
        const float number = Sampler::of(self).read(static_cast<const char*>(file));
        return respond(host, sizeof number, &number);
      },
      [](LV2_Handle self, std::uint32_t, const void* number) {
        Sampler::of(self).sample = *static_cast<const float*>(number);
        Sampler::of(self).isNew = true;
        return LV2_WORKER_SUCCESS;
      },
      nullptr};
  static constexpr LV2_State_Interface state{
      [](LV2_Handle self, LV2_State_Store_Function store, LV2_State_Handle host, std::uint32_t,
         const LV2_Feature* const* given) { return Sampler::of(self).save(store, host, given); },
      [](LV2_Handle self, LV2_State_Retrieve_Function retrieve, LV2_State_Handle host, std::uint32_t,
         const LV2_Feature* const* given) { return Sampler::of(self).restore(retrieve, host, given); }};
  if (std::string_view(uri) == LV2_WORKER__interface) return &worker;
  return std::string_view(uri) == LV2_STATE__interface ? &state : nullptr;
}

const AddLv2 sampler("Sampler", createLv2<Sampler>, samplerExtension);

}  // namespace
}  // namespace trimpot::probes
