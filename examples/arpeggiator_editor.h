#pragma once

#include <trimpot/kit.h>
#include <trimpot/kit/editor.h>

#include <algorithm>
#include <atomic>

/// A row of buttons for each stepped parameter, a slider, and a strip of keys that shows the one that sounds.
class ArpeggiatorEditor : public kit::CustomEditor {
 public:
  ArpeggiatorEditor(kit::Host host, std::vector<const kit::Parameter*> stepped, const kit::Parameter& slid,
                    const std::atomic<int>& sounding)
      : CustomEditor(520, rowHeight * static_cast<double>(stepped.size() + 2) + 2 * margin),
        host_(host),
        stepped_(std::move(stepped)),
        slid_(slid),
        sounding_(sounding) {}

  bool hasChanged() override { return sounding_ != shown_; }

  void draw(kit::Canvas& canvas) override {
    canvas.fill(bounds(), backdrop);
    for (std::size_t row = 0; row <= stepped_.size(); ++row) {
      const auto& parameter = row < stepped_.size() ? *stepped_[row] : slid_;
      canvas.text({margin, field(row).y, nameWidth, field(row).height}, parameter.info().name, {13, ink, 0});
    }
    forEachButton([&](const kit::Parameter& parameter, double value, kit::Box box) {
      const bool isOn = parameter.get() == value;
      canvas.fill(box, isOn ? accent : well, 5);
      canvas.text(box, parameter.toText(value), {13, isOn ? backdrop : ink});
    });

    const auto& range = slid_.info().range;
    auto filled = slider();
    filled.width *= (slid_.get() - range.min) / (range.max - range.min);
    canvas.fill(slider(), well, 5);
    canvas.fill(filled, accent, 5, 0.4);
    canvas.text(slider(), slid_.toText(slid_.get()), {13, ink});

    shown_ = sounding_;
    const auto strip = field(stepped_.size() + 1).inset(2, 0);
    for (int key = 0; key < 128; ++key) {
      constexpr unsigned blackKeys = 0b010101001010;
      const auto colour = key == shown_ ? accent : (blackKeys >> key % 12 & 1) ? backdrop : well;
      canvas.fill({strip.x + strip.width * key / 128, strip.y, strip.width / 128, strip.height}, colour);
    }
  }

  void onMouse(const kit::Mouse& mouse) override {
    using enum kit::Mouse::Action;
    if (mouse.action == press) {
      forEachButton([&](const kit::Parameter& parameter, double value, kit::Box box) {
        if (box.holds(mouse.at)) host_.set(parameter, value);
      });
      if (slider().holds(mouse.at)) drag_.emplace(host_.edit(slid_));
    }
    if (mouse.action == release) drag_.reset();
    if (!drag_ || (mouse.action != press && mouse.action != move)) return;
    const double travel = std::clamp((mouse.at.x - slider().x) / slider().width, 0.0, 1.0);
    drag_->set(std::lerp(slid_.info().range.min, slid_.info().range.max, travel));
  }

 private:
  static constexpr double margin = 16, rowHeight = 40, nameWidth = 72;
  static constexpr kit::Colour backdrop{0x15171c}, well{0x363b48}, ink{0xeceef2}, accent{0x5fd39a};

  kit::Box field(std::size_t row) const {
    return {margin + nameWidth, margin + rowHeight * static_cast<double>(row) + 4,
            bounds().width - nameWidth - 2 * margin, rowHeight - 8};
  }
  kit::Box slider() const { return field(stepped_.size()).inset(2, 0); }

  template <class Visit>
  void forEachButton(Visit visit) const {
    for (std::size_t row = 0; row < stepped_.size(); ++row) {
      const auto& range = stepped_[row]->info().range;
      const int count = static_cast<int>(range.max - range.min) + 1;
      auto box = field(row);
      box.width /= count;
      for (int i = 0; i < count; ++i, box.x += box.width) visit(*stepped_[row], range.min + i, box.inset(2, 0));
    }
  }

  kit::Host host_;
  std::vector<const kit::Parameter*> stepped_;
  const kit::Parameter& slid_;
  const std::atomic<int>& sounding_;
  std::optional<kit::Gesture> drag_;
  int shown_ = -1;
};
