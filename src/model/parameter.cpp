#include "model/parameter.h"

#include <initializer_list>
#include <utility>

namespace trimpot {
namespace {

std::vector<std::string> thoseSet(std::initializer_list<std::pair<bool, const char*>> flags) {
  std::vector<std::string> words;
  for (const auto& [isSet, word] : flags) {
    if (isSet) words.emplace_back(word);
  }
  return words;
}

}  // namespace

std::vector<std::string> wordsOf(const Addressing& addressing) {
  return thoseSet(
      {{addressing.note, "note"}, {addressing.key, "key"}, {addressing.channel, "channel"}, {addressing.port, "port"}});
}

std::vector<std::string> wordsOf(const ParameterFlags& flags) {
  auto words = thoseSet({{flags.automatable, "automatable"},
                         {flags.readOnly, "read-only"},
                         {flags.hidden, "hidden"},
                         {flags.bypass, "bypass"},
                         {flags.list, "list"},
                         {flags.periodic, "periodic"},
                         {flags.program, "program-change"},
                         {flags.modulatable, "modulatable"},
                         {flags.requiresProcess, "requires-process"}});
  for (const auto& word : wordsOf(flags.automation)) words.push_back("automatable-per-" + word);
  for (const auto& word : wordsOf(flags.modulation)) words.push_back("modulatable-per-" + word);
  return words;
}

}  // namespace trimpot
