#pragma once

#include "live/live_plugin.h"
#include "live/mixer.h"

namespace trimpot::live {

/// All that can be moved in a live run, by address and by the names that users write. [main]
class Rig {
 public:
  using Address = surface::Address;
  struct Value {
    Address address;
    Normalized value;
    bool glides = false;
  };

  Rig(ProjectGraph& graph, Player& player, const LiveJob& job, const Playhead& playhead, const Playhead& passes);

  std::deque<LivePlugin>& plugins() { return plugins_; }
  std::size_t size() const { return plugins_.size(); }
  Mixer& mixer() { return mixer_; }

  /// Null if it has gone.
  const Parameter* parameter(Address address);
  Normalized value(Address address);
  bool followsLane(Address address);
  /// As for `AutomationWriter`.
  void begin(Address address);
  void set(Address address, Normalized value);
  void end(Address address);
  /// All of them begin in one period. In a scene, a bypassed plugin rings on.
  void setAndHold(std::span<const Value> values, bool isScene = false);

  /// Each throws `InputError`.
  Address find(const Owner& owner, const std::string& name);
  Address find(const Target& target);
  void requireMovable(Address address);
  Normalized read(Address address, const std::string& text);
  /// Whether the values on the way to that text mean anything.
  bool canGlide(Address address, const std::string& text = {});

  Owner ownerOf(Address address);
  /// What `find` and `read` give these very ones for.
  Target targetOf(Address address);
  std::string exactText(Address address, Normalized value);
  /// For people.
  std::string shownText(Address address, Normalized value);
  std::string titleOf(Address address);

  /// A value has changed, but not by `set`.
  std::function<void(Address)> valueChanged = [](Address) {};

 private:
  Player& player_;
  Mixer mixer_;
  std::deque<LivePlugin> plugins_;
};

}  // namespace trimpot::live
