#include "interchange/dawproject/context.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "io/input_file.h"

namespace trimpot::dawproject {

double Context::number(Node node, const char* attribute, double otherwise) {
  constexpr double largest = 1e12;
  auto text = textOf(node, attribute);
  if (text.empty()) return otherwise;
  if (text == "true" || text == "false") return text == "true" ? 1 : 0;
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size() && !std::isnan(value))
    return std::clamp(value, -largest, largest);
  current = node;
  fail("{} is {}, which is no number. Export the project again", attribute, quote(text));
}

int Context::whole(Node node, const char* attribute, int low, int high, int otherwise) {
  const double value = number(node, attribute, otherwise);
  if (value >= low && value <= high) return static_cast<int>(value);
  current = node;
  fail<Code::outOfRange>("{} goes from {} to {}; {} is outside that", attribute, low, high, value);
}

std::string Context::pathOf(Node reference) {
  const std::string path(textOf(reference, "path"));
  const std::string& file = song.project.file;
  return reference.attribute("external").as_bool() ? song.media.find(path) : file + '/' + path;
}

void Context::checkWords(Node node) {
  for (const auto attribute : node.attributes()) {
    const std::string_view name = attribute.name(), word = attribute.value();
    const auto check = [&](std::initializer_list<std::string_view> words) {
      if (word.empty() || std::ranges::count(words, word) > 0) return;
      current = node;
      fail("{} is {}, which the format does not have. Write {}", name, quote(word),
           quotedList(std::vector<std::string>(words.begin(), words.end())));
    };
    if (name == "unit")
      check({"linear", "normalized", "percent", "decibel", "hertz", "semitones", "seconds", "beats", "bpm"});
    if (name == "timeUnit" || name == "contentTimeUnit" || name == "fadeTimeUnit") check({"beats", "seconds"});
    if (name == "interpolation") check({"hold", "linear"});
    if (name == "type" && isNamed(node, "Send")) check({"pre", "post"});
    if (name == "solo" || name == "loaded" || name == "enable" || name == "external")
      check({"true", "false", "1", "0"});
  }
}

std::vector<std::pair<double, Node>> pointsOf(Context& context, Node points) {
  std::vector<std::pair<double, Node>> found;
  for (const Node point : points) {
    if (std::string_view(point.name()).ends_with("Point")) found.emplace_back(context.time(point, "time"), point);
  }
  context.song.countSteps(found.size());
  const auto timeOf = &std::pair<double, Node>::first;
  if (!std::ranges::is_sorted(found, {}, timeOf)) std::ranges::stable_sort(found, {}, timeOf);
  return found;
}

}  // namespace trimpot::dawproject
