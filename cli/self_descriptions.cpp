#include "console.h"
#include "subcommands.h"

namespace trimpot::cli {

void addSelfDescriptions(Command& root) {
  const auto printing = [&root](auto describe) {
    return [&root, describe] {
      printResult(describe(root.outline()));
      return 0;
    };
  };
  root.add("completion", "Print the script that completes options, plugins and parameters in bash")
      .examples("  source <(trimpot completion)")
      .onRun(printing(bashCompletion));
  root.add("manual", "Print the manual page").examples("  trimpot manual | man -l -").onRun(printing(manualPage));
}

}  // namespace trimpot::cli
