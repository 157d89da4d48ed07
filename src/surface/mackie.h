#pragma once

#include <array>

#include "surface/bank.h"
#include "surface/gesture_tracker.h"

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
    std::array<int, 128> lamps{};
    std::array<std::string, 2> lines;
  };
  struct Knob {
    bool isDown = false, hasTurned = false;
  };

  void valueChanged(Address) override { isStale_ = true; }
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
  Picture shown_;
  std::array<Knob, strips> knobs_{};
  std::array<bool, strips + 1> isTouched_{};
  std::map<int, Address> held_;  // By the id of the button or fader.
  std::map<Address, std::string> mappings_;
  bool isStale_ = true, isShifted_ = false, isFlipped_ = false, showsPage_ = false;
  double pageShownUntil_ = 0;
};

}  // namespace trimpot::surface
