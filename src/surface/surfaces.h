#pragma once

#include <span>

#include "surface/options.h"
#include "surface/surface_host.h"

namespace trimpot::surface {

/// The control surfaces of one run. They do their work from `loop`; the host and the loop must outlive them. [main]
class Surfaces {
 public:
  /// Takes one whole MIDI message for the Mackie Control, of at most 64 bytes. It must not block.
  using SendMidi = std::function<void(std::span<const std::uint8_t>)>;

  /// Reads the layouts and opens the sockets. Throws `InputError` for a bad layout or a port that is taken.
  Surfaces(SurfaceHost& host, RunLoop& loop, const Options& options, SendMidi toMackie, const Warn& warn);
  /// Ends the gestures that are still open.
  ~Surfaces();

  /// Ends the gestures, and takes no more.
  void stop();
  /// The same, and tells the browsers that the run has ended, and how.
  void sayFarewell(const std::string& text);

  /// Such as "http://127.0.0.1:8765/?token=..." and "osc.udp://127.0.0.1:9000". Empty for a surface that there is not.
  std::string webAddress() const;
  std::string oscAddress() const;

  /// One whole MIDI message from the Mackie Control.
  void fromMackie(std::span<const std::uint8_t> message);
  /// Sends all that the Mackie Control shows once more. Call it when its port gets a new connection.
  void redrawMackie();

  /// A value has changed other than by `SurfaceHost::set`: by the plugin, its editor or automation. Cheap, and never
  /// echoes.
  void valueChanged(Address address);
  /// Takes the `Change` bits that `Plugin::idle` gave.
  void pluginChanged(std::size_t plugin, unsigned changes);
  /// Shows it on the surfaces, and tells a plugin that wants to know.
  void automationChanged(Address address, AutomationState state);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace trimpot::surface
