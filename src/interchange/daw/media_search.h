#pragma once

#include <map>
#include <optional>
#include <string>

namespace trimpot::daw {

/// Finds the files that one project names. It lists each folder once.
class MediaSearch {
 public:
  explicit MediaSearch(const std::string& projectFile);

  /// A path from another machine is looked for beside the project, by less and less of its end. If nothing is found,
  /// it gives the place where the file belongs.
  std::string find(std::string written);

 private:
  std::optional<std::string> findRespelled(const std::string& rest);

  std::string folder_;
  std::map<std::string, std::multimap<std::string, std::string>> listings_;
};

}  // namespace trimpot::daw
