#include "formats/clap/callbacks.h"

namespace trimpot::clap {
namespace {

void rescan(const clap_host_t* host, clap_param_rescan_flags flags) {
  auto& self = Callbacks::of(host);
  self.expectMainThread("clap_host_params.rescan off the main thread");
  if (flags & CLAP_PARAM_RESCAN_VALUES) self.request(Change::values);
  if (flags & CLAP_PARAM_RESCAN_TEXT) self.request(Change::text);
  if (flags & CLAP_PARAM_RESCAN_INFO) self.request(Change::parameters);
  if (flags & CLAP_PARAM_RESCAN_ALL) {
    // This is only allowed while inactive. From a plugin that does it anyway, the cookies are dropped at once.
    if (self.isActive) self.owner.mailbox().noteMisplaced("clap_host_params.rescan of everything while active");
    self.cookiesAreStale = true;
    self.request(Change::values | Change::text | Change::parameters | Change::restart);
  }
}

void clear(const clap_host_t* host, clap_id id, clap_param_clear_flags flags) {
  Callbacks::of(host).expectMainThread("clap_host_params.clear off the main thread");
  Callbacks::of(host).owner.listener.cleared(ParamId{id}, flags & (CLAP_PARAM_CLEAR_ALL | CLAP_PARAM_CLEAR_AUTOMATIONS),
                                             flags & (CLAP_PARAM_CLEAR_ALL | CLAP_PARAM_CLEAR_MODULATIONS));
}

void requestFlush(const clap_host_t* host) {
  auto& self = Callbacks::of(host);
  if (self.isAudioThread()) self.owner.mailbox().noteMisplaced("clap_host_params.request_flush on the audio thread");
  self.request(Change::flush);
}

}  // namespace

const clap_host_params_t hostParams{rescan, clear, requestFlush};

}  // namespace trimpot::clap
