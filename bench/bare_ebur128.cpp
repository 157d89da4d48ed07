// The loudness and the true peak of a file by libebur128 alone: what measuring costs a program that does nothing else.
#include <ebur128.h>
#include <sndfile.h>

#include <cstdio>
#include <vector>

int main(int count, char** arguments) {
  constexpr sf_count_t block = 8192;
  SF_INFO info{};
  SNDFILE* file = count > 1 ? sf_open(arguments[1], SFM_READ, &info) : nullptr;
  if (!file) return 2;
  const bool findsTruePeak = count == 2;  // Any further argument leaves it out.
  ebur128_state* meter =
      ebur128_init(info.channels, info.samplerate, EBUR128_MODE_I | (findsTruePeak ? EBUR128_MODE_TRUE_PEAK : 0));
  std::vector<float> samples(block * info.channels);
  while (const auto frames = sf_readf_float(file, samples.data(), block))
    ebur128_add_frames_float(meter, samples.data(), frames);
  double loudness = 0;
  ebur128_loudness_global(meter, &loudness);
  std::printf("%.2f\n", loudness);
  ebur128_destroy(&meter);
  sf_close(file);
}
