#include <algorithm>
#include <cmath>

#include "base/quantity.h"
#include "base/text.h"
#include "bindings.h"
#include "description_pickle.h"
#include "hosting/settings.h"
#include "plugin/names.h"
#include "report/description_text.h"
#include "report/json.h"

namespace trimpot::python {
namespace {

using Numbers = std::vector<std::optional<double>>;

// The value and both ends in one unit: the declared one, or else the smallest shown, as a bare number is read.
Numbers numbersOf(const Description::Entry& entry) {
  std::array shown{parseQuantity(entry.shown), parseQuantity(entry.minShown), parseQuantity(entry.maxShown)};
  if (auto& own = shown.front(); own && entry.unrounded) own->number = *entry.unrounded;
  Unit bare{"", HUGE_VAL};
  for (const auto& quantity : shown) {
    if (quantity && unitOf(quantity->unit).factor < bare.factor) bare = unitOf(quantity->unit);
  }
  const Unit declared = unitOf(fold(entry.parameter.units));
  if (declared.base == bare.base) bare = declared;
  Numbers numbers;
  for (const auto& quantity : shown) {
    const double factor =
        quantity && unitOf(quantity->unit).base == bare.base ? unitOf(quantity->unit).factor / bare.factor : 1;
    numbers.push_back(quantity ? std::optional(quantity->number * factor) : std::nullopt);
  }
  return numbers;
}

std::vector<Parameter> parametersOf(const Description& description) {
  std::vector<Parameter> parameters;
  parameters.reserve(description.parameters.size());
  for (const auto& entry : description.parameters) parameters.push_back(entry.parameter);
  return parameters;
}

std::size_t indexOf(const Description& description, const std::string& name) {
  const auto parameters = parametersOf(description);
  return &Names(description.plugin.name, parameters).find(name) - parameters.data();
}

// The settings that put what goes by these names back as it is described, and warnings of what they cannot.
std::pair<Pairs, std::vector<Message>> settingsFor(const Description& description,
                                                   const std::vector<std::string>& set) {
  const auto parameters = parametersOf(description);
  Names names(description.plugin.name, parameters);
  Pairs settings;
  std::vector<Message> warnings;
  const auto restore = [&](const Parameter& parameter) {
    const auto [name, value] = settingOf(parameter.id, description.parameters[&parameter - parameters.data()].value);
    settings.emplace_back(name, value);
  };
  bool reachesOthers = false;  // A program does, and so does whatever gave a parameter a name that it lacks here.
  for (const auto& name : set) {
    const auto file = std::ranges::find_if(description.files, [&](const FileParameter& each) {
      return each.symbol == name || lettersOf(each.name) == lettersOf(name);
    });
    const bool isFile = file != description.files.end();
    if (isFile && !file->path.empty()) settings.emplace_back(file->symbol, file->path);
    if (isFile && file->path.empty()) {
      warnings.push_back(messageOf(
          {Code::valueDiffers, say("{}: a file cannot be taken away while carrying on, so {} keeps the one that "
                                   "{} gave it. Call restart() to be rid of it",
                                   description.plugin.name, name, option("set"))}));
    }
    if (names.knows(name)) restore(names.find(name));
    reachesOthers = reachesOthers || (names.knows(name) ? names.find(name).flags.program : !isFile);
  }
  for (const Parameter& parameter : parameters) {
    const auto& flags = parameter.flags;
    if (reachesOthers && !flags.readOnly && !flags.program && !flags.hidden) restore(parameter);
  }
  return {settings, warnings};
}

}  // namespace

void bindDescription(nb::module_& module) {
  nb::class_<Description>(module, "Description")
      .def("__getstate__", [](const Description& self) { return bytesOf(pickled(self)); })
      .def("__setstate__",
           [](Description& self, const nb::bytes& bytes) { new (&self) Description(unpickled(stringOf(bytes))); })
      .def("location", [](const Description& self) { return bytesOf(self.plugin.path + '#' + self.plugin.id); })
      .def("json", [](const Description& self) { return toJson(self); })
      .def("text", [](const Description& self) { return validUtf8(toText(self)); })
      .def("table", [](const Description& self) { return validUtf8(parametersText(self)); })
      .def("numbers", [](const Description& self, std::size_t index) { return numbersOf(self.parameters.at(index)); })
      .def("index", indexOf)
      .def("settings_for", settingsFor);
}

}  // namespace trimpot::python
