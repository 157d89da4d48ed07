#include "base/diagnostic.h"

#include "trimpot/error.h"

namespace trimpot {
namespace {

struct Diagnosed {
  Diagnostic diagnostic;
};

template <class Kind>
struct Failure : Kind, Diagnosed {
  Failure(const Diagnostic& diagnostic, FrontEnd frontEnd) : Kind(diagnostic.in(frontEnd)), Diagnosed{diagnostic} {}

  const char* code() const noexcept override { return nameOf(diagnostic.code); }
  const char* field() const noexcept override { return diagnostic.field().c_str(); }
};

}  // namespace

const char* nameOf(Code code) {
#define TRIMPOT_CODE(name, text) text,
  constexpr std::array names{TRIMPOT_CODES(TRIMPOT_CODE)};
#undef TRIMPOT_CODE
  return names.at(static_cast<std::size_t>(code));
}

Diagnostic Diagnostic::at(Phrase place) const {
  Diagnostic placed = *this;
  if (!place.empty()) placed.places.insert(placed.places.begin(), std::move(place));
  return placed;
}

Phrase Diagnostic::whole() const {
  Phrase all = text;
  for (auto place = places.rbegin(); place != places.rend(); ++place) all = say("{}: {}", *place, all);
  return all;
}

const std::string& Diagnostic::field() const {
  for (auto place = places.rbegin(); place != places.rend(); ++place) {
    if (!place->field.empty()) return place->field;
  }
  return text.field;
}

void raise(const Diagnostic& diagnostic, FrontEnd frontEnd) {
  switch (diagnostic.code) {
    case Code::refused:
    case Code::crashed:
    case Code::hung:
      throw Failure<PluginError>(diagnostic, frontEnd);
    case Code::system:
      throw Failure<Error>(diagnostic, frontEnd);
    default:
      throw Failure<InputError>(diagnostic, frontEnd);
  }
}

Diagnostic diagnosticOf(const std::exception& error) {
  if (const auto* diagnosed = dynamic_cast<const Diagnosed*>(&error)) return diagnosed->diagnostic;
  if (dynamic_cast<const InputError*>(&error)) return {Code::badInput, error.what()};
  return {dynamic_cast<const PluginError*>(&error) ? Code::refused : Code::system, error.what()};
}

}  // namespace trimpot
