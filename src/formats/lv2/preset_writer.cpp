#include "formats/lv2/preset_writer.h"

#include <fmt/core.h>
#include <lv2/presets/presets.h>
#include <lv2/state/state.h>
#include <sratom/sratom.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "formats/lv2/world.h"

namespace trimpot::lv2 {

void PresetWriter::addPort(const std::string& symbol, float value) {
  auto number = fmt::format("{}", value);
  if (number.find_first_of(".e") == std::string::npos) number += ".0";
  ports_ += fmt::format(" ;\n  lv2:port [ lv2:symbol \"{}\" ; pset:value {} ]", symbol, number);
}

bool PresetWriter::addProperty(LV2_URID key, LV2_URID type, const void* value, std::size_t size) {
  const char* uri = urids_.uriOf(key);
  if (!uri || !urids_.uriOf(type) || !value) return false;
  return properties_.try_emplace(uri, Value{type, {static_cast<const char*>(value), size}}).second;
}

bool PresetWriter::mentions(std::string_view bytes) const {
  return std::ranges::any_of(properties_,
                             [&](const auto& entry) { return entry.second.bytes.find(bytes) != std::string::npos; });
}

std::string PresetWriter::text() const {
  auto turtle = fmt::format("@prefix lv2: <{}> .\n@prefix pset: <{}> .\n\n<> a pset:Preset ;\n  lv2:appliesTo <{}>{}",
                            LV2_CORE_PREFIX, LV2_PRESETS_PREFIX, plugin_, ports_);
  if (properties_.empty()) return turtle + " .\n";
  turtle += fmt::format(" ;\n  <{}> _:state .\n\n", LV2_STATE__state);

  const auto nodeOf = [](SerdType type, const char* text) {
    return serd_node_from_string(type, reinterpret_cast<const std::uint8_t*>(text));
  };
  const Owned<Sratom, sratom_free> atoms(sratom_new(&urids_.map));
  const auto& types = urids_.types;
  for (const auto& [key, value] : properties_) {
    const auto& [type, bytes] = value;
    const auto number = urids_.numberIn(type, bytes.data(), bytes.size());
    if (number && (type == types.Float || type == types.Double)) {
      turtle += type == types.Float
                    ? fmt::format("_:state <{}> \"{}\"^^<{}float> .\n", key, static_cast<float>(*number), LILV_NS_XSD)
                    : fmt::format("_:state <{}> \"{}\"^^<{}double> .\n", key, *number, LILV_NS_XSD);
    } else if (type == types.Path && *bytes.c_str() == '\0') {
      turtle += fmt::format("_:state <{}> \"\"^^<{}> .\n", key, LV2_ATOM__Path);
    } else {
      // Aligned, and ended by a zero that a plugin may have left off its string.
      std::vector<std::uint64_t> body(bytes.size() / sizeof(std::uint64_t) + 1);
      std::memcpy(body.data(), bytes.data(), bytes.size());
      const SerdNode subject = nodeOf(SERD_URI, "urn:trimpot:state"), predicate = nodeOf(SERD_URI, key.c_str());
      const Owned<char, serd_free> written(sratom_to_turtle(atoms.get(), &urids_.unmap, "trimpot://state/", &subject,
                                                            &predicate, type, static_cast<std::uint32_t>(bytes.size()),
                                                            body.data()));
      // A blank subject would be written as [], which is a new node each time.
      constexpr std::string_view placeholder = "<urn:trimpot:state>";
      std::string statements = written ? written.get() : "";
      if (const auto at = statements.find(placeholder); at != std::string::npos)
        turtle += statements.replace(at, placeholder.size(), "_:state");
    }
  }
  return turtle;
}

}  // namespace trimpot::lv2
