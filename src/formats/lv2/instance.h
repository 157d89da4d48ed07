#pragma once

#include "formats/lv2/atoms.h"
#include "formats/lv2/description.h"
#include "formats/lv2/features.h"
#include "formats/lv2/work_queue.h"

namespace trimpot::lv2 {

/// The plugin's code at one rate and block size, with the buffers of its control and atom ports.
class Instance {
 public:
  /// Throws `PluginError` if the plugin refuses. With `only`, it gets no feature but those.
  Instance(const LilvPlugin* plugin, const std::string& name, const Ports& ports, Urids& urids,
           const Conditions& conditions, const std::vector<Node>* only);
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance();

  LilvInstance* get() const { return instance_.get(); }
  /// Null if the plugin lacks it.
  template <class Interface>
  const Interface* extension(const char* uri) const {
    return static_cast<const Interface*>(lilv_instance_get_extension_data(get(), uri));
  }

  /// [main] Each does nothing if it is so already. An activation clears the plugin's sound.
  void activate();
  void deactivate();
  bool isActive() const { return isActive_; }
  /// [main, with the audio paused] Lets each atom input hold this much more than it asks for.
  void makeRoom(std::size_t bytes);

  /// [audio]
  void connect(std::uint32_t port, void* buffer) {
    if (std::exchange(connected_[port], buffer) != buffer) lilv_instance_connect_port(get(), port, buffer);
  }
  /// [audio] Runs a block, and leaves the atom inputs empty.
  void run(int frames, bool worksInStep);

  const Conditions conditions;
  WorkQueue work;
  Features features;
  std::vector<float> values;  ///< Of the control ports, by index.
  std::vector<Sequence> atomsIn, atomsOut;

 private:
  const Ports& ports_;
  const Urids& urids_;
  std::vector<void*> connected_;
  Owned<LilvInstance, lilv_instance_free> instance_;
  bool isActive_ = false;
};

}  // namespace trimpot::lv2
