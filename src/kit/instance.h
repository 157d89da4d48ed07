#pragma once

#include <exception>

#include "kit/bus_layouts.h"
#include "kit/engine.h"
#include "kit/saved_state.h"

namespace trimpot::kit {

enum class KnobMode { circular, relativeCircular, linear };
enum class Sheet { none, help, about };

/// One running plugin, as both wrappers see it. All is [main].
class Instance {
 public:
  /// Throws if the plugin's declarations are at fault.
  Instance(const Entry& entry, Format& format);
  ~Instance();

  /// The instance whose plugin this thread is constructing or updating. Throws if there is none.
  static Instance& declaring();

  /// Fills in the setup's layout.
  bool activate(Setup setup);
  void deactivate();
  bool isActive() const { return active_; }
  double sampleRate() const { return sampleRate_; }
  std::uint32_t latency() const { return active_ ? latency_ : plugin_->latency(); }
  /// [any thread] In frames, at most INT32_MAX, which is endless.
  std::uint32_t tail() const;

  bool save(const WriteBytes& write) const;
  /// False, with nothing changed, if the state is damaged or refused.
  bool load(const ReadBytes& read);

  /// Changes a value for the host, the editor and the next block alike.
  void assign(Slot& slot, double position);
  /// Gives all that a patch sets, even if it is the present one, and tells the host. False if there is no such patch.
  bool loadPatch(std::size_t index);
  /// The host says what a value is or will be. The audio thread is told by the host itself.
  void showHostValue(Slot& slot, double position);
  void edit(const Edit& edit);
  void together(const std::function<void()>& edits);

  void announce(News news);
  /// Passes on what other threads have left.
  void idle() { announce(engine.takeNews()); }

  Plugin& plugin() const { return *plugin_; }
  const Buses& buses() const { return layouts_.buses(); }
  const BusLayouts& layouts() const { return layouts_; }
  /// False if it is not on offer, or would be a change while the plugin is active.
  bool chooseLayout(const BusLayout& layout) { return active_ ? layout == layouts_.chosen() : layouts_.choose(layout); }
  const std::vector<Page>& pages() const { return pages_; }

  const Entry& entry;
  Format& format;
  Registry registry;
  Engine engine;
  MidiMap midiMap;
  KnobMode knobMode = KnobMode::linear;
  Sheet sheet = Sheet::none;  ///< What the editor shows over its controls.
  unsigned namesGeneration = 0;

 private:
  class Hold;

  void declare(const std::function<void()>& declarations);
  void place(Slot& slot, double position);
  void restoreValue(Slot& slot, const SavedState::Value& value);
  BusLayouts declaredBuses() const;
  News digest(News news);
  News updateParameters();
  News updateBuses();
  void callWatchers();

  BusLayouts layouts_;
  std::vector<Page> pages_;
  std::map<std::uint32_t, SavedState::Value> awaited_;  // Loaded for parameters that are yet to be added.
  double sampleRate_ = 48000;
  std::uint32_t latency_ = 0;
  bool active_ = false;
  News owed_ = 0, due_ = 0;
  int holds_ = 1, groups_ = 0;
  std::unique_ptr<Plugin> plugin_;
};

void complain(const Entry& entry, const char* message);

/// Runs `work` at the edge of an ABI, which no exception may cross. False if it threw; the message is printed.
template <class Work>
bool guarded(const Entry& entry, Work&& work) {
  try {
    work();
    return true;
  } catch (const std::exception& error) {
    complain(entry, error.what());
    return false;
  }
}

}  // namespace trimpot::kit
