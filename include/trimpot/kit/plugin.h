#pragma once

#include <map>

#include "trimpot/kit/block.h"
#include "trimpot/kit/host.h"
#include "trimpot/page.h"

namespace trimpot::kit {

class CustomEditor;
class EditorWindow;

struct Bus {
  std::string name;
  std::size_t channels = 2;
  bool operator==(const Bus&) const = default;
};

/// The first bus of each list is the main one.
struct Buses {
  std::vector<Bus> inputs{}, outputs{};
  bool notes = false;       ///< Takes notes and MIDI. It is implied by a parameter that names a controller.
  bool sendsNotes = false;  ///< Has an output for notes and MIDI.
};

/// How many channels each bus has.
struct BusLayout {
  std::vector<std::size_t> inputs{}, outputs{};
  bool operator==(const BusLayout&) const = default;
};

struct Setup {
  double sampleRate = 0;
  std::size_t largestBlock = 0;
  bool offline = false;
  BusLayout layout{};  ///< That of `buses`, or the one of `otherLayouts` that the host has chosen.
};

/// A saved state on its way in.
struct State {
  std::uint32_t version = 0;               ///< `Descriptor::stateVersion` of the build that saved it.
  std::map<std::uint32_t, double> values;  ///< Plain values by id. A parameter that is missing goes to its default.
  std::string data;                        ///< What `Plugin::save` gave.
};

/// Derive from `Effect`, `Instrument` or `NoteEffect`. All is [main] unless marked, and only `process` has to be
/// written.
class Plugin {
 public:
  Plugin(const Plugin&) = delete;
  Plugin& operator=(const Plugin&) = delete;
  virtual ~Plugin() = default;

  /// Before processing starts: the place to allocate. `reset` follows.
  virtual void prepare(const Setup&) {}
  /// [audio] Forgets all sound in flight.
  virtual void reset() {}
  /// [audio] Must not allocate, lock or throw.
  virtual void process(Block& block) = 0;

  virtual Buses buses() const = 0;
  /// Other widths of the same buses, for a host to choose from. `prepare` is told which it has.
  virtual std::vector<BusLayout> otherLayouts() const { return {}; }
  /// In frames; asked after `prepare`.
  virtual std::size_t latency() const { return 0; }
  /// [any thread] Seconds for which sound can go on after the input has ended.
  virtual double tail() const { return 0; }
  /// True if it cannot be run ahead of time.
  virtual bool needsRealtime() const { return false; }

  /// How many notes can sound at once; asked once. One more takes the voice of the oldest, a released one first.
  virtual std::size_t polyphony() const { return 0; }
  virtual Expressions expressions() const { return {}; }
  /// The output bus on which a MIDI channel is heard.
  virtual std::size_t routing(int /*channel*/) const { return 0; }

  /// For remote controls. Layers without titles get their parameter's. Without any pages, each group becomes one.
  virtual std::vector<Page> pages() const { return {}; }

  /// Null, unless you override it, which gives the kit's own editor. See trimpot/kit/editor.h.
  virtual std::unique_ptr<CustomEditor> makeEditor();

  /// What must be saved besides the parameters.
  virtual std::string save() const { return {}; }
  /// Takes `state.data`, and may rewrite the values of an older version. False refuses the state as a whole.
  virtual bool restore(State& /*state*/) { return true; }

  /// The one place besides the constructor where parameters may be made, and the one where they may be destroyed.
  virtual void updateParameters() {}
  /// Answers `Host::requestCallback`.
  virtual void onCallback() {}

  Host host() const { return host_; }

 protected:
  Plugin();

 private:
  Host host_;
};

/// Stereo in, stereo out, unless you override `buses`.
class Effect : public Plugin {
 public:
  Buses buses() const override { return {.inputs = {{"Input"}}, .outputs = {{"Output"}}}; }
};

/// Notes in, stereo out.
class Instrument : public Plugin {
 public:
  Buses buses() const override { return {.outputs = {{"Output"}}, .notes = true}; }
  std::size_t polyphony() const override { return 16; }
};

/// Notes in, notes out, and no audio.
class NoteEffect : public Plugin {
 public:
  Buses buses() const override { return {.notes = true, .sendsNotes = true}; }
  std::size_t polyphony() const override { return 128; }
};

struct Descriptor {
  std::string name{};
  std::string vendor{};
  std::string id{};  ///< Such as "com.example.trim"; by default "vendor.name". Projects find the plugin by it.
  std::string version = "1.0.0";
  std::string category{};  ///< One word for the host's browser, such as "Filter", "Delay" or "Synth".
  std::string description{};
  std::string url{};
  std::string help{};  ///< Shown in the editor.
  std::uint32_t stateVersion = 1;
  bool flushDenormals = true;  ///< Within `process`. A plugin without feedback can save the two mode switches.
};

/// What `TRIMPOT_PLUGIN` leaves for the formats' entry points.
struct Entry {
  Descriptor descriptor;
  bool isInstrument;
  std::unique_ptr<Plugin> (*create)();
  bool isNoteEffect = false;
  std::unique_ptr<EditorWindow> (*createEditor)(Instance&) = nullptr;
};

/// The only way to the code that needs a window system, so a plugin that does not name it links none.
std::unique_ptr<EditorWindow> makeEditorWindow(Instance& instance);

template <class Class>
Entry entryOf(Descriptor descriptor) {
  if (descriptor.id.empty()) descriptor.id = descriptor.vendor + "." + descriptor.name;
  Entry entry{std::move(descriptor), std::is_base_of_v<Instrument, Class>,
              []() -> std::unique_ptr<Plugin> { return std::make_unique<Class>(); },
              std::is_base_of_v<NoteEffect, Class>};
#if !defined(TRIMPOT_NO_EDITOR)
  entry.createEditor = makeEditorWindow;
#endif
  return entry;
}

const Entry& moduleEntry();

}  // namespace trimpot::kit
