// The engine's plain values, to and from Python. A struct is a dict by its fields' names in snake case, or a tuple in
// their order, so a new field needs no binding. What is left out, or is None, keeps its default.
#pragma once

#include "bindings.h"
#include "live/field_lists.h"
#include "project/options.h"

namespace trimpot::python {

template <class Value>
Value castOf(nb::handle given) {
  Value value{};
  if (!nb::try_cast(given, value)) throw nb::type_error(nb::str("{!r} is of the wrong type").format(given).c_str());
  return value;
}

/// From `visitFields`' names.
std::vector<std::string> keysIn(std::string_view names);
/// One for each key.
std::vector<nb::handle> valuesIn(nb::handle given, const std::vector<std::string>& keys);

/// Each of these may be given as users write it: a keyword, and the text to read.
void fromPython(nb::handle given, double& into);
void fromPython(nb::handle given, int& into);
void fromPython(nb::handle given, Time& into);
void fromPython(nb::handle given, FadeShape& into);
void fromPython(nb::handle given, MpeMap& into);
/// A text, or bytes.
void fromPython(nb::handle given, std::string& into);
/// Its bytes, and a name for messages.
void fromPython(nb::handle given, Preset& into);
/// A parameter, the pairs of an address, points, and samples.
void fromPython(nb::handle given, WrittenLane& into);
/// Messages, and notes.
void fromPython(nb::handle given, std::vector<MidiMessage>& into);
void fromPython(nb::handle given, std::vector<Track>& into);
inline void fromPython(nb::handle name, live::Mode& into) { into = live::modeNamed(castOf<std::string>(name)); }
inline void fromPython(nb::handle name, KnobMode& into) { into = live::knobModeNamed(castOf<std::string>(name)); }

template <class Value>
void fromPython(nb::handle given, Value& into) {
  if constexpr (requires { into.has_value(); }) {
    fromPython(given, into.emplace());
  } else if constexpr (requires { into.emplace_back(); }) {
    for (const nb::handle item : given) fromPython(item, into.emplace_back());
  } else if constexpr (requires { visitFields(into, 0); }) {
    visitFields(into, [&](const char* names, auto&... fields) {
      static const auto keys = keysIn(names);
      const auto values = valuesIn(given, keys);
      auto value = values.begin();
      ((value->is_none() ? void() : fromPython(*value, fields), ++value), ...);
    });
  } else if constexpr (std::is_enum_v<Value>) {
    into = static_cast<Value>(castOf<int>(given));
  } else {
    into = castOf<Value>(given);
  }
}

/// Bytes that are not UTF-8 become surrogates.
nb::object toPython(std::string& text);
/// These are as the package's classes take them.
nb::object toPython(Time& time);
nb::object toPython(WrittenPoint& point);
nb::object toPython(MidiMessage& message);
inline nb::object toPython(FadeShape& shape) {
  return shape == FadeShape::linear ? nb::none() : nb::cast(nameOf(shape));
}
nb::object toPython(Preset& preset);

template <class Value>
nb::object toPython(Value& value) {
  if constexpr (requires { value.has_value(); }) {
    return value ? toPython(*value) : nb::none();
  } else if constexpr (requires { value.emplace_back(); }) {
    nb::list list;
    for (auto& item : value) list.append(toPython(item));
    return list;
  } else if constexpr (requires { visitFields(value, 0); }) {
    nb::dict dict;
    visitFields(value, [&](const char* names, auto&... fields) {
      static const auto keys = keysIn(names);
      auto key = keys.begin();
      ((dict[key++->c_str()] = toPython(fields)), ...);
    });
    return dict;
  } else if constexpr (std::is_enum_v<Value>) {
    return nb::cast(static_cast<std::int64_t>(value));
  } else {
    return nb::cast(value);
  }
}

}  // namespace trimpot::python
