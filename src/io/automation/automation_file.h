#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/diagnostic.h"
#include "model/automation.h"

namespace trimpot {

/// Reads CSV, TSV or JSON automation, whichever the content is. Lanes come in the order of their first point.
/// Names and values stay text: only the plugin can judge them. A time such as Plugalyzer's "50%" is a share of
/// `inputSeconds`, and an error without it.
std::vector<WrittenLane> readAutomation(const std::string& path, const Warn& warn = {},
                                        std::optional<double> inputSeconds = {});

/// The same for bytes in memory; `source` names them in messages.
std::vector<WrittenLane> parseAutomation(std::string_view bytes, const std::string& source, const Warn& warn = {});

/// The lanes of one parameter. A file with one curve may call it anything; a file with several gives the one so named.
/// It also takes files that name nothing: rows with no header, Audacity's labels and Praat's tiers.
std::vector<WrittenLane> readCurve(const std::string& parameter, const std::string& path, const Warn& warn,
                                   std::optional<double> inputSeconds = {});
std::vector<WrittenLane> parseCurve(const std::string& parameter, std::string_view bytes, const std::string& source,
                                    const Warn& warn = {}, std::optional<double> inputSeconds = {});

/// Lanes that stand inside a job, as JSON. Neither they nor their errors name a file or a line.
std::vector<WrittenLane> parseInlineLanes(std::string_view json);

/// "2.5", "30 ms", "168000smp", "8 beats" or "1:02.5". Never negative.
Time parseTime(std::string_view text);

/// A curve's name, in any letter case; empty is linear.
Shape parseShape(std::string_view text);

}  // namespace trimpot
