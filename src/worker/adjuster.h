#pragma once

#include "hosting/host.h"
#include "hosting/plugin_instance.h"
#include "worker/wire.h"

namespace trimpot {

/// The instance on which settings are tried and shown, so that each costs no load. It never renders. [main]
class Adjuster {
 public:
  explicit Adjuster(Host& host) : host_(host) {}

  Adjusted adjust(const Request::Adjust& request);

 private:
  void load(const Request::Adjust& request);

  Host& host_;
  std::optional<PluginInstance> instance_;
  std::string revision_;  // Empty while it is not known how the instance stands.
};

}  // namespace trimpot
