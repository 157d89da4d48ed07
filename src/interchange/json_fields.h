// Typed values out of JSON. Each throws `InputError` for another kind of value.
#pragma once

#include <functional>

#include "interchange/json_document.h"
#include "model/automation.h"

namespace trimpot::json {

[[noreturn]] void failKind(const Json& value, const char* wanted);

std::string textOf(const Json& value);
double numberOf(const Json& value);
int wholeOf(const Json& value);
bool flagOf(const Json& value);
/// A number, a text or a flag, as the command would be given it.
std::string wordsOf(const Json& value);
Time timeOf(const Json& value);
const Json& listOf(const Json& value, const char* wanted);

/// Follows the line that is being read, so that an error can name the innermost one.
struct Cursor {
  const JsonLines* lines = nullptr;
  int line = 0;

  void moveTo(const Json& value);
};

/// Hands out an object's values by key, and knows by the end which keys nobody asked for. Null is as good as absent.
class Fields {
 public:
  using Take = std::function<void(const Json&)>;

  /// `kind` is such as "a track".
  Fields(const Json& object, const char* kind, Cursor& cursor);

  bool with(std::string_view key, const Take& take);
  template <class Value, class Read>
  bool read(std::string_view key, Value& into, Read read) {
    return with(key, [&](const Json& value) { into = read(value); });
  }
  /// For a key whose value is an object.
  void forEachKeyOf(std::string_view key, const std::function<void(const std::string&, const Json&)>& take);
  /// For a key whose value is one item, or a list of them.
  void forEachItemOf(std::string_view key, const Take& take);
  /// For a key whose value is a list of objects that name their own places.
  void forEachObjectOf(std::string_view key, const Take& take);

  void refuseOthers();

 private:
  const Json* find(std::string_view key);

  const Json& object_;
  const char* kind_;
  Cursor& cursor_;
  std::vector<std::string_view> known_;
};

}  // namespace trimpot::json
