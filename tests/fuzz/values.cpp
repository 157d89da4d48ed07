// The input's first line is what the user types. Its other lines are what the plugin displays along its travel.
#include "plugin/values.h"

#include <cmath>

#include "fuzz/fuzz.h"

namespace trimpot {
namespace {

struct AnyDisplay final : Display {
  std::vector<std::string> texts;

  std::string toText(ParamId, Normalized value) override {
    require(value.value >= 0 && value.value <= 1);
    if (texts.empty()) return fmt::format("{:.1f} Hz", toPlain({}, value));
    return texts[std::lround(value.value * static_cast<double>(texts.size() - 1))];
  }
  std::optional<Normalized> fromText(ParamId, const std::string& text) override {
    return Normalized{std::strtod(text.c_str(), nullptr)};
  }
  double toPlain(ParamId, Normalized value) override { return 20 * std::pow(1000, value.value); }
  Normalized fromPlain(ParamId, double plain) override { return {std::log(plain / 20) / std::log(1000)}; }
};

}  // namespace

void tryInput(std::string_view bytes) {
  if (bytes.empty()) return;
  const int options = static_cast<unsigned char>(bytes.front());
  AnyDisplay display;
  for (std::size_t start = 1, end = 0; end != std::string_view::npos; start = end + 1) {
    end = bytes.find('\n', start);
    display.texts.emplace_back(bytes.substr(start, end - start));
  }
  const std::string typed = display.texts.front();
  display.texts.erase(display.texts.begin());
  const int steps = options & 1 ? std::max(static_cast<int>(display.texts.size()) - 1, 1) : 0;
  Values values(display, {.units = options & 2 ? "dB" : "", .steps = steps, .flags = {.periodic = (options & 4) != 0}});
  if (options & 8) return require(std::isfinite(values.readOffset(typed, {0.5})));
  const Normalized value = values.read(typed);
  require(value.value >= 0 && value.value <= 1);
}

}  // namespace trimpot
