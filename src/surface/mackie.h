#pragma once

#include <array>

#include "surface/bank.h"
#include "surface/gesture_tracker.h"
#include "surface/mackie_transport.h"

namespace trimpot::surface {

/// A Mackie Control, as MIDI messages in and out. docs/surfaces.md says what each of its controls does. [main]
class Mackie : SurfaceModel::Watcher {
 public:
  using Send = std::function<void(std::span<const std::uint8_t>)>;

  Mackie(SurfaceModel& model, Send send);
  /// Leaves the device dark.
  ~Mackie() override;

  void receive(std::span<const std::uint8_t> message);
  /// Sends what has changed. Call it often.
  void tick();
  /// Greets the device, and has the next tick send all that it shows.
  void redraw();

 private:
  static constexpr std::size_t strips = 8, master = strips;

  /// All that the device shows; -1 where that is not known.
  struct Picture {
    std::array<int, strips> rings{};
    std::array<int, strips + 1> faders{};
    MackieTransport::Lamps lamps{};
    MackieTransport::Digits digits{};
    std::array<std::string, 2> lines;
  };
  struct Knob {
    bool isDown = false, hasTurned = false;
  };

  void valueChanged(Address) override { isStale_ = true; }
  bool isMixing() const { return bank_.sheet().plugin == Address::mixer; }
  /// Of the mixer's channels.
  std::size_t trackOn(std::size_t strip) const { return bank_.firstCell() + strip + 1; }
  void act(int status, int id, int value);
  void assign(int id);
  void announce(std::string text);
  void showMeters();
  void bankChanged();
  void forgetPicture();
  const Control* onPot(std::size_t strip) const;
  const Control* onFader(std::size_t strip) const;
  const Control* onButton(int id) const;
  void turn(std::size_t strip, int byte);
  void slide(std::size_t strip, int place);
  void pushPot(std::size_t strip, bool isDown);
  void push(int id, bool isDown);
  void work(int id, const Control& control);
  Picture picture() const;
  void show(const Picture& picture);
  void indicateMappings(bool isMapped);

  SurfaceModel& model_;
  Send send_;
  GestureTracker tracker_;
  Bank bank_;
  MackieTransport transport_;
  std::optional<Control> masterFader_;  // The mixer's.
  Picture shown_;
  std::array<Knob, strips> knobs_{};
  std::array<bool, strips + 1> isTouched_{};
  std::map<int, Address> held_;  // By the id of the button or fader.
  std::map<Address, std::string> mappings_;
  bool isStale_ = true, isShifted_ = false, isFlipped_ = false, showsPage_ = false;
  double pageShownUntil_ = 0, metersDue_ = 0, potShownUntil_ = 0;
  std::size_t selected_ = 1, lastPot_ = 0;
  std::string notice_;  // Shown in place of the page's name.
};

}  // namespace trimpot::surface
