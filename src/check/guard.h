#pragma once

#include "check/specimen.h"

namespace trimpot::check {

/// Poisons the outputs and all around the buffers before each block of a score, and sees what the plugin has left.
class Guard {
 public:
  /// The specimen must play nothing once this has ended.
  explicit Guard(Specimen& specimen);

  /// In words that follow "it"; empty if it kept to its buffers and filled them.
  std::string fault;
  bool changesInput = false;

 private:
  void arm(Processor& processor, int frames);
  void inspect(Processor& processor, int frames);

  std::vector<float> inputs_;
};

}  // namespace trimpot::check
