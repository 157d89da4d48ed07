#include <fmt/core.h>

#include "base/table.h"
#include "outline.h"
#include "plugin/format.h"

namespace trimpot::cli {
namespace {

std::string roff(const std::string& text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    escaped += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\'' ? "\\(aq" : c == '\n' ? "\n\\&" : std::string(1, c);
  }
  return escaped;
}

std::string verbatim(const std::string& text) { return text.empty() ? "" : ".PP\n.nf\n" + roff(text) + "\n.fi\n"; }

}  // namespace

std::string manualPage(const std::vector<Outline>& commands) {
  std::string page = ".TH TRIMPOT 1 \"\" \"trimpot " TRIMPOT_VERSION
                     "\"\n.SH NAME\ntrimpot \\- exact parameter automation for " +
                     everyFormat(&PluginFormat::Traits::title, "and") + " plugins\n";
  page += ".SH SYNOPSIS\n.B trimpot\n.I COMMAND\n.RI [ OPTIONS ]\n.SH DESCRIPTION\n" + roff(commands.front().summary) +
          '\n';
  page += verbatim(commands.front().footer) + ".SH COMMANDS\n";
  for (const Outline& command : commands) {
    if (!command.subcommands.empty()) continue;
    page += fmt::format(".SS {}\n{}.\n", roff(command.path), roff(command.summary));
    for (const auto& [names, value, help] : command.options) {
      page += fmt::format(".TP\n\\fB{}\\fR{}\\fI{}\\fR\n{}\n", roff(joined(names)), names.empty() ? "" : " ",
                          roff(value), roff(help));
    }
    page += verbatim(command.footer);
  }
  return page + R"(.SH ENVIRONMENT
.TP
.B )" + everyFormat(&PluginFormat::Traits::pathVariable, "and") +
         R"(
Folders, between colons, that are searched for plugins before the standard ones.
.TP
.B XDG_CACHE_HOME
Holds the folder trimpot, in which scans are remembered. By default ~/.cache.
.SH SEE ALSO
The manual, as Markdown, in share/doc/trimpot.
)";
}

}  // namespace trimpot::cli
