#include "platform/libraries.h"

#include <link.h>

#include <algorithm>
#include <vector>

namespace trimpot {
namespace {

using Address = ElfW(Addr);

struct AddressRange {
  Address begin = 0, end = 0;
};

// The loader fills in a function's address when that is first called.
AddressRange jumpTableOf(const ElfW(Dyn) * entry) {
  constexpr Address reservedSlots = 3;
  Address begin = 0, slots = reservedSlots;
  for (; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == DT_PLTGOT) begin = entry->d_un.d_ptr;
    if (entry->d_tag == DT_PLTRELSZ) slots += entry->d_un.d_val / sizeof(ElfW(Rela));
  }
  return {begin, begin + slots * sizeof(Address)};
}

struct LibraryVisit {
  const std::function<void(const LoadedLibrary&)>& visit;
  std::vector<std::string_view> globals;

  // NOLINTBEGIN(performance-no-int-to-ptr): the loader gives addresses as numbers.
  void add(Address begin, Address end) {
    if (begin < end) globals.emplace_back(reinterpret_cast<const char*>(begin), end - begin);
  }

  void take(const dl_phdr_info& library) {
    const std::span segments(library.dlpi_phdr, library.dlpi_phnum);
    AddressRange jumps;
    Address constantsEnd = 0;
    LoadedLibrary loaded{library.dlpi_phdr};
    for (const auto& segment : segments) {
      const Address begin = library.dlpi_addr + segment.p_vaddr;
      if (segment.p_type == PT_DYNAMIC) jumps = jumpTableOf(reinterpret_cast<const ElfW(Dyn)*>(begin));
      if (segment.p_type == PT_GNU_RELRO) constantsEnd = begin + segment.p_memsz;
      if (segment.p_type != PT_TLS) continue;
      loaded.hasThreadLocals = true;
      loaded.firstThreadLocals = {reinterpret_cast<const char*>(begin), segment.p_filesz};
      if (const void* own = library.dlpi_tls_data)
        loaded.threadLocals = {static_cast<const char*>(own), segment.p_memsz};
    }
    globals.clear();
    for (const auto& segment : segments) {
      if (segment.p_type != PT_LOAD || !(segment.p_flags & PF_W)) continue;
      const Address begin = std::max(library.dlpi_addr + segment.p_vaddr, constantsEnd);
      const Address end = library.dlpi_addr + segment.p_vaddr + segment.p_memsz;
      add(begin, std::min(end, jumps.begin));
      add(std::max(begin, jumps.end), end);
    }
    loaded.globals = globals;
    visit(loaded);
  }
  // NOLINTEND(performance-no-int-to-ptr)
};

}  // namespace

void forEachLibrary(const std::function<void(const LoadedLibrary&)>& visit) {
  LibraryVisit state{visit};
  ::dl_iterate_phdr(
      [](dl_phdr_info* library, std::size_t, void* self) {
        static_cast<LibraryVisit*>(self)->take(*library);
        return 0;
      },
      &state);
}

}  // namespace trimpot
