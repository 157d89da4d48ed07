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
  struct Earlier {
    std::string name, shown;
    Normalized value, held;
  };
  void load(const Request::Adjust& request);
  void remember(Mailbox::Setting setting);
  std::vector<Mailbox::Setting> apply(std::span<const Setting> written);
  void keepEarlier(std::vector<Mailbox::Setting>& added, std::vector<ParamId>& replaced);

  Host& host_;
  std::optional<PluginInstance> instance_;
  std::map<ParamId, Earlier> earlier_;  // The settings that the instance holds.
  std::string revision_;                // Empty while it is not known how the instance stands.
};

}  // namespace trimpot
