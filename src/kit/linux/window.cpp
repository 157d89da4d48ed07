// The editor's window, on an X11 connection of its own, drawn with cairo.
#include "kit/editor/window.h"

#include <cairo-xcb.h>

#include <cstdlib>
#include <utility>

namespace trimpot::kit {
namespace {

class CairoCanvas final : public Canvas {
 public:
  explicit CairoCanvas(cairo_t* cairo) : cairo_(cairo) { cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND); }

  void arc(Point centre, double radius, double from, double to, Colour colour, double width) override {
    cairo_new_path(cairo_);
    cairo_arc(cairo_, centre.x, centre.y, radius, std::min(from, to) - quarterTurn, std::max(from, to) - quarterTurn);
    stroke(colour, width);
  }

  void line(std::span<const Point> points, Colour colour, double width) override {
    cairo_new_path(cairo_);
    for (const auto point : points) cairo_line_to(cairo_, point.x, point.y);
    stroke(colour, width);
  }

  double measure(const std::string& text, Type type) override {
    cairo_select_font_face(cairo_, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           type.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo_, type.size);
    cairo_text_extents_t extents{};
    cairo_text_extents(cairo_, text.c_str(), &extents);
    return extents.x_advance;
  }

 private:
  void fillRounded(Box box, Colour colour, double radius, double opacity) override {
    const auto inner = box.inset(radius, radius);
    cairo_new_path(cairo_);
    cairo_arc(cairo_, inner.right(), inner.bottom(), radius, 0, quarterTurn);
    cairo_arc(cairo_, inner.x, inner.bottom(), radius, quarterTurn, 2 * quarterTurn);
    cairo_arc(cairo_, inner.x, inner.y, radius, 2 * quarterTurn, 3 * quarterTurn);
    cairo_arc(cairo_, inner.right(), inner.y, radius, 3 * quarterTurn, 4 * quarterTurn);
    use(colour, opacity);
    cairo_fill(cairo_);
  }

  void stretch(Box box, const Colour* pixels, int columns, int rows) override {
    auto* bytes = reinterpret_cast<unsigned char*>(const_cast<Colour*>(pixels));  // They are only read.
    const std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> picture(
        cairo_image_surface_create_for_data(bytes, CAIRO_FORMAT_RGB24, columns, rows, columns * 4),
        cairo_surface_destroy);
    cairo_save(cairo_);
    cairo_translate(cairo_, box.x, box.y);
    cairo_scale(cairo_, box.width / columns, box.height / rows);
    cairo_set_source_surface(cairo_, picture.get(), 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cairo_), CAIRO_EXTEND_PAD);
    cairo_new_path(cairo_);
    cairo_rectangle(cairo_, 0, 0, columns, rows);
    cairo_fill(cairo_);
    cairo_restore(cairo_);
    cairo_surface_finish(picture.get());
  }

  void write(Point baseline, const std::string& text, Type type) override {
    cairo_move_to(cairo_, baseline.x, baseline.y);
    use(type.colour);
    cairo_show_text(cairo_, text.c_str());
  }

  void use(Colour colour, double opacity = 1) {
    const auto part = [&](int shift) { return (static_cast<std::uint32_t>(colour) >> shift & 255) / 255.0; };
    cairo_set_source_rgba(cairo_, part(16), part(8), part(0), opacity);
  }

  void stroke(Colour colour, double width) {
    use(colour);
    cairo_set_line_width(cairo_, width);
    cairo_stroke(cairo_);
  }

  cairo_t* cairo_;
};

class ChildWindow final : public Window {
 public:
  /// Check `isOpen` afterwards.
  ChildWindow(xcb_window_t parent, int width, int height) {
    if (xcb_connection_has_error(x())) return;
    const Reply<xcb_get_window_attributes_reply_t> host(
        xcb_get_window_attributes_reply(x(), xcb_get_window_attributes(x(), parent), nullptr));
    auto* visual = host ? visualOf(host->visual) : nullptr;
    if (!visual) return;
    const std::uint32_t events = XCB_EVENT_MASK_EXPOSURE | XCB_EVENT_MASK_BUTTON_PRESS | XCB_EVENT_MASK_BUTTON_RELEASE |
                                 XCB_EVENT_MASK_POINTER_MOTION | XCB_EVENT_MASK_LEAVE_WINDOW;
    id_ = xcb_generate_id(x());
    xcb_create_window(x(), XCB_COPY_FROM_PARENT, id_, parent, 0, 0, width, height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                      XCB_COPY_FROM_PARENT, XCB_CW_EVENT_MASK, &events);
    offerEmbedding();
    surface_.reset(cairo_xcb_surface_create(x(), id_, visual, width, height));
    device_.reset(cairo_device_reference(cairo_surface_get_device(surface_.get())));
  }

