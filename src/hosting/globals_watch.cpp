#include "hosting/globals_watch.h"

#include <algorithm>

#include "platform/libraries.h"

namespace trimpot {
namespace {

using Word = std::uint64_t;

// With the bytes around it, up to whole words. Those are on the same pages.
std::span<const Word> wordsOf(std::string_view bytes) {
  const auto lead = reinterpret_cast<std::uintptr_t>(bytes.data()) % sizeof(Word);
  return {reinterpret_cast<const Word*>(bytes.data() - lead), (lead + bytes.size() + sizeof(Word) - 1) / sizeof(Word)};
}

// Not by memcpy and memcmp, since a sanitizer forbids the gaps between a plugin's variables.
[[gnu::no_sanitize("address", "thread")]] void copyWords(const volatile Word* from, Word* to, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) to[i] = from[i];
}

[[gnu::no_sanitize("address", "thread")]] bool areEqualWords(const Word* a, const Word* b, std::size_t count) {
  Word differences = 0;
  for (std::size_t i = 0; i < count; ++i) differences |= a[i] ^ b[i];
  return differences == 0;
}

bool hasChangedThreadLocals(const LoadedLibrary& loaded) {
  const auto now = loaded.threadLocals, first = loaded.firstThreadLocals;
  return !now.empty() && (!now.starts_with(first) || now.find_first_not_of('\0', first.size()) != now.npos);
}

}  // namespace

void GlobalsWatch::Library::remember(const LoadedLibrary& loaded) {
  constexpr std::size_t mostBytes = 4 << 20;  // To compare more takes as long as a copy of the process does.
  words.clear();
  for (const std::string_view bytes : loaded.globals) {
    isTouched = isTouched || bytes.size() > mostBytes;
    if (isTouched) return;
    const auto now = wordsOf(bytes);
    words.resize(words.size() + now.size());
    copyWords(now.data(), words.data() + words.size() - now.size(), now.size());
  }
}

bool GlobalsWatch::Library::isAsRemembered(const LoadedLibrary& loaded) const {
  std::size_t done = 0;
  return !isTouched && std::ranges::all_of(loaded.globals, [&](std::string_view bytes) {
    const auto now = wordsOf(bytes);
    return areEqualWords(now.data(), words.data() + std::exchange(done, done + now.size()), now.size());
  });
}

GlobalsWatch::GlobalsWatch() {
  forEachLibrary([this](const LoadedLibrary& library) { libraries_[library.address]; });
}

bool GlobalsWatch::beginTake(const Lineup& lineup) {
  std::set<std::string> used, added;
  for (const auto& entry : lineup.entries) {
    const auto& module = *used.insert(entry.location.substr(0, entry.location.find('#'))).first;
    if (modules_.insert(module).second) added.insert(module);
  }
  bool areSame = true, isFirstNew = true;
  hasThreadLocals_ = false;
  forEachLibrary([&](const LoadedLibrary& loaded) {
    const auto [known, isNew] = libraries_.try_emplace(loaded.address);
    Library& library = known->second;
    library.isInFirstTake = isNew;
    if (isNew) {
      areSame = areSame && !added.empty();  // Or else an earlier take has loaded it.
      library.modules = added;
      library.isPlugin = std::exchange(isFirstNew, false) || added.size() > 1;
      library.remember(loaded);
    }
    library.isUsed = std::ranges::any_of(library.modules, [&](const auto& module) { return used.contains(module); });
    if (isNew || !library.isUsed) return;
    // What the system's libraries keep for each thread holds no sound.
    const bool hasOwn = library.isPlugin && loaded.hasThreadLocals;
    hasThreadLocals_ = hasThreadLocals_ || hasOwn;
    areSame = areSame && !(hasOwn && hasChangedThreadLocals(loaded)) && library.isAsRemembered(loaded);
  });
  return areSame;
}

void GlobalsWatch::excuse(const std::function<void()>& start) {
  if (std::ranges::none_of(libraries_, [](const auto& each) { return each.second.isInFirstTake; })) return start();
  const auto forEachChanged = [this](const auto& work) {
    forEachLibrary([&](const LoadedLibrary& loaded) {
      const auto known = libraries_.find(loaded.address);
      if (known != libraries_.end() && known->second.isInFirstTake && !known->second.isAsRemembered(loaded))
        work(known->second, loaded);
    });
  };
  forEachChanged([](Library& library, const LoadedLibrary&) { library.isTouched = true; });
  start();
  forEachChanged([](Library& library, const LoadedLibrary& loaded) {
    library.isFilledIn = true;
    library.remember(loaded);
  });
}

bool GlobalsWatch::hasInherited() const {
  return std::ranges::any_of(libraries_, [](const auto& each) {
    return each.second.isUsed && each.second.isFilledIn && !each.second.isInFirstTake;
  });
}

bool GlobalsWatch::areUntouched() {
  bool areSame = true;
  forEachLibrary([&](const LoadedLibrary& loaded) {
    const auto known = libraries_.find(loaded.address);
    if (known != libraries_.end() && known->second.isUsed && known->second.isFilledIn && !known->second.isInFirstTake)
      areSame = areSame && known->second.isAsRemembered(loaded);
  });
  return areSame;
}

}  // namespace trimpot
