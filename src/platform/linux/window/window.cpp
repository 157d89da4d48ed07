#include "platform/window.h"

#include <xcb/xcb.h>

#include <array>
#include <cstdlib>

#include "base/fail.h"
#include "platform/display.h"

namespace trimpot {
namespace {

template <class Reply>
auto owned(Reply* reply) {
  return std::unique_ptr<Reply, void (*)(void*)>(reply, std::free);
}

// The bar is drawn in the one font that every X server has, whose letters are 6 by 13 pixels.
constexpr std::string_view fontName = "fixed";
constexpr int letterWidth = 6, barHeight = 24, baseline = 16, padding = 10;
constexpr std::uint32_t barColour = 0x1b1d21, buttonColour = 0x33373e, textColour = 0xe6e6e6;

}  // namespace

struct Window::Inside {
  std::unique_ptr<xcb_connection_t, void (*)(xcb_connection_t*)> connection{nullptr, xcb_disconnect};
  xcb_window_t frame = 0, socket = 0;
  xcb_gcontext_t pen = 0;
  xcb_atom_t deleteWindow = 0;
  std::vector<Button> buttons;
  RunLoop::Registration watch;

  xcb_connection_t* x() const { return connection.get(); }
  int top() const { return buttons.empty() ? 0 : barHeight; }
  static int widthOf(const Button& button) { return static_cast<int>(button.label.size()) * letterWidth + 2 * padding; }

  xcb_atom_t atom(std::string_view name) const {
    const auto reply = owned(xcb_intern_atom_reply(x(), xcb_intern_atom(x(), 0, name.size(), name.data()), nullptr));
    return reply ? reply->atom : xcb_atom_t{XCB_ATOM_NONE};
  }

  template <class Values>
  void setProperty(xcb_atom_t property, xcb_atom_t type, const Values& values) const {
    xcb_change_property(x(), XCB_PROP_MODE_REPLACE, frame, property, type, 8 * sizeof values[0], values.size(),
                        values.data());
  }

  // Waits until the server has done it all: plugins talk to it over connections of their own.
  void sync() const { owned(xcb_get_input_focus_reply(x(), xcb_get_input_focus(x()), nullptr)); }

  void placeSocket(Size size) const {
    xcb_configure_window(x(), socket, XCB_CONFIG_WINDOW_Y | XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                         std::array{top(), size.width, size.height}.data());
  }

  void drawBar() const {
    xcb_clear_area(x(), 0, frame, 0, 0, 0, barHeight);
    std::int16_t left = 0;
    for (const Button& button : buttons) {
      const xcb_rectangle_t face{static_cast<std::int16_t>(left + 2), 2,
                                 static_cast<std::uint16_t>(widthOf(button) - 2), barHeight - 4};
      xcb_change_gc(x(), pen, XCB_GC_FOREGROUND, &buttonColour);
      xcb_poly_fill_rectangle(x(), frame, pen, 1, &face);
      xcb_change_gc(x(), pen, XCB_GC_FOREGROUND, &textColour);
      xcb_image_text_8(x(), button.label.size(), frame, pen, left + padding + 1, baseline, button.label.data());
      left += widthOf(button);
    }
  }

  void click(const xcb_button_press_event_t& event) const {
    if (event.detail != XCB_BUTTON_INDEX_1 || event.event_y >= top()) return;
    int right = 0;
    for (const Button& button : buttons) {
      right += widthOf(button);
      if (event.event_x >= right) continue;
      const auto press = button.press;  // It may replace the buttons.
      return press();
    }
  }

  // XEmbed leaves it to the embedder to show the child. VSTGUI waits for these messages before it takes keys.
  void embed(xcb_window_t child) const {
    constexpr std::uint32_t embeddedNotify = 0, windowActivate = 1, focusIn = 4;
    xcb_client_message_event_t message{XCB_CLIENT_MESSAGE, 32, 0, child, atom("_XEMBED")};
    for (const auto what : {embeddedNotify, windowActivate, focusIn}) {
      message.data.data32[1] = what;
      message.data.data32[3] = what == embeddedNotify ? socket : 0;
      xcb_send_event(x(), 0, child, XCB_EVENT_MASK_NO_EVENT, reinterpret_cast<const char*>(&message));
    }
    xcb_map_window(x(), child);
    sync();  // Or VSTGUI's timer takes the exposure off its socket, and never draws its background.
  }

