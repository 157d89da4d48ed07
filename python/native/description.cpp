#include <algorithm>
#include <cmath>

#include "base/quantity.h"
#include "base/text.h"
#include "bindings.h"
#include "description_pickle.h"
#include "plugin/names.h"
#include "report/description_text.h"
#include "report/json.h"

namespace trimpot::python {
namespace {

using Numbers = std::vector<std::optional<double>>;

// The value and both ends in one unit: the declared one, or else the smallest shown, as a bare number is read.
Numbers numbersOf(const Description::Entry& entry) {
  const std::array shown{parseQuantity(entry.shown), parseQuantity(entry.minShown), parseQuantity(entry.maxShown)};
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

std::size_t indexOf(const Description& description, const std::string& name) {
  std::vector<Parameter> parameters;
  parameters.reserve(description.parameters.size());
  for (const auto& entry : description.parameters) parameters.push_back(entry.parameter);
  return &Names(description.plugin.name, parameters).find(name) - parameters.data();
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
      .def("index", indexOf);
}

}  // namespace trimpot::python
