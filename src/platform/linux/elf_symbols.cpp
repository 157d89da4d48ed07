#include "platform/linux/elf_symbols.h"

#include <cxxabi.h>
#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>
#include <map>
#include <memory>
#include <span>

namespace trimpot {
namespace {

// NOLINTBEGIN(performance-no-int-to-ptr): the loader gives addresses as numbers.
void visitImportsOf(const link_map& library, const std::function<void(const ImportSlot&)>& visit) {
  std::map<ElfW(Sxword), ElfW(Addr)> tags;
  for (const auto* entry = library.l_ld; entry->d_tag != DT_NULL; ++entry) tags[entry->d_tag] = entry->d_un.d_ptr;
  const auto* symbols = reinterpret_cast<const ElfW(Sym)*>(tags[DT_SYMTAB]);
  const auto* names = reinterpret_cast<const char*>(tags[DT_STRTAB]);
  for (const auto& [table, bytes] : {std::pair(DT_JMPREL, DT_PLTRELSZ), std::pair(DT_RELA, DT_RELASZ)}) {
    for (const auto& entry :
         std::span(reinterpret_cast<const ElfW(Rela)*>(tags[table]), tags[bytes] / sizeof(ElfW(Rela)))) {
      const auto index = ELF64_R_SYM(entry.r_info);
      if (index == 0 || entry.r_addend != 0) continue;
      const auto& symbol = symbols[index];
      visit({library.l_name, names + symbol.st_name, reinterpret_cast<void**>(library.l_addr + entry.r_offset),
             symbol.st_shndx == SHN_UNDEF && ELF64_ST_BIND(symbol.st_info) != STB_WEAK});
    }
  }
}
// NOLINTEND(performance-no-int-to-ptr)

template <class Entry>
std::vector<Entry> entriesAt(std::ifstream& file, std::size_t start, std::size_t count) {
  std::vector<Entry> entries(count);
  file.seekg(static_cast<std::streamoff>(start));
  file.read(reinterpret_cast<char*>(entries.data()), static_cast<std::streamsize>(count * sizeof(Entry)));
  return entries;
}

// The loader knows only what a library exports. The rest is in a table that stays in the file.
std::string functionAt(const char* library, std::size_t offset) {
  std::ifstream file(library, std::ios::binary);
  const auto header = entriesAt<ElfW(Ehdr)>(file, 0, 1).front();
  const auto sections = entriesAt<ElfW(Shdr)>(file, header.e_shoff, header.e_shnum);
  for (const auto& table : sections) {
    if (table.sh_type != SHT_SYMTAB || table.sh_link >= sections.size()) continue;
    for (const auto& symbol : entriesAt<ElfW(Sym)>(file, table.sh_offset, table.sh_size / sizeof(ElfW(Sym)))) {
      if (ELF64_ST_TYPE(symbol.st_info) != STT_FUNC || offset - symbol.st_value >= symbol.st_size) continue;
      std::string name;
      file.seekg(static_cast<std::streamoff>(sections[table.sh_link].sh_offset + symbol.st_name));
      std::getline(file, name, '\0');
      return name;
    }
  }
  return {};
}

}  // namespace

void forEachImport(const std::function<void(const ImportSlot&)>& visit) {
  link_map* program = nullptr;
  ::dlinfo(::dlopen(nullptr, RTLD_LAZY), RTLD_DI_LINKMAP, static_cast<void*>(&program));
  for (const link_map* library = program->l_next; library; library = library->l_next) visitImportsOf(*library, visit);
}

void redirect(const ImportSlot& import, void* function) {
  auto* const byte = reinterpret_cast<char*>(import.slot);
  char* const page = byte - reinterpret_cast<std::uintptr_t>(byte) % ::getpagesize();
  if (::mprotect(page, 1, PROT_READ | PROT_WRITE) == 0) *import.slot = function;
}

CodePlace placeOfCode(const void* address) {
  Dl_info info{};
  link_map* library = nullptr;
  if (!::dladdr1(address, &info, reinterpret_cast<void**>(&library), RTLD_DL_LINKMAP) || !*library->l_name) return {};
  const std::size_t offset = reinterpret_cast<std::uintptr_t>(address) - library->l_addr;
  return {library->l_name, info.dli_sname ? info.dli_sname : functionAt(library->l_name, offset), offset};
}

std::string demangled(const std::string& symbol) {
  const std::unique_ptr<char, decltype(&std::free)> whole(
      abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr), std::free);
  std::string name = whole ? whole.get() : symbol;
  constexpr std::string_view unnamed = "(anonymous namespace)::";
  for (std::size_t at = 0; (at = name.find(unnamed)) != std::string::npos;) name.erase(at, unnamed.size());
  return name.substr(0, name.find('('));
}

}  // namespace trimpot
