#pragma once

#include "model/layout.h"
#include "model/parameter.h"
#include "plugin/display.h"
#include "project/project.h"

namespace trimpot::surface {

/// A project's mixer as parameters, so that surfaces work its controls as they do a plugin's. A plain value is a
/// factor, a pan from -1 to 1, or a switch's 0 or 1.
class MixerMap final : public Display {
 public:
  enum class Kind { gain, pan, mute, solo, send, bypass, mix };
  struct Knob {
    Kind kind;
    std::size_t track = 0, index = 0;  ///< The index is of a send, or of a plugin in the chain.
    std::string fixed;                 ///< Why it cannot be moved, and the way out; empty if it can.
  };
  struct Insert {
    std::string name;
    std::optional<std::size_t> plugin;  ///< Among the host's. Nothing if it is not loaded.
    ParamId bypass, mix;
  };
  struct Channel {
    std::string name;
    ParamId gain, pan, mute, solo;
    std::vector<ParamId> sends;
    std::vector<Insert> inserts;
  };

  /// Its plugins have their written names, and are not loaded.
  explicit MixerMap(const Project& project);
  void load(std::size_t track, std::size_t index, std::size_t plugin, std::string name);
  void fix(ParamId id, std::string reason);

  /// As `Project::tracks`. A plain chain has only the master.
  std::span<const Channel> channels() const { return channels_; }
  std::span<const Parameter> parameters() const { return parameters_; }
  const Parameter* find(ParamId id) const { return raw(id) < parameters_.size() ? &parameters_[raw(id)] : nullptr; }
  const Knob& knob(ParamId id) const { return knobs_.at(raw(id)); }

  /// Each throws `InputError`. A track's controls are "gain", "pan", "mute", "solo" and "send:TRACK".
  std::size_t trackNamed(std::string_view name) const;
  ParamId named(std::size_t track, std::string_view name) const;
  const Insert& insert(std::size_t track, std::size_t index) const;
  void requireMovable(ParamId id) const;
  Normalized read(ParamId id, std::string_view text);

  /// What `named` takes, or "bypass" or "mix".
  std::string keyOf(ParamId id) const;
  /// What `read` gives that very value for.
  std::string exactText(ParamId id, Normalized value);

  /// A cell for each track: first with its pan on the knob, and then once for each send. None for a plain chain.
  std::vector<Page> pages() const;
  Layer layerOf(ParamId id) const;

  std::string toText(ParamId id, Normalized value) override;
  std::optional<Normalized> fromText(ParamId /*id*/, const std::string& /*text*/) override { return {}; }
  /// A gain above the fader's top, or below 0, lies outside 0 to 1.
  double toPlain(ParamId id, Normalized value) override;
  Normalized fromPlain(ParamId id, double plain) override;

 private:
  ParamId add(Knob knob, std::string name, const std::string& group, double initial);

  std::vector<Channel> channels_;
  std::vector<Parameter> parameters_;
  std::vector<Knob> knobs_;
};

}  // namespace trimpot::surface
