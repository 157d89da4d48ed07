#pragma once

#include "check/trial.h"
#include "project/description.h"

namespace trimpot::check {

constexpr Requirement mayChange{"These changes break no project.", Topic::none};

/// Which parameter of the new plugin is which of the old: by id within a format, and by name across the two.
class Pairing {
 public:
  struct Pair {
    const Description::Entry& old;
    const Parameter* now = nullptr;  ///< Null if it is lost.
  };

  explicit Pairing(Trial& trial);

  /// An instance of the new plugin.
  Plugin& plugin() { return specimen_->plugin(); }

  const bool crossesFormats;
  std::vector<Pair> pairs;
  std::vector<const Parameter*> added;

 private:
  void pairByName(std::string (*nameOf)(const Parameter&));

  std::unique_ptr<Specimen> specimen_;
  std::vector<Parameter> parameters_;
  std::set<const Parameter*> taken_;
};

/// Whether users set it, in a way that both formats have.
bool isForUsers(const Parameter& parameter);
/// Whether a state of the old plugin is meant for the new one.
bool isOnePlugin(const Trial& trial);
/// Whether any value that the description holds is not the default.
bool hasChangedValues(const Description& description);

}  // namespace trimpot::check
