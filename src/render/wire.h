// What passes between a client and its worker. Both are one build, so the bytes need no version.
#pragma once

#include <variant>

#include "render/job.h"
#include "render/page_request.h"

namespace trimpot {

struct Request {
  /// Answered by a `std::vector<PluginInfo>`.
  struct List {
    std::string path;
  };
  /// Answered by a `Description`.
  struct Describe {
    PluginJob plugin;
    Timing timing;
    bool withParameters = true;
  };
  /// Answered by the text to print.
  struct Pages {
    PluginJob plugin;
    Timing timing;
    PageRequest request;
  };
  /// Answered by a `Preset`.
  struct Save {
    PluginJob plugin;
    Timing timing;
    bool orValues = false;
  };

  std::string folder;                                   ///< Where relative paths start.
  std::variant<List, Describe, Pages, Save, Job> task;  ///< A job is answered by a `Report`.
};

/// Both exist for a request and for each answer.
template <class Value>
std::string encode(const Value& value);
template <class Value>
Value decode(const std::string& bytes);

}  // namespace trimpot
