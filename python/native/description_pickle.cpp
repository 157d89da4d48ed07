#include "description_pickle.h"

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/tuple.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

namespace trimpot::python {
namespace {

// The first release stored these as well. They are written empty, and passed over when read.
template <class Archive>
void passOverPorts(Archive& archive) {
  std::int64_t latency = 0, tail = 0;
  std::vector<std::tuple<std::string, std::int32_t, bool, std::uint32_t>> inputs, outputs;
  bool takesNotes = false, takesMidi = false, takesSysex = false;
  std::int32_t channels = 0;
  std::vector<std::tuple<std::uint32_t, std::int32_t, std::string, double, double>> expressions;
  std::array<std::optional<std::uint32_t>, 3> physical;
  std::vector<std::array<std::int32_t, 4>> mappings;
  std::vector<std::string> programs;
  archive(latency, tail, inputs, outputs, takesNotes, takesMidi, takesSysex, channels, expressions, physical, mappings,
          programs);
}

template <class Archive>
void transferEntry(Archive& archive, Description::Entry& entry) {
  Parameter& parameter = entry.parameter;
  ParameterFlags& flags = parameter.flags;
  archive(parameter.id, parameter.name, parameter.shortName, parameter.group, parameter.units, parameter.steps,
          parameter.initial.value, flags.automatable, flags.readOnly, flags.hidden, flags.bypass, flags.list,
          flags.periodic, flags.program, flags.modulatable, flags.requiresProcess);
  for (Addressing* voices : {&flags.automation, &flags.modulation})
    archive(voices->note, voices->key, voices->channel, voices->port);
  archive(entry.value.value, entry.shown, entry.minShown, entry.maxShown, entry.defaultShown, entry.choices,
          entry.quartersShown, entry.minPlain, entry.maxPlain);
}

template <class Archive>
void transfer(Archive& archive, Description& description) {
  PluginInfo& plugin = description.plugin;
  std::int32_t format = 0;
  archive(plugin.path, format, plugin.id, plugin.name, plugin.vendor, plugin.version, plugin.category);
  passOverPorts(archive);
  std::uint64_t count = description.parameters.size();
  archive(count);
  description.parameters.resize(count);
  for (auto& entry : description.parameters) transferEntry(archive, entry);
}

}  // namespace

std::string pickled(Description description) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive archive(stream);
  transfer(archive, description);
  return stream.str();
}

Description unpickled(const std::string& bytes) {
  std::istringstream stream(bytes);
  cereal::BinaryInputArchive archive(stream);
  Description description;
  transfer(archive, description);
  return description;
}

}  // namespace trimpot::python
