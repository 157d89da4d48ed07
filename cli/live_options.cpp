#include "live_options.h"

#include "live/launch.h"
#include "platform/paths.h"

namespace trimpot::cli {

void addDeviceOptions(Command& command, live::DeviceRequest& request) {
  const auto intoOptional = [](std::optional<int>& whole) {
    return [&whole](const std::string& text) { into(whole.emplace())(text); };
  };
  command
      .option("--device", "NAME",
              "jack, none, or one from `trimpot devices` (JACK if it runs, else the default device)",
              into(request.output))
      .option("--input-device", "NAME", "A sound card to take the input from", into(request.input))
      .option(
          "--midi-input", "NAME", "A MIDI device to play from",
          [&request](const std::string& name) { request.midiInputs.push_back(name); }, Command::Count::repeated)
      .option("--rate", "HZ", "Sample rate (the device's)", intoOptional(request.rate))
      .option("--block", "N", "The period, in samples (JACK's, or 256)", intoOptional(request.period));
}

void addKnobModeOption(Command& command, live::LiveJob& job) {
  command.option("--knob-mode", "MODE", "How a VST3 editor's knobs turn: circular, relative or linear (linear)",
                 [&job](const std::string& word) { job.knobMode = live::knobModeNamed(word); });
}

live::Edited runUntilInterrupted(const live::LiveJob& job, Console& console,
                                 const std::function<void(const live::Started&)>& started) {
  live::Launch launch(ownProgram());
  Supervision supervision = console.supervision();
  supervision.tick = [&](const Vitals&) {
    try {
      throwIfInterrupted();
    } catch (const Interrupted&) {
      if (!launch.stop()) throw;
    }
  };
  live::Edited edited;
  console.onProject(job.project, [&] { edited = launch.run(job, supervision, started); });
  return edited;
}

}  // namespace trimpot::cli
