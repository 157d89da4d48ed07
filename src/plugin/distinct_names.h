#pragma once

#include <map>
#include <string>

namespace trimpot {

/// Puts " (2)", " (3)" and so on after names that repeat.
class DistinctNames {
 public:
  std::string add(const std::string& name) {
    std::string distinct = name;
    while (!lastNumbers_.try_emplace(distinct, 1).second)
      distinct = name + " (" + std::to_string(++lastNumbers_[name]) + ')';
    return distinct;
  }

 private:
  std::map<std::string, int> lastNumbers_;
};

}  // namespace trimpot
