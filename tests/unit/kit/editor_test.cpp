// The editor in a real X server, under a mouse that xdotool moves.
#include <sys/wait.h>
#include <xcb/xcb.h>

#include <chrono>
#include <csignal>
#include <deque>
#include <thread>

#include "kit/editor/panel.h"
#include "unit/kit/vst3_host.h"

// fontconfig keeps its configuration until the process ends, in a form that the leak checker cannot follow.
extern "C" [[gnu::visibility("default")]] const char* __lsan_default_suppressions() { return "leak:libfontconfig"; }

namespace trimpot::kit::tests {
namespace {

struct Desk : Through {
  Number knob{{.id = 1, .name = "Knob", .initial = 0.25, .controller = 7}};
  Switch toggle{{.id = 2, .name = "Toggle"}};
  Choice list{{.id = 3, .name = "List", .choices = {"A", "B", "C"}}};
  Switch marker{{.id = 4, .name = "Marker"}};
};

Panel panelOf(const std::vector<Parameter*>& parameters) {
  Registry registry;
  for (const auto* parameter : parameters) registry.add(Slot::of(*parameter));
  return Panel(registry);
}

class Editors : public InBothFormats {
 protected:
  static constexpr double scale = 1.5;

  static void SetUpTestSuite() {
    std::array<int, 2> ends{};
    ASSERT_EQ(pipe(ends.data()), 0);
    server = start({"Xvfb", "-displayfd", std::to_string(ends[1]), "-screen", "0", "1000x600x24", "-nolisten", "tcp",
                    "-terminate"});
    close(ends[1]);
    std::string display = ":";
    for (char digit = 0; read(ends[0], &digit, 1) == 1 && digit != '\n';) display += digit;
    close(ends[0]);
    ASSERT_NE(display, ":");
    setenv("DISPLAY", display.c_str(), 1);
    x = xcb_connect(nullptr, nullptr);
  }
  static void TearDownTestSuite() {
    xcb_disconnect(x);
    if (server > 0 && kill(server, SIGTERM) == 0) waitpid(server, nullptr, 0);
  }

  void SetUp() override {
    plugin = &load<Desk>();
    panel = panelOf({&plugin->knob, &plugin->toggle, &plugin->list, &plugin->marker});
    ASSERT_TRUE(host->openEditor(root(), scale));
    host->idle();
  }

  static xcb_window_t root() { return xcb_setup_roots_iterator(xcb_get_setup(x)).data->root; }
  Point centre(int id, double dx = 0, double dy = 0) const {
    const auto point = panel->controls()[id - 1].centre();
    return {point.x + dx, point.y + dy};
  }
  static std::string to(Point point) {
    return " mousemove " + std::to_string(std::lround(point.x * scale)) + " " +
           std::to_string(std::lround(point.y * scale)) + " ";
  }
  static std::string click(Point point) { return to(point) + "click --delay 1 1 "; }

  void waitUntil(const std::function<bool()>& condition) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
    for (host->idle(); !condition(); host->idle()) {
      ASSERT_LT(std::chrono::steady_clock::now(), deadline);
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }

  static void xdotool(const std::string& script) {
    std::istringstream words("xdotool " + script);
    EXPECT_TRUE(run({std::istream_iterator<std::string>(words), {}}));
  }

  /// The edits that a script makes. A last click on the marker shows when all of it has arrived.
  Log perform(const std::string& script) {
    const double before = host->value(4);
    xdotool(script + click(centre(4)));
    waitUntil([&] { return host->value(4) != before; });
    host->process(1);
    auto said = host->said();
    said.resize(std::max<std::size_t>(said.size(), 3) - 3);
    return said;
  }

  static std::string pixels(Box box) {
    const auto request = xcb_get_image(x, XCB_IMAGE_FORMAT_Z_PIXMAP, root(), box.x * scale, box.y * scale,
                                       box.width * scale, box.height * scale, ~0U);
    const std::unique_ptr<xcb_get_image_reply_t, void (*)(void*)> image(xcb_get_image_reply(x, request, nullptr),
                                                                        std::free);
    const auto* bytes = xcb_get_image_data(image.get());
    return {bytes, bytes + xcb_get_image_data_length(image.get())};
  }

