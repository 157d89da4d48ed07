#pragma once

#include "live/device_request.h"
#include "live/player.h"

namespace trimpot::live {

/// The two MIDI ports of a Mackie Control. [main]
class MackiePorts {
 public:
  using Take = std::function<void(std::span<const std::uint8_t>)>;
  virtual ~MackiePorts() = default;

  virtual void sendToMackie(std::span<const std::uint8_t> message) = 0;
  /// Waits until what was sent has left, for as long as the device goes on.
  virtual void flushMackie() {}
  virtual void receiveFromMackie(const Take& take) = 0;
  /// Whether the Mackie Control needs everything sent again: it is newly connected, or has missed something.
  virtual bool takeMackieIsStale() = 0;
};

/// What keeps a run's time, and carries its audio and MIDI. [main]
class AudioDevice {
 public:
  virtual ~AudioDevice() = default;

  /// For the user, such as "JACK: trimpot".
  virtual std::string name() const = 0;
  virtual int rate() const = 0;
  virtual int period() const = 0;

  /// Has `player` play until `close`, on a thread of the device's.
  virtual void start(Player& player, bool hasMackie, const Warn& warn) = 0;
  virtual void close() = 0;
  /// Tells other programs if the player's latency has changed.
  virtual void reportLatency() {}
  virtual MackiePorts& mackie() = 0;

  struct Loss {
    std::string what, wayOut;
  };
  /// Something once the device has gone away.
  virtual std::optional<Loss> loss() const { return {}; }
};

/// Throws `Error` if there is no such device, or none at all.
std::unique_ptr<AudioDevice> openDevice(const DeviceRequest& request, RunLoop& loop);

/// Every device and MIDI input, as a table or as JSON.
std::string describeDevices(bool asJson);

/// Where a user sees those.
Phrase devicesListing();

/// The one of `names` that is `wanted`, or else the only one that holds it, in any letter case. Throws `InputError`,
/// naming `flag`, if there is none or more than one.
std::size_t findDevice(const std::vector<std::string>& names, const std::string& wanted, const Phrase& flag);

}  // namespace trimpot::live
