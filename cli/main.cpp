#include <cstdio>
#include <sstream>

#include "base/text.h"
#include "check/service.h"
#include "console.h"
#include "platform/process.h"
#include "plugin/format.h"
#include "subcommands.h"
#include "worker/service.h"
#include "worker/spare_worker.h"

namespace {

using namespace trimpot;

int run(int count, char** arguments) {
  cli::Command root("trimpot", "Makes the parameters of " + everyFormat(&PluginFormat::Traits::title, "and") +
                                   " plugins do exactly what was asked, without a DAW.");
  root.examples(
      "  trimpot scan\n"
      "  trimpot info ZamComp\n"
      "  trimpot render -p ZamComp --set Ratio=8 --automate sweep.csv -i in.wav -o out.wav\n\n"
      "Exit status: 0 done, 1 a check or a comparison failed, 2 wrong usage or bad input,\n"
      "3 the plugin crashed, hung or refused.");
  cli::addScan(root);
  cli::addInfo(root);
  cli::addRender(root);
  cli::addSample(root);
  cli::addVerify(root);
  cli::addBatch(root);
  cli::addConvert(root);
  cli::addPreset(root);
  cli::addCheck(root);
  cli::addDiff(root);
  cli::addMatch(root);
  cli::addMeasure(root);
  cli::addCompare(root);
  cli::addTest(root);
  cli::addPages(root);
  cli::addLive(root);
  cli::addEdit(root);
  cli::addDevices(root);
  cli::addSelfDescriptions(root);
  return root.run(count, arguments);
}

int report(const std::exception& error, int status) {
  // Only a list of what cannot be played has several lines.
  const bool isList = diagnosticOf(error).code == Code::unsupported;
  std::string text;
  std::istringstream lines(error.what());
  for (std::string line; std::getline(lines, line, isList ? '\n' : '\0');) text += printable(line) + '\n';
  std::fprintf(stderr, "error: %s", text.c_str());
  return status;
}

}  // namespace

int main(int count, char** arguments) {
  prepareStandardStreams();
  if (count == 2 && std::string_view(arguments[1]) == "worker") WorkerSide::runSpawned(serveRequests);
  if (count == 2 && std::string_view(arguments[1]) == spareWorkerRole) WorkerSide::runSpawned(serveRequests);
  if (count == 2 && std::string_view(arguments[1]) == check::workerRole)
    WorkerSide::runSpawned([](WorkerSide& side) { check::serveTasks(side); });
  cli::catchInterrupts();
  try {
    return run(count, arguments);
  } catch (const cli::Interrupted& interrupted) {
    return endBySignal(interrupted.signal);
  } catch (const PluginError& error) {
    return report(error, 3);
  } catch (const std::exception& error) {
    return report(error, 2);
  }
}
