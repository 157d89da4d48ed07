#pragma once

#include <optional>

#include "formats/clap/callbacks.h"

namespace trimpot::clap {

/// Picks among the port configurations that a plugin lists. [main, inactive]
class PortChoice {
 public:
  /// Selects the one that suits the setup best, if that is not the present one.
  void fit(const Callbacks& callbacks, const Setup& setup);

 private:
  struct Widths {
    int input = 0, output = 0;
    bool operator==(const Widths&) const = default;
  };
  Widths own_;                    // Of the main ports, before the host chose others.
  std::optional<Widths> chosen_;  // As the host last left them.
};

}  // namespace trimpot::clap
