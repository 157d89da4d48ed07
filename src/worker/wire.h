// What passes between a client and its worker. Both are one build, so the bytes need no version.
#pragma once

#include <variant>

#include "project/job.h"
#include "report/page_request.h"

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
  /// Answered by an `Adjusted`. An instance stays loaded from one of these to the next.
  struct Adjust {
    PluginJob plugin;
    Timing timing;
    std::vector<Setting> more;  ///< Applied after the job's own.
    /// Names for the plugin as it is before and after them. An instance that is at `before` is spared the job's patch.
    std::string before, after;
    bool withParameters = false;
  };
  /// One piece of a render that goes on from request to request. Answered by a `Report` of what is ready.
  struct Chunk {
    Job job;  ///< Its audio is in shared memory.
    bool isFirst = false, isLast = false;
    /// Each chunk has settings, lanes and MIDI of its own, timed from its start. Otherwise those of the first hold.
    bool carriesOn = false;
  };

  std::string folder;                                                  ///< Where relative paths start.
  std::variant<List, Describe, Pages, Save, Job, Adjust, Chunk> task;  ///< A job is answered by a `Report`.
};

/// Both exist for a request and for each answer.
template <class Value>
std::string encode(const Value& value);
template <class Value>
Value decode(const std::string& bytes);

}  // namespace trimpot
