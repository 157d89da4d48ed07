#include "io/audio/sound_file.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/fail.h"

namespace trimpot {

template <class Transfer>
sf_count_t SoundFile::transfer(sf_count_t count, Transfer step) {
  sf_count_t done = 0;
  while (done < count) {
    const auto moved = step(done, static_cast<std::size_t>(count - done), start_ + position_);
    if (moved < 0 && errno == EINTR) continue;
    if (moved < 0) error_ = errno;
    if (moved <= 0) break;
    done += moved;
    position_ += moved;
  }
  return done;
}

SoundFile::SoundFile(int descriptor, sf_count_t start, int mode, SF_INFO& info)
    : descriptor_(descriptor), start_(start) {
  SF_VIRTUAL_IO io{};
  io.get_filelen = [](void* self) { return static_cast<SoundFile*>(self)->size(); };
  io.tell = [](void* self) { return static_cast<SoundFile*>(self)->position_; };
  io.seek = [](sf_count_t offset, int whence, void* self) -> sf_count_t {
    auto& file = *static_cast<SoundFile*>(self);
    // Told where an MP3 ends, the decoder guesses its length from the first frame, and libsndfile stops there.
    if (whence == SEEK_END && file.shownEnd_) return *file.shownEnd_;
    const auto from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? file.position_ : file.size();
    constexpr sf_count_t farthest = sf_count_t{1} << 60;  // A damaged header can ask for any place.
    if (offset < -from || offset > farthest - from) return -1;
    return file.position_ = from + offset;
  };
  io.read = [](void* bytes, sf_count_t count, void* self) {
    auto& file = *static_cast<SoundFile*>(self);
    return file.transfer(count, [&](sf_count_t done, std::size_t rest, off_t at) {
      return ::pread(file.descriptor_, static_cast<char*>(bytes) + done, rest, at);
    });
  };
  io.write = [](const void* bytes, sf_count_t count, void* self) {
    auto& file = *static_cast<SoundFile*>(self);
    return file.transfer(count, [&](sf_count_t done, std::size_t rest, off_t at) {
      return ::pwrite(file.descriptor_, static_cast<const char*>(bytes) + done, rest, at);
    });
  };
  if (mode == SFM_READ) {
    std::string mark(3, 0);
    if (::pread(descriptor, mark.data(), mark.size(), start) > 0 && startsLikeMpeg(mark)) shownEnd_ = -1;
  }
  handle_.reset(sf_open_virtual(&io, mode, &info, this));
  if (handle_ || !shownEnd_) return;
  // libsndfile 1.2.2 insists on a length. Where the guess is 0, it counts the frames.
  shownEnd_ = position_ = 0;
  info = {};
  handle_.reset(sf_open_virtual(&io, mode, &info, this));
}

sf_count_t SoundFile::size() const {
  struct stat status{};
  return ::fstat(descriptor_, &status) == 0 ? status.st_size - start_ : 0;
}

std::string SoundFile::problem() const {
  std::string text = error_ != 0 ? std::strerror(error_) : sf_strerror(get());
  if (text.starts_with("Error : ")) text.erase(0, 8);
  text.erase(text.find_last_not_of(". \n") + 1);
  return text;
}

bool startsLikeMpeg(std::string_view bytes) {
  return bytes.starts_with("ID3") || (bytes.size() > 1 && bytes[0] == '\xff' && (bytes[1] & 0xe0) == 0xe0);
}

Descriptor scratchFile(const std::string& name) {
  const char* chosen = std::getenv("TMPDIR");
  const std::string folder = chosen && *chosen ? chosen : "/tmp";
  auto path = folder + "/trimpot-XXXXXX";
  Descriptor file(::mkostemp(path.data(), O_CLOEXEC));
  if (!file) {
    fail("{}: in a pipe this format needs a temporary file, and {} takes none: {}. Set TMPDIR, or use WAV", name,
         folder, std::strerror(errno));
  }
  ::unlink(path.c_str());
  return file;
}

int writeAt(int descriptor, std::string_view bytes, off_t offset) {
  while (!bytes.empty()) {
    const auto written = ::pwrite(descriptor, bytes.data(), bytes.size(), offset);
    if (written < 0 && errno != EINTR) return errno;
    if (written < 0) continue;
    bytes.remove_prefix(static_cast<std::size_t>(written));
    offset += written;
  }
  return 0;
}

}  // namespace trimpot
