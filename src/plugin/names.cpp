#include "plugin/names.h"

#include <algorithm>
#include <array>
#include <set>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"

namespace trimpot {
namespace {

// The name, then the name under more and more of its groups.
std::vector<std::string> spellingsOf(const Parameter& parameter) {
  std::vector<std::string> spellings{parameter.name};
  const auto path = parameter.path();
  for (auto start = parameter.group.size(); start-- > 0;) {
    if (start == 0 || path[start - 1] == '/') spellings.push_back(path.substr(start));
  }
  return spellings;
}

template <class Test>
void narrow(std::vector<const Parameter*>& candidates, Test passes) {
  if (std::ranges::any_of(candidates, passes)) std::erase_if(candidates, std::not_fn(passes));
}

// Null unless the name is exact and in no doubt. That spares folding every other name.
const Parameter* onlyOneCalled(std::string_view name, std::span<const Parameter> parameters) {
  if (name.empty() || name.find('/') != name.npos || std::ranges::count(parameters, name, &Parameter::name) != 1)
    return nullptr;
  const Parameter& parameter = *std::ranges::find(parameters, name, &Parameter::name);
  return parameter.flags.hidden ? nullptr : &parameter;
}

}  // namespace

std::string lettersOf(std::string_view name) {
  auto letters = fold(name);
  std::erase_if(letters,
                [](unsigned char c) { return c < 0x80 && !(c >= 'a' && c <= 'z') && !(c >= '0' && c <= '9'); });
  return letters;
}

std::vector<const Parameter*> Names::candidates(std::string_view written) {
  const auto name = trim(written);
  const auto folded = fold(name);
  if (const auto id = folded.starts_with("id:") ? parseNumber(folded.substr(3)) : std::nullopt) {
    const auto found = std::ranges::find(parameters_, *id, [](const Parameter& p) { return 1.0 * raw(p.id); });
    return found == parameters_.end() ? std::vector<const Parameter*>{} : std::vector{&*found};
  }
  // A symbol is exact, and never ambiguous. It yields only to a name that is spelt the very same.
  const auto bySymbol = name.empty() ? parameters_.end() : std::ranges::find(parameters_, name, &Parameter::symbol);
  if (bySymbol != parameters_.end() && std::ranges::count(parameters_, name, &Parameter::name) != 1)
    return {&*bySymbol};
  if (byLetters_.empty()) {
    if (const Parameter* only = onlyOneCalled(name, parameters_)) return {only};
    for (const auto& parameter : parameters_) {
      for (const auto& spelling : spellingsOf(parameter)) {
        auto& sharers = byLetters_[lettersOf(spelling)];
        if (sharers.empty() || sharers.back() != &parameter) sharers.push_back(&parameter);
      }
    }
  }
  const auto entry = byLetters_.find(lettersOf(name));
  if (entry == byLetters_.end() || name.empty()) return {};
  auto found = entry->second;
  // Punctuation may differ, but a percent sign is a unit, which must not be passed over.
  if (name.find('%') != name.npos) {
    std::erase_if(found, [](const Parameter* parameter) { return parameter->path().find('%') == std::string::npos; });
  }
  const auto spelt = [](auto isSame) {
    return [=](const Parameter* parameter) { return std::ranges::any_of(spellingsOf(*parameter), isSame); };
  };
  narrow(found, spelt([&](const std::string& spelling) { return fold(spelling) == folded; }));
  narrow(found, [](const Parameter* parameter) { return !parameter->flags.hidden; });
  narrow(found, spelt([&](const std::string& spelling) { return spelling == name; }));
  return found;
}

const Parameter& Names::find(std::string_view name) {
  const auto found = candidates(name);
  if (found.size() == 1) return *found.front();
  std::vector<std::string> options;
  if (found.empty()) {
    for (const auto& parameter : parameters_) {
      if (!parameter.flags.hidden) options.push_back(name.find('/') == name.npos ? parameter.name : parameter.path());
    }
    if (const auto near = closest(name, options); !near.empty()) {
      fail<Code::unknownName>("{} has no parameter \"{}\". Did you mean {}?", plugin_, name, quotedList(near));
    }
    fail<Code::unknownName>("{} has no parameter \"{}\". {} lists the {} that it has", plugin_, name, infoListing(),
                            options.size());
  }
  for (const auto* parameter : found) {
    const auto isTwin = [&](const Parameter* other) {
      return other != parameter && other->path() == parameter->path();
    };
    const bool needsId = parameter->group.empty() || std::ranges::any_of(found, isTwin);
    const auto unique = parameter->symbol.empty() ? fmt::format("id:{}", raw(parameter->id)) : parameter->symbol;
    options.push_back(needsId ? unique : parameter->path());
  }
  fail("\"{}\" is ambiguous: {} has {} parameters of that name. Write {}", name, plugin_, found.size(),
       quotedList(options));
}

std::map<ParamId, std::string> shortestNames(std::span<const Parameter> parameters) {
  std::map<std::string, int> uses;
  for (const Parameter& each : parameters) {
    for (const auto& spelling : std::set{each.name, each.path(), each.symbol}) ++uses[spelling];
  }
  std::map<ParamId, std::string> names;
  for (const Parameter& each : parameters) {
    const std::array spellings{each.name, each.path(), each.symbol};
    const auto own =
        std::ranges::find_if(spellings, [&](const auto& name) { return !name.empty() && uses[name] == 1; });
    names[each.id] = own != spellings.end() ? *own : fmt::format("id:{}", raw(each.id));
  }
  return names;
}

void requireSettable(const Parameter& parameter) {
  if (!parameter.flags.hidden && !parameter.flags.readOnly) return;
  fail("{} is {}, so only the plugin can change it. Leave it out", parameter.name,
       parameter.flags.hidden ? "hidden" : "read-only");
}

void requireAutomatable(const Parameter& parameter) {
  requireSettable(parameter);
  if (parameter.flags.automatable) return;
  fail("{} is not automatable. Give it one value for the whole render with {}", parameter.name, option("set"));
}

}  // namespace trimpot
