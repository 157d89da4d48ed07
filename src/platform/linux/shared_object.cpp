#include "platform/shared_object.h"

#include <dlfcn.h>
#include <link.h>

#include <cstring>
#include <fstream>
#include <string_view>

#include "base/fail.h"
#include "platform/memory_limit.h"

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): the linker's name for our own header.
extern "C" [[gnu::visibility("hidden")]] const ElfW(Ehdr) __ehdr_start;

namespace trimpot {
namespace {

std::string processorOf(const ElfW(Ehdr) & header) {
  switch (header.e_machine) {
    case EM_X86_64:
      return "x86-64";
    case EM_386:
      return "32-bit x86";
    case EM_AARCH64:
      return "64-bit ARM (aarch64)";
    case EM_ARM:
      return "32-bit ARM";
    case EM_RISCV:
      return "RISC-V";
    case EM_PPC64:
      return "64-bit PowerPC";
    default:
      return fmt::format("another processor (ELF machine {})", header.e_machine);
  }
}

// The loader says of such a library that there is no such file.
void refuseOtherProcessor(const std::string& path) {
  ElfW(Ehdr) header{};
  std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(&header), sizeof header);
  const bool namesOne = std::memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_type == ET_DYN;
  if (!namesOne || header.e_machine == __ehdr_start.e_machine) return;
  fail("{0}: is a plugin for {1}, and this trimpot is for {2}. Get a build for {2}", path, processorOf(header),
       processorOf(__ehdr_start));
}

}  // namespace

// Lazy, because one of Steinberg's examples has symbols that nothing defines.
SharedObject::SharedObject(const std::string& path)
    : handle_(::dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE)) {
  if (handle_) return;
  std::string_view reason = ::dlerror();
  refuseOtherProcessor(path);
  // The loader has no error numbers.
  if (hasMemoryLimit() && reason.find("failed to map") != reason.npos) raise(lackOfMemory(std::string(reason)));
  if (reason.starts_with(path + ": ")) reason.remove_prefix(path.size() + 2);
  fail(
      "{}: is not a plugin that can be loaded here ({}). It must be a Linux build for this processor, with the "
      "libraries that it needs installed",
      path, reason);
}

void* SharedObject::address(const char* name) const { return ::dlsym(handle_, name); }

}  // namespace trimpot
