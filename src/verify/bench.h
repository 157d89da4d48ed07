#pragma once

#include "analysis/sound.h"
#include "client/client.h"

namespace trimpot::verify {

/// Renders excerpts into memory. It is all that `verify` knows of workers.
class Bench {
 public:
  /// While it lives, the client's warnings are kept here.
  Bench(Client& client, const Arrays& arrays);
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;
  ~Bench();

  /// The job with its plugins found, and with its audio outputs sent to memory. It has no other outputs.
  Project prepared(Project job);
  /// The next render is the first of its process.
  void endProcess() { client_.close(); }
  /// The excerpt, from its start on: the mix's channels, then those of the stems.
  analysis::Sound render(const Project& job);

  int renders() const { return renders_; }
  /// Those of the last render.
  const std::vector<Diagnostic>& warnings() const { return warnings_; }
  /// To whoever listened to the client before.
  void tell(const Diagnostic& warning) const;

 private:
  Client& client_;
  const Arrays& arrays_;
  Warn listener_;
  std::vector<Diagnostic> warnings_;
  int renders_ = 0;
};

}  // namespace trimpot::verify
