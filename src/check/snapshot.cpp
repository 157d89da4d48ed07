#include "check/snapshot.h"

#include <charconv>
#include <nlohmann/json.hpp>
#include <set>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/input_file.h"
#include "io/json_token.h"
#include "plugin/format.h"

namespace trimpot::check {
namespace {

using SortedJson = nlohmann::json;

constexpr const char* remedy = "Make it anew with `trimpot info PLUGIN --json`";

/// Looks over the text without building anything, so that what is past a limit is refused quickly.
class Inspector final : public SortedJson::json_sax_t {
 public:
  Inspector(const std::string& path, std::string_view text) : path_(path), text_(text) {}

  bool null() override { return count(); }
  bool boolean(bool) override { return count(); }
  bool number_integer(number_integer_t) override { return count(); }
  bool number_unsigned(number_unsigned_t) override { return count(); }
  bool number_float(number_float_t, const string_t&) override { return count(); }
  bool string(string_t&) override { return count(); }
  bool binary(binary_t&) override { return count(); }
  bool start_object(std::size_t) override { return open(); }
  bool start_array(std::size_t) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& key) override {
    if (!keys_.back().insert(key).second)
      fail("{}: the key {} stands twice in one object. {}", path_, quote(key), remedy);
    return true;
  }

  bool parse_error(std::size_t position, const std::string& token, const SortedJson::exception&) override {
    const auto line = 1 + std::ranges::count(text_.substr(0, position - 1), '\n');
    if (position > text_.size()) fail("{}:{}: the snapshot is cut short. {}", path_, line, remedy);
    fail("{}:{}: is not JSON, at {}. {}", path_, line, quoteJsonToken(token), remedy);
  }

 private:
  bool count() {
    if (++values_ > limits::snapshotValues)
      fail("{}: has more than {} values, the limit for a snapshot", path_, limits::snapshotValues);
    return true;
  }
  bool open() {
    keys_.emplace_back();
    if (std::ssize(keys_) > limits::snapshotDepth)
      fail("{}: is nested more than {} deep, the limit for a snapshot", path_, limits::snapshotDepth);
    return count();
  }
  bool close() {
    keys_.pop_back();
    return true;
  }

  const std::string& path_;
  std::string_view text_;
  std::size_t values_ = 0;
  std::vector<std::set<std::string>> keys_;
};

/// An object, and its place for messages. A key that is null is one that is missing.
class Fields {
 public:
  Fields(const SortedJson& json, std::string place) : json_(json), place_(std::move(place)) {
    if (!json.is_object()) fail("{}: is not an object. {}", place_, remedy);
  }

  const SortedJson* find(const char* key) const {
    const auto found = json_.find(key);
    return found == json_.end() || found->is_null() ? nullptr : &*found;
  }
  void require(std::initializer_list<const char*> keys) const {
    for (const char* key : keys) {
      if (!find(key)) fail("{}: has no \"{}\". {}", place_, key, remedy);
    }
  }
  [[noreturn]] void refuse(const char* key, const char* kind) const {
    fail("{}: \"{}\" is not {}. {}", place_, key, kind, remedy);
  }

  std::string text(const char* key) const {
    const SortedJson* value = find(key);
    if (value && !value->is_string()) refuse(key, "a text");
    return value ? value->get<std::string>() : "";
  }
  double number(const char* key) const {
    const SortedJson* value = find(key);
    if (value && !value->is_number()) refuse(key, "a number");
    return value ? value->get<double>() : NAN;
  }
  std::uint32_t whole(const char* key, std::uint32_t most) const {
    const double value = number(key);
    if (!(value >= 0 && value <= most && value == std::floor(value))) refuse(key, "a whole number in its range");
    return static_cast<std::uint32_t>(value);
  }
  std::vector<std::string> texts(const char* key) const {
    const SortedJson* value = find(key);
    if (value && !(value->is_array() && std::all_of(value->begin(), value->end(), std::mem_fn(&SortedJson::is_string))))
      refuse(key, "a list of texts");
    return value ? value->get<std::vector<std::string>>() : std::vector<std::string>();
  }
  std::string bytes(const char* key) const {
    const auto hex = text(key);
    std::string bytes;
    for (std::size_t i = 0; i < hex.size(); i += 2) {
      unsigned char byte = 0;
      const char* first = hex.data() + i;
      if (i + 1 == hex.size() || std::from_chars(first, first + 2, byte, 16).ptr != first + 2)
        refuse(key, "pairs of hexadecimal digits");
      bytes += static_cast<char>(byte);
    }
    return bytes;
  }

