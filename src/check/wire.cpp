#include "check/wire.h"

#include <cereal/archives/binary.hpp>
#include <cereal/types/string.hpp>
#include <sstream>

namespace trimpot::check {
namespace {

/// Carries the fields that the rules read, in either direction.
template <class Archive>
class Carrier {
 public:
  explicit Carrier(std::iostream& stream) : archive_(stream) {}

  void operator()(auto&... values) { (carry(values), ...); }

 private:
  template <class Value>
    requires std::is_trivially_copyable_v<Value>
  void carry(Value& value) {
    archive_(cereal::binary_data(&value, sizeof value));
  }
  template <class Value>
  void carry(std::vector<Value>& values) {
    std::size_t size = values.size();
    carry(size);
    values.resize(size);
    for (Value& value : values) carry(value);
  }
  template <class Value>
    requires(!std::is_trivially_copyable_v<std::optional<Value>>)
  void carry(std::optional<Value>& value) {
    bool exists = value.has_value();
    carry(exists);
    if (exists) carry(value ? *value : value.emplace());
  }
  void carry(std::string& text) { archive_(text); }

  void carry(PluginInfo& x) { (*this)(x.path, x.format, x.id, x.name, x.vendor, x.version, x.category); }
  void carry(Parameter& x) { (*this)(x.id, x.name, x.shortName, x.group, x.units, x.steps, x.initial, x.flags); }
  void carry(State& x) { (*this)(x.main, x.controller); }
  void carry(Description& x) { (*this)(x.plugin, x.parameters, x.state); }
  void carry(Description::Entry& x) {
    (*this)(x.parameter, x.value, x.shown, x.minShown, x.maxShown, x.defaultShown, x.choices, x.quartersShown,
            x.minPlain, x.maxPlain);
  }
  void carry(Plan& x) {
    (*this)(x.named, x.location, x.seed, x.mostParameters, x.timing, x.inputsFolder, x.old, x.oldLocation);
  }
  void carry(Task& x) { (*this)(x.kind, x.plan, x.rule, x.history.steps, x.history.culprits); }
  void carry(Survey& x) { (*this)(x.plugin, x.parameters, x.settable, x.sampled, x.inputChannels, x.takesNotes); }
  void carry(Entry& x) {
    auto& [rule, severity, id, parameter, message, requirement, header, reproduce] = x.finding;
    (*this)(x.kind, x.resume, rule, severity, id, parameter, message, requirement, header, reproduce);
  }

  Archive archive_;
};

}  // namespace

template <class Value>
std::string pack(Value value) {
  std::stringstream stream;
  Carrier<cereal::BinaryOutputArchive>{stream}(value);
  return std::move(stream).str();
}

template <class Value>
Value unpack(const std::string& bytes) {
  std::stringstream stream(bytes);
  Value value;
  Carrier<cereal::BinaryInputArchive>{stream}(value);
  return value;
}

#define TRIMPOT_CHECK_MESSAGE(Type) \
  template std::string pack(Type);  \
  template Type unpack(const std::string&);

TRIMPOT_CHECK_MESSAGE(Task)
TRIMPOT_CHECK_MESSAGE(Survey)
TRIMPOT_CHECK_MESSAGE(Entry)
TRIMPOT_CHECK_MESSAGE(Description)

}  // namespace trimpot::check
