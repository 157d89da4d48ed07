#include "project/delivery.h"

#include "base/fail.h"
#include "io/automation/automation_file.h"
#include "io/automation/timecode.h"

namespace trimpot {
namespace {

std::optional<Time> rangeTime(const char* key, const std::string& text, const std::string& frameRate) {
  if (text.empty()) return {};
  const bool lacksRate = !frameRate.empty() && isTimecode(text) && text.find('@') == std::string::npos;
  return withPlace([&] { return option(key); }, [&] { return parseTime(lacksRate ? text + '@' + frameRate : text); });
}

}  // namespace

std::optional<Time> Delivery::start() const { return rangeTime("from", from, frameRate); }
std::optional<Time> Delivery::end() const { return rangeTime("to", to, frameRate); }

Phrase Delivery::names() const {
  Phrase all;
  const auto addIf = [&](bool isGiven, const Phrase& name) {
    if (isGiven) all = all.empty() ? name : say("{}, {}", all, name);
  };
  addIf(loudness.has_value(), option("loudness"));
  addIf(truePeak.has_value(), option("true_peak"));
  addIf(!from.empty(), option("from"));
  addIf(!to.empty(), option("to"));
  addIf(!frameRate.empty(), option("frame_rate"));
  addIf(rate.has_value(), option("output_rate"));
  addIf(wraps, wrapOption());
  return all;
}

void Delivery::refuse(const char* reason) const {
  if (!empty()) fail("{}. Leave out {}", reason, names());
}

Phrase wrapOption() {
  Phrase named = phrase({"--tail wrap", R"("tail": "wrap")", R"(tail="wrap")", "wrapTail"});
  named.field = "tail";
  return named;
}

}  // namespace trimpot
