#include "interchange/json_fields.h"

#include <cmath>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/automation/automation_file.h"
#include "io/input_file.h"

namespace trimpot::json {
namespace {

Phrase keyNamed(std::string_view key) {
  Phrase named = quote(key);
  named.field = key;
  return named;
}

}  // namespace

void failKind(const Json& value, const char* wanted) {
  fail("needs {}, not {}", wanted, value.is_string() ? quote(value.get<std::string>()) : quote(lineOf(value)));
}

std::string textOf(const Json& value) {
  if (!value.is_string() || value.get_ref<const std::string&>().empty()) failKind(value, "a text");
  return value;
}

double numberOf(const Json& value) {
  if (!value.is_number()) failKind(value, "a number");
  return value;
}

int wholeOf(const Json& value) {
  const double number = numberOf(value);
  if (number != std::floor(number) || std::abs(number) > INT32_MAX) failKind(value, "a whole number");
  return static_cast<int>(number);
}

bool flagOf(const Json& value) {
  if (!value.is_boolean()) failKind(value, "true or false");
  return value;
}

std::string wordsOf(const Json& value) {
  if (value.is_boolean()) return value ? "on" : "off";
  if (value.is_number()) return formatNumber(value.get<double>());
  if (!value.is_string()) failKind(value, "a number or a text");
  if (textOf(value).size() > limits::textBytes) fail("a value may be up to {} bytes long", limits::textBytes);
  return value;
}

Time timeOf(const Json& value) { return parseTime(wordsOf(value)); }

const Json& listOf(const Json& value, const char* wanted) {
  if (!value.is_array()) failKind(value, wanted);
  return value;  // NOLINT(bugprone-return-const-ref-from-parameter): part of a document that outlives it.
}

void Cursor::moveTo(const Json& value) {
  if (!lines) return;
  if (const auto found = lines->find(&value); found != lines->end()) line = found->second;
}

Fields::Fields(const Json& object, const char* kind, Cursor& cursor) : object_(object), kind_(kind), cursor_(cursor) {
  cursor.moveTo(object);
  if (!object.is_object()) failKind(object, "an object");
}

const Json* Fields::find(std::string_view key) {
  known_.push_back(key);
  const auto found = object_.find(key);
  if (found == object_.end() || found->is_null()) return nullptr;
  cursor_.moveTo(*found);
  return &*found;
}

bool Fields::with(std::string_view key, const Take& take) {
  const Json* value = find(key);
  if (!value) return false;
  withPlace([&] { return keyNamed(key); }, [&] { take(*value); });
  cursor_.moveTo(object_);
  return true;
}

void Fields::forEachKeyOf(std::string_view key, const std::function<void(const std::string&, const Json&)>& take) {
  with(key, [&](const Json& object) {
    if (!object.is_object()) failKind(object, "an object");
    for (const auto& item : object.items()) {
      cursor_.moveTo(item.value());
      withPlace([&] { return quote(item.key()); }, [&] { take(item.key(), item.value()); });
    }
  });
}

void Fields::forEachItemOf(std::string_view key, const Take& take) {
  with(key, [&](const Json& value) {
    if (!value.is_array()) return take(value);
    for (const Json& item : value) take(item);
  });
}

void Fields::forEachObjectOf(std::string_view key, const Take& take) {
  const Json* list = find(key);
  if (!list) return;
  withPlace([&] { return keyNamed(key); }, [&] { listOf(*list, "a list of objects"); });
  for (const Json& item : *list) take(item);
  cursor_.moveTo(object_);
}

void Fields::refuseOthers() {
  for (const auto& item : object_.items()) {
    if (std::ranges::count(known_, item.key()) > 0) continue;
    cursor_.moveTo(item.value());
    const std::vector<std::string> known(known_.begin(), known_.end());
    const auto near = closest(item.key(), known);
    fail<Code::unknownKey>(
        "{} is not a key of {}. {}", keyNamed(item.key()), kind_,
        near.empty() ? "It takes " + quotedList(known, known.size()) : "Did you mean " + quotedList(near) + "?");
  }
}

}  // namespace trimpot::json
