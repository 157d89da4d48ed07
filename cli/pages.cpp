#include "base/fail.h"
#include "client/client.h"
#include "console.h"
#include "plugin_options.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

constexpr int mostCells = 100'000;
constexpr std::size_t mostRemoteBytes = 63;

struct PagesOptions {
  std::vector<PluginSpec> chain{1};
  Timing timing;
  PageRequest request;
};

int runPages(const PagesOptions& options) {
  Console console;
  Client client = console.client();
  const auto text = client.pages(options.chain.front(), options.timing, options.request);
  client.close();
  console.clearBar();
  printResult(text);
  return 0;
}

std::function<void()> chooses(PageRequest& request, PageRequest::Form form) {
  return [&request, form] {
    if (request.form != PageRequest::Form::table && request.form != form) fail("give --json or --xml, not both");
    request.form = form;
  };
}

}  // namespace

void addPages(Command& root) {
  const auto options = std::make_shared<PagesOptions>();
  PageRequest& request = options->request;
  Command& command = root.add("pages", "Show how a plugin is laid out on a control surface");
  command.option("PLUGIN", "", pluginHelp(), into(options->chain.front().plugin), Command::Count::required);
  command.option("--layout", "FILE.xml", "Take the pages from this file", into(request.layoutFile));
  command.option("--cells", "N", "Put at most N cells on a page", [&request](const std::string& text) {
    into(request.cells)(text);
    if (request.cells < 1 || request.cells > mostCells) fail("give a number from 1 to {}, not {}", mostCells, text);
  });
  command.option("--remote", "NAME", "Ask first for the pages meant for this device",
                 [&request](const std::string& name) {
                   if (name.size() > mostRemoteBytes)
                     fail("a remote's name may be up to {} bytes. Shorten it", mostRemoteBytes);
                   request.remote = name;
                 });
  command.flag("--json", "Print JSON", chooses(request, PageRequest::Form::json));
  command.flag("--xml", "Print a layout that --layout reads", chooses(request, PageRequest::Form::xml));
  addInitialStateOptions(command, options->chain);
  addPatienceOptions(command, options->timing);
  command
      .examples(
          "  trimpot pages ZamComp\n  trimpot pages ZamComp --xml > comp.xml\n  trimpot pages ZamComp --layout "
          "comp.xml")
      .onRun([=] { return runPages(*options); });
}

}  // namespace trimpot::cli
