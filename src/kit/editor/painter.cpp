#include "kit/editor/painter.h"

#include <numbers>

#include "base/text.h"

namespace trimpot::kit {
namespace {

constexpr Colour backdrop{0x15171c}, bar{0x0f1114}, card{0x20232b}, well{0x111318}, raised{0x363b48}, lit{0x454c5c};
constexpr Colour bright{0xeceef2}, plain{0xb4bac7}, faint{0x858d9e};
constexpr Colour accent{0xffab40}, learning{0x5ec2ff}, signal{0x5fd39a}, hot{0xff6b5e};

std::string controllerName(int controller) {
  return controller == pitchBend         ? "pitch bend"
         : controller == channelPressure ? "channel pressure"
                                         : "CC " + std::to_string(controller);
}

struct Painter {
  Canvas& canvas;
  const Instance& instance;
  const Panel& panel;
  const Pointer& hand;

  void all() {
    canvas.fill({0, 0, panel.width(), panel.height()}, backdrop);
    for (const auto& [title, box] : panel.cards()) {
      if (!isVisible(box)) continue;
      canvas.fill(box, card, 8);
      canvas.text({box.x + 14, box.y + 6, box.width - 28, 22}, title, {11, faint, 0, true});
    }
    for (const auto& each : panel.controls()) {
      if (isVisible(each.box)) control(each, *instance.registry.find(each.id));
    }
    canvas.fill(panel.scrollThumb(), lit, 3);
    if (instance.sheet != Sheet::none) sheet();
    header();
    footer();
    if (hand.menu()) menu(*hand.menu());
  }

  bool isVisible(Box box) const { return box.bottom() > 0 && box.y < panel.height(); }

  void control(const Control& control, const Slot& slot) {
    const auto& box = control.box;
    const bool focused = hand.focus() == control.id, waits = instance.midiMap.learner == control.id;
    const Type nameType{12, waits ? learning : focused ? bright : plain};
    const bool fits =
        slot.info.shortName.empty() || canvas.measure(validUtf8(slot.info.name), nameType) <= box.width - 4;
    canvas.text({box.x + 2, box.y + 2, box.width - 4, 18}, fits ? slot.info.name : slot.info.shortName, nameType);

    const auto value = slot.toText(slot.position());
    const auto colour = waits ? learning : accent, cap = focused ? lit : raised;
    if (control.look == Control::Look::list) return list(control.field(), value, cap);
    if (control.look == Control::Look::knob) knob(control.centre(), slot, colour, cap);
    if (control.look == Control::Look::toggle) toggle(control.centre(), slot.position() != 0, colour, focused);
    if (control.look == Control::Look::meter) meter(control.centre(), slot);
    canvas.text({box.x + 2, box.y + 85, box.width - 4, 18}, value, {12, bright});
  }

  void knob(Point centre, const Slot& slot, Colour colour, Colour cap) {
    const auto [start, length] = sweepOf(slot);
    const auto& range = slot.info.range;
    const double angle = start + length * slot.normalized();
    const bool bipolar = range.min == -range.max;
    const double origin = slot.scale.isPeriodic() ? angle
                          : bipolar               ? start + length * slot.scale.toNormalized(slot.scale.fromPlain(0))
                                                  : start;
    const auto along = [&](double radius) {
      return Point{centre.x + radius * std::sin(angle), centre.y - radius * std::cos(angle)};
    };
    canvas.arc(centre, 26, start, slot.scale.isPeriodic() ? 2 * std::numbers::pi : start + length, well, 4);
    canvas.arc(centre, 26, origin, angle + 0.001, colour, 4);
    canvas.disc({centre.x, centre.y + 2}, 19.5, well, 0.6);
    canvas.disc(centre, 19, cap);
    canvas.line({along(8), along(15.5)}, bright, 2.5);
  }

  void toggle(Point centre, bool on, Colour colour, bool focused) {
    canvas.fill({centre.x - 23, centre.y - 12, 46, 24}, on ? colour : well, 12);
    canvas.disc({centre.x + (on ? 11 : -11), centre.y}, 9, on ? card : focused ? plain : faint);
  }

  void list(Box field, const std::string& value, Colour cap) {
    const Point tip{field.right() - 14, field.middle().y + 2};
    canvas.fill(field, cap, 6);
    canvas.text({field.x + 10, field.y, field.width - 32, field.height}, value, {12, bright, 0});
    canvas.line({{tip.x - 4, tip.y - 4}, tip, {tip.x + 4, tip.y - 4}}, accent, 1.6);
  }

