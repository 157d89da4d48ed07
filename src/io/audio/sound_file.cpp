#include "io/audio/sound_file.h"

#include <cstdio>
#include <cstring>

#include "io/audio/fields.h"

namespace trimpot {

SoundFile::SoundFile(int descriptor, Excerpt excerpt, SF_INFO& info)
    : descriptor_(descriptor), excerpt_(std::move(excerpt)), size_(excerpt_.head.size()) {
  for (const Extent& extent : excerpt_.extents) ends_.push_back(size_ += extent.size);
  std::string mark(3, 0);
  read(mark);
  position_ = 0;
  // Told where an MP3 ends, the decoder guesses its length from the first frame, and libsndfile stops there.
  if (mark == "ID3" || bigField(mark, 0, 2) >= 0xffe0) shownEnd_ = -1;
  open(SFM_READ, info);
  if (handle_ || !shownEnd_) return;
  // libsndfile 1.2.2 insists on a length. Where the guess is 0, it counts the frames.
  shownEnd_ = 0;
  position_ = 0;
  info = {};
  open(SFM_READ, info);
}

SoundFile::SoundFile(int descriptor, std::uint64_t start, SF_INFO& info) : descriptor_(descriptor), start_(start) {
  open(SFM_WRITE, info);
}

void SoundFile::open(int mode, SF_INFO& info) {
  SF_VIRTUAL_IO io{};
  io.get_filelen = [](void* self) { return static_cast<sf_count_t>(static_cast<SoundFile*>(self)->size_); };
  io.tell = [](void* self) { return static_cast<sf_count_t>(static_cast<SoundFile*>(self)->position_); };
  io.seek = [](sf_count_t offset, int whence, void* self) {
    return static_cast<SoundFile*>(self)->seek(offset, whence);
  };
  io.read = [](void* bytes, sf_count_t count, void* self) {
    const std::span into(static_cast<char*>(bytes), static_cast<std::size_t>(std::max<sf_count_t>(count, 0)));
    return static_cast<sf_count_t>(static_cast<SoundFile*>(self)->read(into));
  };
  io.write = [](const void* bytes, sf_count_t count, void* self) {
    const std::string_view from(static_cast<const char*>(bytes), static_cast<std::size_t>(count));
    return static_cast<sf_count_t>(static_cast<SoundFile*>(self)->write(from));
  };
  handle_.reset(sf_open_virtual(&io, mode, &info, this));
  if (!handle_) openingProblem_ = sf_strerror(nullptr);
}

sf_count_t SoundFile::seek(sf_count_t offset, int whence) {
  if (whence == SEEK_END && shownEnd_) return *shownEnd_;
  const auto from = static_cast<sf_count_t>(whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position_ : size_);
  constexpr sf_count_t farthest = sf_count_t{1} << 60;  // A damaged header can ask for any place.
  if (offset < -from || offset > farthest - from) return -1;
  position_ = static_cast<std::uint64_t>(from + offset);
  return from + offset;
}

std::size_t SoundFile::read(std::span<char> into) {
  auto done = slice(excerpt_.head, position_).copy(into.data(), into.size());
  position_ += done;
  while (done < into.size()) {
    const auto end = std::ranges::upper_bound(ends_, position_);
    if (end == ends_.end()) break;
    const auto rest = *end - position_;
    const auto at = excerpt_.extents[static_cast<std::size_t>(end - ends_.begin())].end() - rest;
    const auto [bytes, error] =
        readAt(descriptor_, into.subspan(done, std::min<std::uint64_t>(into.size() - done, rest)), at);
    done += bytes;
    position_ += bytes;
    if (error != 0) error_ = error;
    if (error != 0 || bytes == 0) break;
  }
  return done;
}

std::size_t SoundFile::write(std::string_view bytes) {
  if (const int error = writeAt(descriptor_, bytes, start_ + position_)) {
    error_ = error;
    return 0;
  }
  position_ += bytes.size();
  size_ = std::max(size_, position_);
  return bytes.size();
}

std::string SoundFile::problem() const {
  std::string text = error_ != 0 ? std::strerror(error_) : handle_ ? sf_strerror(get()) : openingProblem_;
  if (text.starts_with("Error : ")) text.erase(0, 8);
  text.erase(text.find_last_not_of(". \n") + 1);
  return text;
}

}  // namespace trimpot
