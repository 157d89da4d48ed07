#pragma once

#include <deque>
#include <list>
#include <map>

#include "model/layout.h"
#include "surface/desk.h"

namespace trimpot::surface {

/// A layer, and the plugin of the chain that it is for.
struct Control {
  std::size_t plugin = 0;
  Layer layer;

  Address address() const { return {plugin, ParamId{layer.parameter.value_or(0)}}; }
};

/// What all the surfaces of a run share: the pages, who has a hand on what, and word of each change. [main]
class SurfaceModel {
 public:
  /// Gives the pages of a plugin, at first and whenever they may have changed.
  using FindPages = std::function<std::vector<Page>(std::size_t plugin)>;

  struct Sheet {
    std::size_t plugin = 0;
    Page page;
    bool operator==(const Sheet&) const = default;
  };

  /// Is told of changes for as long as it exists. It must not move a value while it is being told.
  class Watcher {
   public:
    explicit Watcher(SurfaceModel& model)
        : model_(model), place_(model.watchers_.insert(model.watchers_.end(), this)) {}
    Watcher(const Watcher&) = delete;
    Watcher& operator=(const Watcher&) = delete;
    virtual ~Watcher() { model_.watchers_.erase(place_); }

    virtual void valueChanged(Address) {}
    /// The pages, or the names or flags of the parameters on them.
    virtual void pagesChanged() {}
    virtual void pageSuggested(std::size_t /*page*/) {}

   private:
    SurfaceModel& model_;
    std::list<Watcher*>::iterator place_;
  };

  SurfaceModel(SurfaceHost& host, FindPages findPages, std::function<double()> clock = secondsNow);

  SurfaceHost& host() const { return host_; }
  double now() const { return clock_(); }
  /// Those of the whole chain, in its order, and then the mixer's.
  const std::vector<Sheet>& pages() const { return pages_; }
  /// The first of a plugin, or of `Address::mixer`.
  std::optional<std::size_t> firstPageOf(std::size_t plugin) const;
  /// Throws `InputError` if the host has none.
  Desk& desk() const;
  Display& display(std::size_t plugin) const;
  /// With its track, where there are several.
  std::string nameOf(std::size_t plugin) const;
  /// Each throws `InputError`, with the reason.
  void requireSettable(Address address) const;
  Normalized read(Address address, std::string_view text) const;
  /// Null if there is none.
  const Parameter* parameter(Address address) const;
  const Parameter* parameter(const Control& control) const;
  bool canSet(Address address) const;
  AutomationState automation(Address address) const;
  /// The control that has a role: in this plugin if it has one, else the first in the chain. Null if there is none.
  const Control* withFunction(LayerFunction function, std::size_t plugin) const;

  /// For `GestureTracker`. The host gets one gesture from the first `grab` to the last `release`.
  void grab(Address address);
  void set(Address address, Normalized value);
  void release(Address address);

  /// Each gesture that changed a value can be undone, and so can a scene or a program that a surface has called.
  void callScene(const std::string& name);
  void loadProgram(std::size_t plugin, std::size_t index);
  void undo() { goBack(undos_, redos_); }
  void redo() { goBack(redos_, undos_); }
  bool canUndo() const { return !undos_.empty(); }
  bool canRedo() const { return !redos_.empty(); }

  /// Reads the meters, once for each tick. Levels fall slowly, or a tick between two long periods would show silence.
  void takeLevels();
  std::span<const float> outputLevels() const { return outputLevels_; }
  /// Left and right of each track.
  std::span<const float> trackLevels() const { return trackLevels_; }

  void valueChanged(Address address);
  void pluginChanged(std::size_t plugin, unsigned changes);
  void automationChanged(Address address, AutomationState state);
  /// Passes on the pages that plugins have asked to have shown.
  void takeSuggestions();

 private:
  struct Hands {
    int count = 0;
    Normalized before;
  };
  void readPages(std::size_t plugin);
  void remember(Undo undo);
  void goBack(std::deque<Undo>& from, std::deque<Undo>& to);

  SurfaceHost& host_;
  FindPages findPages_;
  std::function<double()> clock_;
  std::vector<Sheet> pages_;
  std::map<std::pair<LayerFunction, std::size_t>, Control> functions_;
  std::map<Address, Hands> hands_;
  std::deque<Undo> undos_, redos_;
  std::vector<float> outputLevels_, trackLevels_;
  std::map<Address, AutomationState> automation_;
  std::list<Watcher*> watchers_;
};

}  // namespace trimpot::surface