  void handle(const xcb_generic_event_t& event, News& news) const {
    switch (event.response_type & 0x7f) {
      case XCB_EXPOSE:
        return drawBar();
      case XCB_BUTTON_PRESS:
        return click(reinterpret_cast<const xcb_button_press_event_t&>(event));
      case XCB_CREATE_NOTIFY: {
        const auto& made = reinterpret_cast<const xcb_create_notify_event_t&>(event);
        news.embeddedSize = Size{made.width, made.height};
        return embed(made.window);
      }
      case XCB_REPARENT_NOTIFY:
        if (const auto& moved = reinterpret_cast<const xcb_reparent_notify_event_t&>(event); moved.parent == socket)
          embed(moved.window);
        return;
      case XCB_CONFIGURE_NOTIFY:
        if (const auto& now = reinterpret_cast<const xcb_configure_notify_event_t&>(event); now.window == frame) {
          news.size = Size{now.width, std::max(now.height - top(), 1)};
        } else if (now.event == socket) {
          news.embeddedSize = Size{now.width, now.height};
        }
        return;
      case XCB_DESTROY_NOTIFY:
        news.close |= reinterpret_cast<const xcb_destroy_notify_event_t&>(event).window == frame;
        return;
      case XCB_CLIENT_MESSAGE:
        news.close |= reinterpret_cast<const xcb_client_message_event_t&>(event).data.data32[0] == deleteWindow;
        return;
      default:
        return;
    }
  }
};

std::shared_ptr<void> prepareScreen() {
  // An X server forgets its atoms when its last client leaves.
  std::shared_ptr<xcb_connection_t> connection(xcb_connect(nullptr, nullptr), xcb_disconnect);
  xcb_connection_t* x = connection.get();
  for (const std::string_view name : {"WM_PROTOCOLS", "WM_TAKE_FOCUS", "WM_DELETE_WINDOW", "WM_CHANGE_STATE",
                                      "WM_STATE", "_NET_WM_PING", "_NET_WM_STATE", "_NET_WM_STATE_HIDDEN",
                                      "_NET_WM_WINDOW_TYPE", "_NET_WM_WINDOW_TYPE_NORMAL", "_NET_WM_WINDOW_TYPE_COMBO"})
    owned(xcb_intern_atom_reply(x, xcb_intern_atom(x, 0, name.size(), name.data()), nullptr));
  return connection;
}

Window::Window(const std::string& title, RunLoop& loop) : inside_(std::make_unique<Inside>()) {
  Inside& self = *inside_;
  int screenNumber = 0;
  self.connection.reset(xcb_connect(nullptr, &screenNumber));
  xcb_connection_t* x = self.x();
  if (xcb_connection_has_error(x)) {
    const char* display = std::getenv("DISPLAY");
    fail("there is no screen for the editor of {}: {}. It needs a desktop or `ssh -X`", title,
         display && *display && display != noDisplay ? fmt::format("the X server {} does not answer", display)
                                                     : "DISPLAY is not set");
  }
  auto screens = xcb_setup_roots_iterator(xcb_get_setup(x));
  for (; screenNumber > 0; --screenNumber) xcb_screen_next(&screens);

  const auto create = [&](xcb_window_t parent, std::uint32_t events) {
    const xcb_window_t window = xcb_generate_id(x);
    xcb_create_window(x, XCB_COPY_FROM_PARENT, window, parent, 0, 0, 320, 200, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                      XCB_COPY_FROM_PARENT, XCB_CW_BACK_PIXEL | XCB_CW_EVENT_MASK,
                      std::array{barColour, events}.data());
    return window;
  };
  self.frame = create(screens.data->root,
                      XCB_EVENT_MASK_EXPOSURE | XCB_EVENT_MASK_STRUCTURE_NOTIFY | XCB_EVENT_MASK_BUTTON_PRESS);
  self.socket = create(self.frame, XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY);

  const xcb_font_t font = xcb_generate_id(x);
  xcb_open_font(x, font, fontName.size(), fontName.data());
  self.pen = xcb_generate_id(x);
  xcb_create_gc(x, self.pen, self.frame, XCB_GC_BACKGROUND | XCB_GC_FONT, std::array{buttonColour, font}.data());

  using namespace std::string_view_literals;
  self.deleteWindow = self.atom("WM_DELETE_WINDOW");
  self.setProperty(self.atom("WM_PROTOCOLS"), XCB_ATOM_ATOM, std::array{self.deleteWindow});
  self.setProperty(XCB_ATOM_WM_CLASS, XCB_ATOM_STRING, "trimpot\0trimpot\0"sv);
  self.setProperty(XCB_ATOM_WM_NAME, XCB_ATOM_STRING, title);
  self.setProperty(self.atom("_NET_WM_NAME"), self.atom("UTF8_STRING"), title);
  self.watch = loop.watch(xcb_get_file_descriptor(x), {.read = true}, [](RunLoop::Readiness) {});
}

Window::~Window() = default;

std::uint32_t Window::socket() const { return inside_->socket; }

void Window::setButtons(std::vector<Button> buttons) {
  inside_->buttons = std::move(buttons);
  inside_->drawBar();
}

void Window::setSize(Size size, bool isResizable) {
  const Inside& self = *inside_;
  if (size.width <= 0 || size.height <= 0) return;
  const int width = size.width, height = size.height + self.top();
  // ICCCM's WM_SIZE_HINTS: flags, four unused fields, the least size, the greatest.
  constexpr int hasLimits = 16 | 32;
  self.setProperty(XCB_ATOM_WM_NORMAL_HINTS, XCB_ATOM_WM_SIZE_HINTS,
                   std::array<int, 18>{isResizable ? 0 : hasLimits, 0, 0, 0, 0, width, height, width, height});
  xcb_configure_window(self.x(), self.frame, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                       std::array{width, height}.data());
  self.placeSocket(size);
  self.sync();
}

void Window::show() {
  xcb_map_window(inside_->x(), inside_->socket);
  xcb_map_window(inside_->x(), inside_->frame);
  inside_->sync();
}

Window::News Window::takeNews() {
  const Inside& self = *inside_;
  News news;
  while (const auto event = owned(xcb_poll_for_event(self.x()))) self.handle(*event, news);
  if (news.size) self.placeSocket(*news.size);
  news.close |= xcb_flush(self.x()) <= 0;
  return news;
}

}  // namespace trimpot
