// The least that a program can do to render a stereo file through ZamCompX2 as LV2 while its threshold moves in a
// straight line: read, process, write. It checks nothing.
//
//   bare_lilv_loop BUNDLE IN.wav OUT.wav FROM TO
#include <lilv/lilv.h>
#include <lv2/atom/atom.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/options/options.h>
#include <sndfile.h>

#include <array>
#include <map>
#include <string>
#include <vector>

namespace {

constexpr std::size_t chunk = 8192;
constexpr std::int32_t step = 32;
constexpr std::uint32_t signals = 5, threshold = 9;  // Left, right and sidechain in; left and right out.

LV2_URID numberOf(void* known, const char* uri) {
  auto& numbers = *static_cast<std::map<std::string, LV2_URID>*>(known);
  return numbers.try_emplace(uri, numbers.size() + 1).first->second;
}

}  // namespace

int main(int, char** arguments) {
  SF_INFO info{};
  SNDFILE* in = sf_open(arguments[2], SFM_READ, &info);
  const auto length = static_cast<double>(info.frames);
  SNDFILE* out = sf_open(arguments[3], SFM_WRITE, &info);
  sf_command(out, SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  const double from = std::stod(arguments[4]), to = std::stod(arguments[5]);

  LilvWorld* world = lilv_world_new();
  lilv_world_load_bundle(world, lilv_new_file_uri(world, nullptr, (std::string(arguments[1]) + '/').c_str()));
  const LilvPlugins* all = lilv_world_get_all_plugins(world);
  const LilvPlugin* plugin = lilv_plugins_get(all, lilv_plugins_begin(all));
  std::map<std::string, LV2_URID> numbers;
  LV2_URID_Map map{&numbers, numberOf};
  std::array<LV2_Options_Option, 2> options{{{LV2_OPTIONS_INSTANCE, 0, numberOf(&numbers, LV2_BUF_SIZE__maxBlockLength),
                                              sizeof step, numberOf(&numbers, LV2_ATOM__Int), &step}}};
  const LV2_Feature mapping{LV2_URID__map, &map}, choosing{LV2_OPTIONS__options, options.data()};
  const std::array<const LV2_Feature*, 3> features{&mapping, &choosing, nullptr};
  LilvInstance* instance = lilv_plugin_instantiate(plugin, info.samplerate, features.data());

  std::vector<float> values(lilv_plugin_get_num_ports(plugin));
  lilv_plugin_get_port_ranges_float(plugin, nullptr, nullptr, values.data());
  std::array<std::array<float, step>, signals> planes{};
  for (std::uint32_t port = 0; port < values.size(); ++port) {
    lilv_instance_connect_port(instance, port, port < signals ? planes.at(port).data() : &values[port]);
  }
  lilv_instance_activate(instance);

  std::vector<float> samples(2 * chunk);
  double done = 0;
  while (const sf_count_t frames = sf_readf_float(in, samples.data(), chunk)) {
    for (float* block = samples.data(); block < samples.data() + 2 * frames; block += std::ptrdiff_t{2} * step) {
      for (std::size_t i = 0; i < step; ++i) {
        planes[0][i] = block[2 * i];
        planes[1][i] = block[2 * i + 1];
      }
      values[threshold] = static_cast<float>(from + (to - from) * done / length);
      lilv_instance_run(instance, step);
      done += step;
      for (std::size_t i = 0; i < step; ++i) {
        block[2 * i] = planes[3][i];
        block[2 * i + 1] = planes[4][i];
      }
    }
    sf_writef_float(out, samples.data(), frames);
  }
  sf_close(out);
}