  bool isOpen() const override { return surface_ && !xcb_connection_has_error(x()); }

  void show(bool visible) override {
    visible ? xcb_map_window(x(), id_) : xcb_unmap_window(x(), id_);
    xcb_flush(x());
  }

  void resize(int width, int height) override {
    const std::array size{width, height};
    xcb_configure_window(x(), id_, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT, size.data());
    cairo_xcb_surface_set_size(surface_.get(), width, height);
  }

  std::optional<Mouse> poll() override {
    while (const Reply<xcb_generic_event_t> event{xcb_poll_for_event(x())}) {
      const int type = event->response_type & 0x7f;
      exposed_ |= type == XCB_EXPOSE;
      // All four kinds of event begin alike.
      const auto& pointer = *reinterpret_cast<const xcb_button_press_event_t*>(event.get());
      if (const auto action = actionOf(type, pointer.detail)) {
        return Mouse{*action,
                     {pointer.event_x + 0.0, pointer.event_y + 0.0},
                     (pointer.state & XCB_MOD_MASK_SHIFT) != 0,
                     pointer.time};
      }
    }
    return {};
  }

  bool wasExposed() override { return std::exchange(exposed_, false); }

  void draw(double scale, const std::function<void(Canvas&)>& paint) override {
    const Owned<cairo_t, cairo_destroy> cairo(cairo_create(surface_.get()));
    cairo_push_group_with_content(cairo.get(), CAIRO_CONTENT_COLOR);
    cairo_scale(cairo.get(), scale, scale);
    CairoCanvas canvas(cairo.get());
    paint(canvas);
    cairo_pop_group_to_source(cairo.get());
    cairo_paint(cairo.get());
    cairo_surface_flush(surface_.get());
    xcb_flush(x());
  }

 private:
  template <auto end>
  struct Ender {
    void operator()(auto* object) const { end(object); }
  };
  template <class Object, auto end>
  using Owned = std::unique_ptr<Object, Ender<end>>;
  template <class Object>
  using Reply = Owned<Object, std::free>;

  // cairo remembers a connection by its address until told, and the next one may get the same.
  static void endDevice(cairo_device_t* device) {
    cairo_device_finish(device);
    cairo_device_destroy(device);
  }

  static std::optional<Mouse::Action> actionOf(int type, int button) {
    using enum Mouse::Action;
    if (type == XCB_MOTION_NOTIFY) return move;
    if (type == XCB_LEAVE_NOTIFY) return leave;
    if (type == XCB_BUTTON_RELEASE && button == XCB_BUTTON_INDEX_1) return release;
    if (type != XCB_BUTTON_PRESS) return {};
    if (button == XCB_BUTTON_INDEX_1) return press;
    if (button == XCB_BUTTON_INDEX_3) return rightPress;
    if (button == XCB_BUTTON_INDEX_4) return wheelUp;
    return button == XCB_BUTTON_INDEX_5 ? std::optional(wheelDown) : std::nullopt;
  }

  xcb_connection_t* x() const { return connection_.get(); }

  xcb_visualtype_t* visualOf(xcb_visualid_t id) const {
    for (auto screen = xcb_setup_roots_iterator(xcb_get_setup(x())); screen.rem; xcb_screen_next(&screen)) {
      for (auto depth = xcb_screen_allowed_depths_iterator(screen.data); depth.rem; xcb_depth_next(&depth)) {
        for (auto visual = xcb_depth_visuals_iterator(depth.data); visual.rem; xcb_visualtype_next(&visual)) {
          if (visual.data->visual_id == id) return visual.data;
        }
      }
    }
    return nullptr;
  }

  // Hosts that speak XEmbed show only a child that has this.
  void offerEmbedding() {
    constexpr std::string_view name = "_XEMBED_INFO";
    constexpr std::array<std::uint32_t, 2> versionAndMapped{0, 1};
    const Reply<xcb_intern_atom_reply_t> info(
        xcb_intern_atom_reply(x(), xcb_intern_atom(x(), 0, name.size(), name.begin()), nullptr));
    if (info)
      xcb_change_property(x(), XCB_PROP_MODE_REPLACE, id_, info->atom, info->atom, 32, 2, versionAndMapped.data());
  }

  Owned<xcb_connection_t, xcb_disconnect> connection_{xcb_connect(nullptr, nullptr)};  // The window ends with it.
  Owned<cairo_device_t, endDevice> device_;
  Owned<cairo_surface_t, cairo_surface_destroy> surface_;
  xcb_window_t id_ = 0;
  bool exposed_ = true;
};

}  // namespace

std::unique_ptr<Window> Window::open(std::uint32_t parent, int width, int height) {
  auto window = std::make_unique<ChildWindow>(parent, width, height);
  return window->isOpen() ? std::move(window) : nullptr;
}

}  // namespace trimpot::kit
