#pragma once

#include "live/run_files.h"
#include "live/song_transport.h"

namespace trimpot::live {

/// A live run, as surfaces and the run's parent work it. [main]
class RunDesk final : public surface::Desk, public surface::SurfaceHost {
 public:
  using Address = surface::Address;

  RunDesk(const RunFiles::Places& places, const LiveJob& job, const ProjectInputs& inputs, ProjectGraph& graph,
          Player& player, SongTransport& transport, SharedMemory& arrays);

  Rig& rig() { return rig_; }
  MidiMap& controls() { return controls_; }
  RunFiles& files() { return files_; }
  const SongTransport& song() const { return transport_; }
  bool hasEnded() const { return hasEnded_; }

  std::size_t size() const override { return rig_.size(); }
  Plugin& plugin(std::size_t index) override { return rig_.plugins()[index].plugin(); }
  Normalized value(Address address) override { return rig_.value(address); }
  void begin(Address address) override { rig_.begin(address); }
  void set(Address address, Normalized value) override { rig_.set(address, value); }
  void end(Address address) override { rig_.end(address); }
  Desk* desk() override { return this; }
  std::optional<surface::RecordingView> recording(double span) override;
  std::vector<float> takePeaks() override { return player_.takePeaks(Meter::surfaces); }

  std::string title() const override;
  surface::MixerMap& mixer() override { return rig_.mixer().map(); }
  std::vector<float> takeTrackPeaks() override { return player_.mixer().peaks().take(Meter::surfaces); }
  std::optional<surface::TransportView> transport() override { return transport_.view(); }
  void roll(bool rolls) override { transport_.roll(rolls); }
  void seek(const std::string& time) override { transport_.seek(time); }
  void setLoop(bool loops, const std::string& start, const std::string& end) override {
    transport_.setLoop(loops, start, end);
  }

  std::vector<surface::SceneView> scenes() override { return scenes_.views(); }
  surface::Undo callScene(const std::string& name) override { return scenes_.call(name); }
  void storeScene(const std::string& name, std::optional<int> program) override;
  void removeScene(const std::string& name) override;

  std::vector<surface::MappingView> mappings() override { return controls_.views(); }
  void learn(const surface::Lesson& lesson) override { controls_.learn(lesson); }
  surface::Lesson lesson() const override { return controls_.lesson(); }
  void setMappingKind(std::size_t index, const std::string& kind) override { controls_.setKind(index, kind); }
  void removeMapping(std::size_t index) override { controls_.remove(index); }

  const std::vector<Program>& programs(std::size_t plugin) override { return rig_.plugins().at(plugin).programs(); }
  std::optional<std::size_t> currentProgram(std::size_t plugin) override {
    return rig_.plugins().at(plugin).currentProgram();
  }
  void loadProgram(std::size_t plugin, std::size_t index) override;

  std::string save() override { return files_.save(); }
  bool canEnd() const override { return job_.purpose == Purpose::edit; }
  void endRun() override { hasEnded_ = canEnd(); }

 private:
  const LiveJob& job_;
  int rate_;
  Player& player_;
  SongTransport& transport_;
  Rig rig_;
  Scenes scenes_;
  MidiMap controls_;
  RunFiles files_;
  bool hasEnded_ = false;
};

}  // namespace trimpot::live
