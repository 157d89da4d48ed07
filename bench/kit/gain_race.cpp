// gain_race BLOCK SPACING A.clap B.clap: prints each plugin's nanoseconds a block, with an event every SPACING frames
// (0 for none). The two take turns at a second of stereo audio, and must make the same samples.
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

#include "sdk/clap.h"

namespace {

constexpr std::uint32_t rate = 48000;
using Events = std::vector<clap_event_param_value_t>;

constexpr clap_host_t host{.clap_version = CLAP_VERSION_INIT,
                           .name = "gain_race",
                           .get_extension = [](const clap_host_t*, const char*) -> const void* { return nullptr; },
                           .request_callback = [](const clap_host_t*) {}};

class Runner {
 public:
  Runner(const char* path, std::uint32_t block, std::uint32_t spacing) : block_(block) {
    void* module = dlopen(path, RTLD_NOW);
    if (!module) throw std::runtime_error(dlerror());
    const auto* entry = static_cast<const clap_plugin_entry_t*>(dlsym(module, "clap_entry"));
    const auto* factory = static_cast<const clap_plugin_factory_t*>(entry->get_factory(CLAP_PLUGIN_FACTORY_ID));
    plugin_ = factory->create_plugin(factory, &host, factory->get_plugin_descriptor(factory, 0)->id);
    if (!plugin_->init(plugin_) || !plugin_->activate(plugin_, rate, 1, block)) throw std::runtime_error(path);
    clap_param_info_t info{};
    const auto* params = static_cast<const clap_plugin_params_t*>(plugin_->get_extension(plugin_, CLAP_EXT_PARAMS));
    if (params) params->get_info(plugin_, 0, &info);
    for (std::uint32_t time = 0; spacing > 0 && time < block; time += spacing) {
      const clap_event_header_t header{sizeof(Events::value_type), time, CLAP_CORE_EVENT_SPACE_ID,
                                       CLAP_EVENT_PARAM_VALUE};
      events_.push_back({header, 1, info.cookie, -1, -1, -1, -1, -1 - 40.0 * time / block});
    }
  }
  ~Runner() {
    plugin_->deactivate(plugin_);
    plugin_->destroy(plugin_);
  }

  void run(std::vector<float>& input, std::vector<float>& output) {
    const clap_input_events_t in{
        &events_,
        [](const clap_input_events_t* list) -> std::uint32_t { return static_cast<Events*>(list->ctx)->size(); },
        [](const clap_input_events_t* list, std::uint32_t i) -> const clap_event_header_t* {
          return &(*static_cast<Events*>(list->ctx))[i].header;
        }};
    const clap_output_events_t out{nullptr,
                                   [](const clap_output_events_t*, const clap_event_header_t*) { return true; }};
    std::array<float*, 2> from{}, to{};
    clap_audio_buffer_t source{.data32 = from.data(), .channel_count = 2},
        sink{.data32 = to.data(), .channel_count = 2};
    const clap_process_t process{-1, block_, nullptr, &source, &sink, 1, 1, &in, &out};
    const std::uint32_t blocks = rate / block_;
    const auto start = std::chrono::steady_clock::now();
    for (std::size_t first = 0; first < blocks * block_; first += block_) {
      from = {&input[first], &input[rate + first]};
      to = {&output[first], &output[rate + first]};
      plugin_->process(plugin_, &process);
    }
    times_.push_back(std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() /
                     blocks);
  }

  double median() {
    std::ranges::sort(times_);
    return times_[times_.size() / 2];
  }

 private:
  const clap_plugin_t* plugin_;
  std::uint32_t block_;
  Events events_;
  std::vector<double> times_;
};

}  // namespace

int main(int count, char** words) {
  if (count != 5) return 2;
  const std::uint32_t block = std::stoi(words[1]), spacing = std::stoi(words[2]);
  Runner first(words[3], block, spacing), second(words[4], block, spacing);
  std::vector<float> input(2 * rate), output(2 * rate), expected(2 * rate);
  std::mt19937 random(1);
  std::ranges::generate(input, [&] { return std::uniform_real_distribution<float>(-1, 1)(random); });
  first.run(input, expected);
  second.run(input, output);
  if (output != expected) return std::fputs("The two plugins make different samples.\n", stderr), 1;
  for (int round = 0; round < 2000; ++round) {
    first.run(input, output);
    second.run(input, output);
  }
  std::printf("%.1f %.1f\n", first.median(), second.median());
}
