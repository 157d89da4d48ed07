#include "plugin/plugin.h"

#include <algorithm>

#include "base/text.h"

namespace trimpot {

const Parameter* Plugin::find(ParamId id) const {
  const auto place = index_.find(id);
  return place ? &parameters_[*place] : nullptr;
}

NoteOutput Plugin::noteOutput() {
  if (!hasNoteOutput()) return {};
  const std::string categories = '|' + fold(info_.category) + '|';
  const auto has = [&](const char* category) { return categories.find(category) != std::string::npos; };
  const bool isSilent = std::ranges::none_of(buses().outputs, [](const Bus& bus) { return bus.channels > 0; });
  return {true, isSilent || has("|note-effect|") || has("|note effect|") || has("|midi|") || has("|event|")};
}

bool Plugin::declaresUnits() const {
  return std::ranges::any_of(parameters_, [](const Parameter& one) { return !one.flags.hidden && !one.units.empty(); });
}

void Plugin::refreshParameters() {
  const auto guard = busy("listing its parameters");
  auto fresh = readParameters();
  if (!std::ranges::equal(fresh, parameters_, {}, &Parameter::id, &Parameter::id)) mailbox_.request(Change::restart);
  parameters_ = std::move(fresh);
  ++edition_;
  index_ = IdIndex(parameters_);
}

unsigned Plugin::idle() {
  serve();
  for (Edit edit; mailbox_.receive(edit);) listener.edited(edit);
  auto changes = mailbox_.take(Change::parameters);
  if (changes) refreshParameters();
  changes |= mailbox_.take(~(Change::parameters | Change::callback | Change::flush));
  return changes;
}

std::string textIn(std::span<const char> buffer) {
  return validUtf8({buffer.begin(), std::ranges::find(buffer, '\0')});
}

}  // namespace trimpot
