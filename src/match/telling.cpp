#include "match/telling.h"

#include <algorithm>
#include <numeric>

#include <nlohmann/json.hpp>

#include "analysis/mel.h"
#include "base/text.h"
#include "report/chart.h"

namespace trimpot::matching {
namespace {

// Its mean spectrum, and its level over time.
std::pair<Chart::Line, Chart::Line> linesOf(const char* name, const analysis::Sound& sound, Frames offset) {
  using analysis::MelSpectrogram;
  const MelSpectrogram mel(sound.channels.front(), sound.rate);
  Chart::Line spectrum{name, {}, Vector(MelSpectrogram::bands)}, level{name, {}, Vector(mel.frames())};
  for (std::size_t i = 0; i < mel.power.size(); ++i) {
    spectrum.y[i % MelSpectrogram::bands] += mel.power[i] / static_cast<double>(mel.frames());
    level.y[i / MelSpectrogram::bands] += mel.power[i];
  }
  for (std::size_t i = 0; i < spectrum.y.size(); ++i) spectrum.x.push_back(MelSpectrogram::centreOf(i, sound.rate));
  for (std::size_t i = 0; i < level.y.size(); ++i)
    level.x.push_back(static_cast<double>(i) * mel.hopSeconds + static_cast<double>(offset) / sound.rate);
  for (Chart::Line* line : {&spectrum, &level}) {
    for (double& power : line->y) power = 10 * std::log10(power);
  }
  return {spectrum, level};
}

}  // namespace

std::string errorText(const Result& result) {
  switch (result.loss) {
    case Loss::waveform:
      return fmt::format("the waveforms differ at {:.1f} dB", result.errorDb);
    case Loss::spectral:
      return fmt::format("the spectra differ by {:.2f} dB on average", result.errorDb);
    case Loss::style:
      return fmt::format("the styles differ by {:.2f} dB", result.errorDb);
    default:
      return fmt::format("the loss is {:.4g}", result.errorDb);
  }
}

std::string toText(const Result& result) {
  std::string text = fmt::format("{} {} takes, {}.\n", result.isInterrupted ? "Interrupted after" : "After",
                                 result.history.size(), errorText(result));
  if (result.offset != 0)
    text += fmt::format("The target comes {} samples {}.\n", std::abs(result.offset),
                        result.offset > 0 ? "later" : "sooner");
  std::size_t width = 0;
  for (const auto& value : result.values) width = std::max(width, displayWidth(value.name));
  for (std::size_t place = 0; place < result.plugins.size(); ++place) {
    if (std::ranges::count(result.values, place, &Result::Value::place) > 0)
      text += printable(result.plugins[place]) + '\n';
    for (const auto& value : result.values) {
      if (value.place != place) continue;
      text += fmt::format("  {}{}  {}{}\n", printable(value.name), std::string(width - displayWidth(value.name), ' '),
                          printable(value.shown), value.isUncertain ? "  (uncertain)" : "");
    }
  }
  return text;
}

std::string toJson(const Result& result) {
  using Json = nlohmann::ordered_json;
  Json plugins = Json::array();
  for (const auto& name : result.plugins)
    plugins.push_back(
        {{"name", name}, {"set", Json::object()}, {"shown", Json::object()}, {"uncertain", Json::array()}});
  for (const auto& value : result.values) {
    Json& plugin = plugins[value.place];
    plugin["set"][value.name] = value.setting.value;
    plugin["shown"][value.name] = value.shown;
    if (value.isUncertain) plugin["uncertain"].push_back(value.name);
  }
  const Json all{{"loss", nameOf(result.loss)},
                 {"error_db", result.errorDb},
                 {"residual_db", result.residualDb},
                 {"takes", result.history.size()},
                 {"offset", result.offset},
                 {"interrupted", result.isInterrupted},
                 {"plugins", plugins},
                 {"history", result.history}};
  return all.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string toSvg(const Result& result, const analysis::Sound& target) {
  Chart::Line search{nameOf(result.loss), Vector(result.history.size()), result.history};
  std::iota(search.x.begin(), search.x.end(), 1);
  const auto [wantedSpectrum, wantedLevel] = linesOf("target", target, 0);
  const auto [spectrum, level] = linesOf("found", result.audio, result.offset);
  const std::array charts{
      Chart{{"The least error so far", "takes", result.loss == Loss::own ? "loss" : "dB"}, {search}},
      Chart{{.title = "Spectrum", .xLabel = "Hz", .yLabel = "dB", .isLogarithmic = true, .mostSpan = 80},
            {wantedSpectrum, spectrum}},
      Chart{{.title = "Level", .xLabel = "s", .yLabel = "dB", .mostSpan = 60}, {wantedLevel, level}}};
  return toSvg(charts);
}

}  // namespace trimpot::matching