  static inline int server = 0;
  static inline xcb_connection_t* x = nullptr;
  Desk* plugin = nullptr;
  std::optional<Panel> panel;
};
IN_BOTH_FORMATS(Editors);

TEST_P(Editors, ADragIsOneGestureInEachKnobMode) {
  // From the top of the knob to its right is a third of its travel, and 20 points down is a tenth.
  const auto drag = to(centre(1, 0, -20)) + "mousedown 1" + to(centre(1, 20, -20)) + to(centre(1, 20, 0)) + "mouseup 1";
  for (const auto& [mode, expected] : {std::pair{vst::kCircularMode, 5 / 6.0},
                                       {vst::kRelativCircularMode, 0.25 + 1 / 3.0},
                                       {vst::kLinearMode, 0.15}}) {
    plugin->knob.assign(0.25);
    auto* vst3 = dynamic_cast<Vst3Host*>(host.get());
    if (vst3) vst3->as<vst::IEditController2>()->setKnobMode(mode);
    const auto said = perform((vst3 ? "" : click(panel->modeButton().middle())) + drag);
    ASSERT_GE(said.size(), 3U) << mode;
    EXPECT_EQ(said.front() + ", " + said.back(), "begin 1, end 1");
    for (const auto& step : std::span(said).subspan(1, said.size() - 2))
      EXPECT_TRUE(step.starts_with("value 1 ")) << step;
    EXPECT_NEAR(host->value(1), expected, 0.01) << mode;
  }
}

TEST_P(Editors, ADoubleClickGivesTheDefault) {
  plugin->knob.assign(0.9);
  // The two clicks are timed by the server, so a machine that stalls between them needs another try.
  for (int tries = 0; tries < 5 && host->value(1) != 0.25; ++tries)
    perform(to(centre(1)) + "click --repeat 2 --delay 1 1");
  EXPECT_EQ(host->value(1), 0.25);
}

TEST_P(Editors, SwitchesListsAndTheWheel) {
  EXPECT_EQ(perform(click(centre(2))), (Log{"begin 2", "value 2 1", "end 2"}));
  const auto third = panel->menuFor(panel->controls()[2], 3).item(2).middle();
  EXPECT_EQ(perform(click(centre(3)) + click(third)), (Log{"begin 3", "value 3 1", "end 3"}));
  EXPECT_EQ(perform(to(centre(1)) + "click --delay 1 4"), (Log{"begin 1", "value 1 0.27", "end 1"}));
  EXPECT_EQ(perform(to(centre(1)) + "click --repeat 2 --delay 1 3"),
            isClap() ? Log{"dirty"} : (Log{"dirty", "restart midi"}));
}

TEST_P(Editors, ClosingInMidDragEndsTheGesture) {
  xdotool(to(centre(1)) + "mousedown 1" + to(centre(1, 0, -50)));
  waitUntil([&] { return host->value(1) > 0.4; });
  host->closeEditor();
  xdotool("mouseup 1");
  host->process(1);
  EXPECT_EQ(host->said().back(), "end 1");
  EXPECT_FALSE(host->openEditor(12345, 1));
}

TEST_P(Editors, ShowAutomationHelpAndAbout) {
  perform("");
  const auto shows = [&](Box box, const std::function<void()>& cause) {
    const auto before = pixels(box);
    cause();
    waitUntil([&] { return pixels(box) != before; });
  };
  const auto knob = panel->controls()[0].box;
  waitUntil([&] { return pixels(knob).find_first_not_of('\0') != std::string::npos; });
  shows(knob, [&] {
    host->jump(0, 1, 1);
    host->process(1);
  });
  auto* vst3 = dynamic_cast<Vst3Host*>(host.get());
  shows(knob, [&] {
    vst3 ? void(vst3->as<vst::IEditController2>()->openHelp(false)) : xdotool(click(panel->helpButton().middle()));
  });
  shows(knob, [&] {
    vst3 ? void(vst3->as<vst::IEditController2>()->openAboutBox(false)) : xdotool(click(panel->aboutButton().middle()));
  });
}

TEST_P(Editors, OfThePluginsOwnDrawAndGetTheMouse) {
  struct Drawn : Through {
    Number knob{{.id = 1, .name = "Knob"}};
    std::array<Colour, 4> picture{Colour{0x010203}, Colour{0x010203}, Colour{0x040506}, Colour{0x040506}};
    bool isStale = false;

    struct Own : CustomEditor {
      explicit Own(Drawn& plugin) : CustomEditor(200, 100), plugin(plugin) {}
      void draw(Canvas& canvas) override {
        canvas.fill(bounds(), Colour{plugin.knob.get() > 0 ? 0x112233U : 0x445566U});
        canvas.image({100, 0, 100, 100}, plugin.picture, 2);
      }
      void onMouse(const Mouse& mouse) override {
        if (mouse.action == Mouse::Action::press) drag.emplace(plugin.host().edit(plugin.knob)).set(mouse.at.x / 200);
        if (mouse.action == Mouse::Action::release) drag.reset();
      }
      bool hasChanged() override { return std::exchange(plugin.isStale, false); }
      Drawn& plugin;
      std::optional<Gesture> drag;
    };
    std::unique_ptr<CustomEditor> makeEditor() override { return std::make_unique<Own>(*this); }
  };
  const auto shows = [&](double x, double y, const char* blueGreenRed) {
    waitUntil([&] { return pixels({x, y, 1, 1}).starts_with(blueGreenRed); });
  };
  auto& own = load<Drawn>();
  ASSERT_TRUE(host->openEditor(root(), scale));
  shows(10, 10, "\x66\x55\x44");
  shows(198, 98, "\x06\x05\x04");
  own.picture.fill(Colour{0x070809});
  own.isStale = true;
  shows(198, 98, "\x09\x08\x07");

  xdotool(to({50, 50}) + "mousedown 1");
  shows(10, 10, "\x33\x22\x11");
  host->closeEditor();
  xdotool("mouseup 1");
  host->process(1);
  EXPECT_EQ(host->said(), (Log{"begin 1", "value 1 0.25", "end 1"}));
}

TEST(Panels, KeepAnyNumberOfControlsApartAndWithinReach) {
  struct Crowd : Through {
    std::deque<Number> numbers;
    Crowd() {
      for (std::uint32_t id = 0; id < 300; ++id)
        numbers.emplace_back(Info{.id = id, .name = "N", .group = std::to_string(std::lround(std::sqrt(id)))});
    }
  };
  const Vst3Host host(entryFor<Crowd>());
  for (const int count : {0, 1, 7, 40, 300}) {
    std::vector<Parameter*> some(count);
    for (int i = 0; i < count; ++i) some[i] = &latest<Crowd>->numbers[i];
    auto panel = panelOf(some);
    EXPECT_LE(panel.height(), 720);
    for (const auto& control : panel.controls()) {
      panel.scrollBy(control.centre().y - panel.body().middle().y);
      EXPECT_EQ(panel.controlAt({control.box.x + 1, control.box.y + 1}), &control) << count;
      EXPECT_EQ(panel.controlAt({control.box.right() - 1, control.box.bottom() - 1}), &control) << count;
    }
  }
}

}  // namespace
}  // namespace trimpot::kit::tests
