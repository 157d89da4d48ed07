// Gives a program the functions in functions.inc from the system's library SONAME, which need not be installed.
// A wheel cannot carry these libraries: JACK's must match the server or be PipeWire's, and ALSA's must find the
// system's modules. Where one is missing, its functions say that there is no server, card or screen.
#include <dlfcn.h>
#include <errno.h>
#include <jack/types.h>
#include <string.h>

// A jump leaves the arguments where they are, whatever their types.
#if defined(__x86_64__)
#define JUMP_THROUGH(slot) "jmp *" slot "(%rip)"
#elif defined(__aarch64__)
#define JUMP_THROUGH(slot) "adrp x16, " slot "\n ldr x16, [x16, :lo12:" slot "]\n br x16"
#endif

#define FUNCTION(name)                                                                                                 \
  __attribute__((used)) static void* name##_slot;                                                                      \
  __asm__(".pushsection .text\n .balign 4\n .globl " #name "\n .hidden " #name "\n .type " #name ", %function\n" #name \
          ": " JUMP_THROUGH(#name "_slot") "\n .popsection");
#include "functions.inc"
#undef FUNCTION

static const struct {
  const char* name;
  void** slot;
} functions[] = {
#define FUNCTION(name) {#name, &name##_slot},
#include "functions.inc"
};

static long nothing(void) { return 0; }
static long noDevice(void) { return -ENODEV; }

static void* noJackServer(const char* name, jack_options_t options, jack_status_t* status, ...) {
  if (status) *status = JackFailure | JackServerFailed;
  return NULL;
}

static void* standInFor(const char* name) {
  static const char* const failing[] = {"snd_card_next", "snd_ctl_open", "snd_pcm_open", "snd_seq_open",
                                        "xcb_connection_has_error"};
  for (size_t i = 0; i < sizeof failing / sizeof *failing; ++i) {
    if (strcmp(name, failing[i]) == 0) return noDevice;
  }
  return strcmp(name, "jack_client_open") == 0 ? (void*)noJackServer : (void*)nothing;
}

__attribute__((constructor)) static void findFunctions(void) {
  void* const library = dlopen(SONAME, RTLD_LAZY | RTLD_GLOBAL);
  for (size_t i = 0; i < sizeof functions / sizeof *functions; ++i)
    *functions[i].slot = library ? dlsym(library, functions[i].name) : standInFor(functions[i].name);
}
