// The editor's window, drawn with GDI+, which is part of Windows.
#include "kit/editor/window.h"

#include <windows.h>
// clang-format off
#include <objidl.h>
#include <gdiplus.h>
// clang-format on
#include <utf8.h>
#include <windowsx.h>

#include <deque>

namespace trimpot::kit {
namespace {

namespace gdi = Gdiplus;

class GdiCanvas final : public Canvas {
 public:
  GdiCanvas(gdi::Image& picture, double scale) : graphics_(&picture), format_(gdi::StringFormat::GenericTypographic()) {
    graphics_.SetSmoothingMode(gdi::SmoothingModeAntiAlias);
    graphics_.SetPixelOffsetMode(gdi::PixelOffsetModeHalf);
    graphics_.SetTextRenderingHint(gdi::TextRenderingHintAntiAlias);
    graphics_.ScaleTransform(real(scale), real(scale));
    format_.SetFormatFlags(format_.GetFormatFlags() | gdi::StringFormatFlagsMeasureTrailingSpaces);
  }

  void arc(Point centre, double radius, double from, double to, Colour colour, double width) override {
    gdi::GraphicsPath path;
    path.AddArc(real(centre.x - radius), real(centre.y - radius), real(2 * radius), real(2 * radius),
                degrees(std::min(from, to) - quarterTurn), degrees(std::abs(to - from)));
    stroke(path, colour, width);
  }

  void line(std::span<const Point> points, Colour colour, double width) override {
    std::vector<gdi::PointF> corners;
    for (const auto point : points) corners.emplace_back(real(point.x), real(point.y));
    gdi::GraphicsPath path;
    path.AddLines(corners.data(), static_cast<int>(corners.size()));
    stroke(path, colour, width);
  }

  double measure(const std::string& text, Type type) override {
    const gdi::Font font(&family(), real(type.size), styleOf(type), gdi::UnitPixel);
    gdi::RectF bounds;
    graphics_.MeasureString(wide(text).c_str(), -1, &font, gdi::PointF(), &format_, &bounds);
    return bounds.Width;
  }

 private:
  static gdi::REAL real(double number) { return static_cast<gdi::REAL>(number); }
  static gdi::REAL degrees(double radians) { return real(radians / quarterTurn * 90); }
  static int styleOf(Type type) { return type.bold ? gdi::FontStyleBold : gdi::FontStyleRegular; }
  static gdi::Color colourOf(Colour colour, double opacity = 1) {
    return {static_cast<gdi::ARGB>(std::lround(opacity * 255)) << 24 | static_cast<std::uint32_t>(colour)};
  }
  static std::wstring wide(const std::string& text) {
    std::wstring letters;
    utf8::unchecked::utf8to16(text.begin(), text.end(), std::back_inserter(letters));
    return letters;
  }
  const gdi::FontFamily& family() const { return usual_.IsAvailable() ? usual_ : oldest_; }

  void fillRounded(Box box, Colour colour, double radius, double opacity) override {
    const gdi::SolidBrush brush(colourOf(colour, opacity));
    gdi::GraphicsPath path;
    if (radius <= 0) {
      path.AddRectangle(gdi::RectF(real(box.x), real(box.y), real(box.width), real(box.height)));
    } else {
      const auto size = real(2 * radius), right = real(box.right()) - size, bottom = real(box.bottom()) - size;
      path.AddArc(right, bottom, size, size, 0, 90);
      path.AddArc(real(box.x), bottom, size, size, 90, 90);
      path.AddArc(real(box.x), real(box.y), size, size, 180, 90);
      path.AddArc(right, real(box.y), size, size, 270, 90);
    }
    graphics_.FillPath(&brush, &path);
  }

  void stretch(Box box, const Colour* pixels, int columns, int rows) override {
    auto* bytes = reinterpret_cast<BYTE*>(const_cast<Colour*>(pixels));  // They are only read.
    gdi::Bitmap picture(columns, rows, columns * 4, PixelFormat32bppRGB, bytes);
    gdi::ImageAttributes edges;
    edges.SetWrapMode(gdi::WrapModeTileFlipXY);  // Or they would fade out.
    graphics_.DrawImage(&picture, gdi::RectF(real(box.x), real(box.y), real(box.width), real(box.height)), 0, 0,
                        real(columns), real(rows), gdi::UnitPixel, &edges);
  }

  void write(Point baseline, const std::string& text, Type type) override {
    const int style = styleOf(type);
    const gdi::Font font(&family(), real(type.size), style, gdi::UnitPixel);
    const double ascent = type.size * family().GetCellAscent(style) / std::max<int>(family().GetEmHeight(style), 1);
    const gdi::SolidBrush brush(colourOf(type.colour));
    graphics_.DrawString(wide(text).c_str(), -1, &font, gdi::PointF(real(baseline.x), real(baseline.y - ascent)),
                         &format_, &brush);
  }

  void stroke(const gdi::GraphicsPath& path, Colour colour, double width) {
    gdi::Pen pen(colourOf(colour), real(width));
    pen.SetLineCap(gdi::LineCapRound, gdi::LineCapRound, gdi::DashCapRound);
    graphics_.DrawPath(&pen, &path);
  }