 private:
  const SortedJson& json_;
  std::string place_;
};

// Words that a later version may add are passed over.
ParameterFlags flagsOf(const std::vector<std::string>& words) {
  const auto has = [&](const std::string& word) { return std::ranges::count(words, word) > 0; };
  const auto addressing = [&](const std::string& start) {
    return Addressing{has(start + "note"), has(start + "key"), has(start + "channel"), has(start + "port")};
  };
  return {.automatable = has("automatable"),
          .readOnly = has("read-only"),
          .hidden = has("hidden"),
          .bypass = has("bypass"),
          .program = has("program-change"),
          .modulatable = has("modulatable"),
          .automation = addressing("automatable-per-"),
          .modulation = addressing("modulatable-per-")};
}

Description::Entry entryOf(const Fields& fields) {
  fields.require({"id", "name", "steps", "flags"});
  Description::Entry entry{.parameter = {.id = ParamId{fields.whole("id", UINT32_MAX)},
                                         .name = fields.text("name"),
                                         .group = fields.text("group"),
                                         .steps = static_cast<int>(fields.whole("steps", INT32_MAX)),
                                         .initial = {fields.number("default_normalized")},
                                         .flags = flagsOf(fields.texts("flags"))},
                           .value = {fields.number("normalized")},
                           .shown = fields.text("text"),
                           .minShown = fields.text("min_text"),
                           .maxShown = fields.text("max_text"),
                           .defaultShown = fields.text("default_text"),
                           .choices = fields.texts("choices"),
                           .quartersShown = fields.texts("quarter_texts"),
                           .minPlain = fields.number("min_plain"),
                           .maxPlain = fields.number("max_plain")};
  if (!entry.quartersShown.empty() && entry.quartersShown.size() != 3) fields.refuse("quarter_texts", "three texts");
  return entry;
}

}  // namespace

Description readSnapshot(const std::string& path) {
  const auto text = decodeText(readWholeFile(path, limits::snapshotBytes, "a snapshot"), path);
  if (trim(text).empty()) fail("{}: the file is empty. {}", path, remedy);
  Inspector inspector(path, text);
  SortedJson::sax_parse(text, &inspector, SortedJson::input_format_t::json, true, true);
  const SortedJson json = SortedJson::parse(text, nullptr, true, true);

  const Fields top(json, path);
  top.require({"name", "format", "parameters"});
  const auto format = top.text("format");
  if (!findFormat(format)) top.refuse("format", everyFormat(&PluginFormat::Traits::name).c_str());
  if (!top.find("parameters")->is_array()) top.refuse("parameters", "a list");
  Description description{
      .plugin = {.format = format, .id = top.text("id"), .name = top.text("name"), .version = top.text("version")}};
  for (const SortedJson& parameter : *top.find("parameters")) {
    const auto place = fmt::format("{}: parameters[{}]", path, description.parameters.size());
    description.parameters.push_back(entryOf({parameter, place}));
  }
  if (const SortedJson* state = top.find("state")) {
    const Fields fields(*state, path + ": state");
    fields.require({"main"});
    description.state = {fields.bytes("main"), fields.bytes("controller")};
  }
  return description;
}

}  // namespace trimpot::check