  void meter(Point centre, const Slot& slot) {
    constexpr int lamps = 14;
    for (int i = 0; i < lamps; ++i) {
      const double from = static_cast<double>(i) / lamps;
      const bool over =
          slot.info.unit == "dB" && slot.info.range.min < 0 && slot.scale.toPlain(slot.scale.fromNormalized(from)) >= 0;
      canvas.fill({centre.x - 13, centre.y + 24 - 4 * i, 26, 3},
                  slot.normalized() <= from ? well
                  : over                    ? hot
                                            : signal,
                  1);
    }
  }

  void button(Box box, std::string_view label, bool on, double size) {
    const bool under = box.holds(hand.at());
    canvas.fill(box, on ? accent : under ? raised : card, 6);
    canvas.text(box, label, {size, on ? bar : under ? bright : plain});
  }

  void header() {
    const auto& about = instance.entry.descriptor;
    const Box room{44, 0, panel.helpButton().x - 54, Panel::headerHeight};
    canvas.fill({0, 0, panel.width(), Panel::headerHeight}, bar);
    canvas.disc({25, 26}, 10, accent);
    canvas.line({{21, 30}, {29, 22}}, bar, 2.5);
    const double used = canvas.text(room, about.name, {16, bright, 0, true}) + 10;
    if (room.width - used > 30)
      canvas.text({room.x + used, 2, room.width - used, room.height}, about.vendor, {11, faint, 0});
    button(panel.helpButton(), "Help", instance.sheet == Sheet::help, 12);
    button(panel.aboutButton(), "About", instance.sheet == Sheet::about, 12);
  }

  void footer() {
    constexpr std::array modes{"Knobs: circular", "Knobs: relative", "Knobs: linear"};
    const Box box{0, panel.body().bottom(), panel.width(), Panel::footerHeight};
    canvas.fill(box, bar);
    const auto* learner = instance.registry.find(instance.midiMap.learner);
    const auto status = learner ? "Move a MIDI controller for " + learner->info.name : focusLine();
    canvas.text({16, box.y, panel.modeButton().x - 24, box.height}, status, {11, learner ? learning : faint, 0});
    button(panel.modeButton(), modes[static_cast<std::size_t>(instance.knobMode)], false, 11);
  }

  std::string focusLine() const {
    const auto* slot = hand.focus() ? instance.registry.find(*hand.focus()) : nullptr;
    if (!slot) return "";
    const auto controller = instance.midiMap.controllerOf(slot->info.id);
    return slot->info.name + "  ·  default " + slot->toText(slot->initial) +
           (controller ? "  ·  " + controllerName(*controller) : "");
  }

  void menu(const Menu& menu) {
    const auto& slot = *instance.registry.find(menu.id);
    canvas.fill(menu.box.inset(-3, -3), bar, 10, 0.6);
    canvas.fill(menu.box, raised, 7);
    for (int i = 0; i < menu.count; ++i) {
      if (menu.item(i).holds(hand.at())) canvas.fill(menu.item(i), lit, 4);
      canvas.text(menu.item(i).inset(8, 0), slot.toText(i), {12, i == slot.position() ? accent : bright, 0});
    }
  }

  void sheet() {
    canvas.fill(panel.body(), backdrop);
    canvas.fill(panel.body().inset(14, 14), card, 8);
    instance.sheet == Sheet::help ? help(panel.body().inset(32, 28)) : about(panel.body().inset(32, 28));
  }

  void help(Box box) {
    constexpr std::pair<const char*, const char*> hints[] = {
        {"Drag, or wheel", "Change a value; with Shift, finely"},
        {"Double-click", "Back to the default (a list: on its name)"},
        {"Right-click", "Learn a MIDI controller; twice, forget it"}};
    for (const auto& [action, effect] : std::span(hints).first(instance.buses().notes ? 3 : 2)) {
      canvas.text({box.x, box.y, 120, 22}, action, {12, accent, 0});
      canvas.text({box.x + 120, box.y, box.width - 120, 22}, effect, {12, plain, 0});
      box.y += 22;
    }
    box.y += 12;
    canvas.paragraph(box, instance.entry.descriptor.help, {12, bright, 0});
  }

  void about(Box box) {
    const auto& about = instance.entry.descriptor;
    box.y = box.middle().y - 58;
    box.y = canvas.paragraph(box, about.name, {22, bright, 0.5, true}) + 4;
    box.y = canvas.paragraph(box, about.description, {13, plain}) + 14;
    box.y = canvas.paragraph(box, "Version " + about.version + (about.vendor.empty() ? "" : " by " + about.vendor),
                             {12, faint});
    canvas.paragraph(box, about.url, {12, accent});
  }
};

}  // namespace

void paint(Canvas& canvas, const Instance& instance, const Panel& panel, const Pointer& hand) {
  Painter{canvas, instance, panel, hand}.all();
}

}  // namespace trimpot::kit
