// The least that a program can do to render a stereo file through a CLAP plugin while one parameter moves in a
// straight line: read, process, write. It checks nothing.
//
//   bare_loop PLUGIN.clap IN.wav OUT.wav PARAMETER_ID FROM TO
#include <sndfile.h>
#if defined(_WIN32)
#include <windows.h>
#else
#include <dlfcn.h>
#endif

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "sdk/clap.h"

namespace {

constexpr std::size_t chunk = 8192, step = 32;

const clap_host_t host{.clap_version = CLAP_VERSION,
                       .name = "bare loop",
                       .get_extension = [](const clap_host_t*, const char*) -> const void* { return nullptr; },
                       .request_restart = [](const clap_host_t*) {},
                       .request_process = [](const clap_host_t*) {},
                       .request_callback = [](const clap_host_t*) {}};

const void* entryOf(const char* path) {
#if defined(_WIN32)
  return reinterpret_cast<const void*>(::GetProcAddress(::LoadLibraryA(path), "clap_entry"));
#else
  return ::dlsym(::dlopen(path, RTLD_LAZY), "clap_entry");
#endif
}

const clap_plugin_t* start(const char* path, int rate) {
  const auto* entry = static_cast<const clap_plugin_entry_t*>(entryOf(path));
  entry->init(path);
  const auto* factory = static_cast<const clap_plugin_factory_t*>(entry->get_factory(CLAP_PLUGIN_FACTORY_ID));
  const auto* plugin = factory->create_plugin(factory, &host, factory->get_plugin_descriptor(factory, 0)->id);
  plugin->init(plugin);
  plugin->activate(plugin, rate, 1, step);
  plugin->start_processing(plugin);
  return plugin;
}

}  // namespace

int main(int, char** arguments) {
  SF_INFO info{};
  SNDFILE* in = sf_open(arguments[2], SFM_READ, &info);
  const auto length = static_cast<double>(info.frames);
  SNDFILE* out = sf_open(arguments[3], SFM_WRITE, &info);
  sf_command(out, SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  const clap_plugin_t* plugin = start(arguments[1], info.samplerate);
  const double from = std::stod(arguments[5]), to = std::stod(arguments[6]);

  clap_event_param_value_t event{{sizeof event, 0, CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_VALUE, 0},
                                 static_cast<clap_id>(std::stoul(arguments[4])),
                                 nullptr,
                                 -1,
                                 -1,
                                 -1,
                                 -1,
                                 from};
  const clap_input_events_t events{&event.header, [](const clap_input_events_t*) { return 1U; },
                                   [](const clap_input_events_t* list, std::uint32_t) {
                                     return static_cast<const clap_event_header_t*>(list->ctx);
                                   }};
  const clap_output_events_t ignored{nullptr,
                                     [](const clap_output_events_t*, const clap_event_header_t*) { return true; }};
  std::array<std::array<float, step>, 5> planes{};  // Left, right and sidechain in; left and right out.
  std::array<float*, 5> channels{};
  std::ranges::transform(planes, channels.begin(), [](auto& plane) { return plane.data(); });
  const std::array<clap_audio_buffer_t, 2> inputs{{{channels.data(), nullptr, 2}, {&channels[2], nullptr, 1}}};
  clap_audio_buffer_t output{&channels[3], nullptr, 2};
  clap_process_t process{0, step, nullptr, inputs.data(), &output, 2, 1, &events, &ignored};

  std::vector<float> samples(2 * chunk);
  while (const sf_count_t frames = sf_readf_float(in, samples.data(), chunk)) {
    for (float* block = samples.data(); block < samples.data() + 2 * frames; block += 2 * step) {
      for (std::size_t i = 0; i < step; ++i) {
        planes[0][i] = block[2 * i];
        planes[1][i] = block[2 * i + 1];
      }
      event.value = from + (to - from) * static_cast<double>(process.steady_time) / length;
      plugin->process(plugin, &process);
      process.steady_time += step;
      for (std::size_t i = 0; i < step; ++i) {
        block[2 * i] = planes[3][i];
        block[2 * i + 1] = planes[4][i];
      }
    }
    sf_writef_float(out, samples.data(), frames);
  }
  sf_close(out);
}
