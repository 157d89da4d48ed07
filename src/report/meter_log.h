#pragma once

#include <deque>
#include <map>

#include "model/envelope.h"
#include "platform/output_file.h"
#include "plugin/plugin.h"

namespace trimpot {

/// Follows the values that the plugins of a project put out while they process, for a CSV file and for the plot. [main]
class MeterLog {
 public:
  struct Trace {
    Normalized value;
    Frames since = 0;
    Envelope earlier;  ///< Up to `since`.
    bool hasMoved = false;
    std::string name;
    std::vector<std::pair<Frames, Normalized>> readings;  ///< If they are kept.
  };

  /// `file` may be null.
  MeterLog(OutputFile* file, int rate, bool keepsReadings);
  MeterLog(const MeterLog&) = delete;
  MeterLog& operator=(const MeterLog&) = delete;
  ~MeterLog();

  /// The plugin must outlive the log. `position` dates the edits that come from outside a block. Meters are
  /// moved earlier by the `latency`, as the audio is.
  void follow(Plugin& plugin, const std::atomic<Frames>& position, std::function<Frames()> latency, std::string name);
  /// Takes down, in order of time, all that happened before `time`.
  void advance(Frames time);

  /// Of the plugin that was followed as this one, counted from 0.
  const std::map<ParamId, Trace>& traces(std::size_t plugin) const { return followed_[plugin].traces; }

 private:
  struct Followed {
    Plugin* plugin;
    std::string name;
    std::deque<Edit> waiting;
    std::map<ParamId, Trace> traces;
  };
  void takeDown(Followed& from, const Edit& edit);

  OutputFile* file_;
  int rate_;
  bool keepsReadings_;
  Frames reached_ = 0;
  std::string rows_;
  std::deque<Followed> followed_;
};

}  // namespace trimpot