  gdi::Graphics graphics_;
  gdi::StringFormat format_;
  gdi::FontFamily usual_{L"Segoe UI"}, oldest_{L"Tahoma"};
};

class ChildWindow final : public Window {
 public:
  ChildWindow(HWND parent, int width, int height) {
    const gdi::GdiplusStartupInput wanted;
    gdi::GdiplusStartup(&gdiplus_, &wanted, nullptr);
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT, className,
                       &module_);
    // A class belongs to its module, so two plugins of the kit do not share one.
    const WNDCLASSW kind{.lpfnWndProc = onMessage,
                         .hInstance = module_,
                         .hCursor = LoadCursor(nullptr, IDC_ARROW),
                         .lpszClassName = className};
    RegisterClassW(&kind);
    window_ = CreateWindowExW(0, className, L"", WS_CHILD, 0, 0, width, height, parent, nullptr, module_, nullptr);
    SetWindowLongPtrW(window_, GWLP_USERDATA, reinterpret_cast<LONG_PTR>(this));
  }
  ChildWindow(const ChildWindow&) = delete;
  ChildWindow& operator=(const ChildWindow&) = delete;
  ~ChildWindow() override {
    if (window_) DestroyWindow(window_);
    UnregisterClassW(className, module_);  // Refused while another editor is open.
    gdi::GdiplusShutdown(gdiplus_);
  }

  bool isOpen() const override { return window_ != nullptr; }
  void show(bool visible) override { ShowWindow(window_, visible ? SW_SHOWNA : SW_HIDE); }
  void resize(int width, int height) override { MoveWindow(window_, 0, 0, width, height, TRUE); }
  bool wasExposed() override { return std::exchange(exposed_, false); }

  std::optional<Mouse> poll() override {
    if (mice_.empty()) return {};
    const Mouse next = mice_.front();
    mice_.pop_front();
    return next;
  }

  void draw(double scale, const std::function<void(Canvas&)>& paint) override {
    RECT inside{};
    GetClientRect(window_, &inside);
    gdi::Bitmap picture(inside.right, inside.bottom, PixelFormat32bppRGB);
    {
      GdiCanvas canvas(picture, scale);
      paint(canvas);
    }
    gdi::Graphics(window_).DrawImage(&picture, 0, 0, static_cast<int>(inside.right), static_cast<int>(inside.bottom));
  }

 private:
  static constexpr const wchar_t* className = L"trimpot editor";

  static LRESULT CALLBACK onMessage(HWND window, UINT message, WPARAM detail, LPARAM place) {
    auto* self = reinterpret_cast<ChildWindow*>(GetWindowLongPtrW(window, GWLP_USERDATA));
    return self && self->handle(message, detail, {GET_X_LPARAM(place), GET_Y_LPARAM(place)})
               ? 0
               : DefWindowProcW(window, message, detail, place);
  }

  // False leaves the message to Windows.
  bool handle(UINT message, WPARAM detail, POINT at) {
    using enum Mouse::Action;
    const auto add = [&](Mouse::Action action) {
      mice_.push_back({action,
                       {static_cast<double>(at.x), static_cast<double>(at.y)},
                       (GET_KEYSTATE_WPARAM(detail) & MK_SHIFT) != 0,
                       static_cast<std::uint32_t>(GetMessageTime())});
      return true;
    };
    switch (message) {
      case WM_MOUSEMOVE: {
        TRACKMOUSEEVENT tracking{sizeof tracking, TME_LEAVE, window_};
        TrackMouseEvent(&tracking);
        last_ = at;
        return add(move);
      }
      case WM_MOUSELEAVE:
        at = last_;
        return add(leave);
      case WM_LBUTTONDOWN:
        SetCapture(window_);
        last_ = at;
        return add(press);
      case WM_LBUTTONUP:
        last_ = at;
        return GetCapture() == window_ && ReleaseCapture();
      case WM_CAPTURECHANGED:  // Also when another window takes the mouse in the middle of a drag.
        at = last_;
        return add(release);
      case WM_RBUTTONDOWN:
        return add(rightPress);
      case WM_MOUSEWHEEL:
        ScreenToClient(window_, &at);
        // A touchpad sends parts of a notch.
        for (wheel_ += GET_WHEEL_DELTA_WPARAM(detail); wheel_ >= WHEEL_DELTA; wheel_ -= WHEEL_DELTA) add(wheelUp);
        for (; wheel_ <= -WHEEL_DELTA; wheel_ += WHEEL_DELTA) add(wheelDown);
        return true;
      case WM_PAINT:
        exposed_ = true;
        return false;
      case WM_NCDESTROY:  // A host may destroy the parent first.
        window_ = nullptr;
        return false;
      default:
        return false;
    }
  }

  ULONG_PTR gdiplus_ = 0;
  HMODULE module_ = nullptr;
  HWND window_ = nullptr;
  std::deque<Mouse> mice_;
  POINT last_{};
  int wheel_ = 0;
  bool exposed_ = true;
};

}  // namespace

std::unique_ptr<Window> Window::open(std::uint32_t parent, int width, int height) {
  auto window =
      std::make_unique<ChildWindow>(static_cast<HWND>(LongToHandle(static_cast<LONG>(parent))), width, height);
  return window->isOpen() ? std::move(window) : nullptr;
}

}  // namespace trimpot::kit
