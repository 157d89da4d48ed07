#pragma once

#include "engine/driver.h"
#include "engine/host.h"
#include "render/wire.h"

namespace trimpot {

/// The instance on which settings are tried and shown, so that each costs no load. It never renders. [main]
class Adjuster {
 public:
  explicit Adjuster(Host& host) : host_(host) {}

  Adjusted adjust(const Request::Adjust& request);

 private:
  void load(const Request::Adjust& request);

  Host& host_;
  std::optional<Driver> driver_;
  std::string revision_;  // Empty while it is not known how the instance stands.
};

}  // namespace trimpot
