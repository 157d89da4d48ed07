#include "interchange/zip_archive.h"

#include <minizip/unzip.h>
#include <minizip/zip.h>

#include <algorithm>
#include <cerrno>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "base/fail.h"
#include "base/input_limits.h"
#include "io/input_file.h"
#include "platform/file_access.h"

namespace trimpot {

constexpr std::size_t zipPieceBytes = 1 << 16;

// What minizip reads and writes through, so that it works on a descriptor and opens nothing itself.
struct ZipStream {
  int descriptor = -1;
  std::uint64_t size = 0, position = 0;
  int error = 0;
  std::string ahead;  // Starts at `aheadStart`.
  std::uint64_t aheadStart = 0;

  // minizip reads its directory a byte at a time.
  std::size_t read(std::span<char> into) {
    if (position < aheadStart || position - aheadStart > ahead.size() ||
        into.size() > ahead.size() - (position - aheadStart)) {
      ahead.resize(std::max(into.size(), zipPieceBytes / 8));
      const Transfer done = readAt(descriptor, ahead, aheadStart = position);
      error = done.error;
      ahead.resize(done.bytes);
    }
    const std::size_t count = ahead.copy(into.data(), into.size(), position - aheadStart);
    position += count;
    return count;
  }

  zlib_filefunc64_def functions() {
    zlib_filefunc64_def calls{};
    calls.opaque = this;
    calls.zopen64_file = [](void* self, const void*, int) { return self; };
    calls.zclose_file = [](void*, void*) { return 0; };
    calls.zerror_file = [](void* self, void*) { return of(self).error; };
    calls.ztell64_file = [](void* self, void*) -> ZPOS64_T { return of(self).position; };
    calls.zseek64_file = [](void* self, void*, ZPOS64_T offset, int origin) {
      ZipStream& stream = of(self);
      const auto base = origin == ZLIB_FILEFUNC_SEEK_CUR ? stream.position : stream.size;
      stream.position = offset + (origin == ZLIB_FILEFUNC_SEEK_SET ? 0 : base);
      return 0L;
    };
    calls.zread_file = [](void* self, void*, void* into, uLong count) -> uLong {
      return of(self).read({static_cast<char*>(into), count});
    };
    calls.zwrite_file = [](void* self, void*, const void* bytes, uLong count) -> uLong {
      ZipStream& stream = of(self);
      if (stream.error == 0)
        stream.error = writeAt(stream.descriptor, {static_cast<const char*>(bytes), count}, stream.position);
      stream.position += count;
      stream.size = std::max(stream.size, stream.position);
      return stream.error == 0 ? count : 0;
    };
    return calls;
  }

  static ZipStream& of(void* self) { return *static_cast<ZipStream*>(self); }
};

namespace {

std::string memberKey(std::string name) {
  std::ranges::replace(name, '\\', '/');
  return name.starts_with("./") ? name.substr(2) : name;
}

}  // namespace

struct ZipReader::Inside {
  struct Member {
    unz64_file_pos position;
    std::uint64_t size;
    bool isEncrypted;
  };

  const Member& find(const std::string& member) const {
    const auto found = members.find(memberKey(member));
    if (found == members.end()) fail<Code::unreadable>("{}: it holds no {}. Export it again", name, quote(member));
    return found->second;
  }

  Descriptor file;
  std::string name;
  ZipStream stream;
  std::unique_ptr<void, int (*)(unzFile)> zip{nullptr, unzClose};
  std::map<std::string, Member> members;
};

ZipReader::ZipReader(Descriptor file, std::string name) : inside_(std::make_unique<Inside>()) {
  Inside& in = *inside_;
  in.file = std::move(file);
  in.name = std::move(name);
  const auto extent = unreadExtent(in.file.get());
  if (!extent) fail("{}: a ZIP file cannot be read from a pipe. Give a file", in.name);
  in.stream = {in.file.get(), extent->end()};
  auto calls = in.stream.functions();
  in.zip.reset(unzOpen2_64("", &calls));
  if (!in.zip) fail("{}: this is no ZIP file, or it is cut short. Export or copy it again", in.name);

  std::uint64_t total = 0, count = 0;
  std::vector<char> text(zipPieceBytes);
  for (int status = unzGoToFirstFile(in.zip.get()); status == UNZ_OK; status = unzGoToNextFile(in.zip.get())) {
    unz_file_info64 info{};
    unz64_file_pos position{};
    if (unzGetCurrentFileInfo64(in.zip.get(), &info, text.data(), text.size(), nullptr, 0, nullptr, 0) != UNZ_OK) break;
    unzGetFilePos64(in.zip.get(), &position);
    if (++count > limits::archiveMembers)
      fail("{}: an archive may hold {} files. Export less", in.name, limits::archiveMembers);
    total += std::min<std::uint64_t>(info.uncompressed_size, limits::unpackedBytes + 1);
    if (total > limits::unpackedBytes)
      fail("{}: it unpacks to more than {} MB. Export less", in.name, limits::unpackedBytes / limits::megabyte);
    in.members.try_emplace(memberKey({text.data(), info.size_filename}),
                           Inside::Member{position, info.uncompressed_size, (info.flag & 1) != 0});
  }
}

ZipReader::~ZipReader() = default;

bool ZipReader::contains(const std::string& member) const { return inside_->members.contains(memberKey(member)); }

void ZipReader::unpack(const std::string& member, const ByteSink& sink) {
  const auto& [position, size, isEncrypted] = inside_->find(member);
  if (isEncrypted) fail("{}: {} is encrypted. Export it without a password", inside_->name, quote(member));
  void* zip = inside_->zip.get();
  int count = unzGoToFilePos64(zip, &position) == UNZ_OK && unzOpenCurrentFile(zip) == UNZ_OK ? 1 : -1;
  std::vector<char> piece(zipPieceBytes);
  std::uint64_t done = 0;
  while (count > 0 && done <= size && (count = unzReadCurrentFile(zip, piece.data(), zipPieceBytes)) > 0) {
    sink({piece.data(), static_cast<std::size_t>(count)});
    done += count;
  }
  if (unzCloseCurrentFile(zip) != UNZ_OK || count < 0 || done != size)
    fail("{}: {} is damaged, or packed by a method other than deflate. Export it again", inside_->name, quote(member));
}

std::string ZipReader::read(const std::string& member, std::size_t mostBytes) {
  if (inside_->find(member).size > mostBytes) {
    fail("{}: {} unpacks to more than {} MB. Export less", inside_->name, quote(member), mostBytes / limits::megabyte);
  }
  std::string bytes;
  unpack(member, [&](std::string_view piece) { bytes += piece; });
  return bytes;
}

struct ZipWriter::Inside {
  void check(int status) const {
    if (status != ZIP_OK || stream.error != 0) file.failWriting(stream.error != 0 ? stream.error : EIO);
  }

  void add(const std::string& member, bool deflates, const std::function<void(const ByteSink&)>& produce) const {
    constexpr uLong namesAreUtf8 = 1 << 11;
    zip_fileinfo info{};  // One date for all, so that the same project gives the same bytes.
    info.tmz_date.tm_mday = 1;
    info.tmz_date.tm_year = 1980;
    check(zipOpenNewFileInZip4_64(zip.get(), member.c_str(), &info, nullptr, 0, nullptr, 0, nullptr,
                                  deflates ? Z_DEFLATED : 0, deflates ? Z_DEFAULT_COMPRESSION : 0, 0, -MAX_WBITS,
                                  DEF_MEM_LEVEL, Z_DEFAULT_STRATEGY, nullptr, 0, 0, namesAreUtf8, 0));
    std::uint64_t size = 0;
    produce([&](std::string_view bytes) {
      size += bytes.size();
      if (size >= UINT32_MAX)
        fail("{}: {} is over 4 GB, which is too large to pack. Split it", file.path(), quote(member));
      check(zipWriteInFileInZip(zip.get(), bytes.data(), static_cast<unsigned>(bytes.size())));
    });
    check(zipCloseFileInZip(zip.get()));
  }

  OutputFile& file;
  ZipStream stream;
  std::unique_ptr<void, int (*)(zipFile)> zip{nullptr, [](zipFile open) { return zipClose(open, nullptr); }};
};

ZipWriter::ZipWriter(OutputFile& file) : inside_(std::make_unique<Inside>(Inside{file, {file.descriptor()}})) {
  if (file.isStream()) fail("{}: a ZIP file cannot be written to a pipe. Give a file", file.path());
  auto calls = inside_->stream.functions();
  inside_->zip.reset(zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &calls));
  inside_->check(inside_->zip ? ZIP_OK : ZIP_ERRNO);
}

ZipWriter::~ZipWriter() = default;

void ZipWriter::add(const std::string& member, std::string_view bytes) {
  inside_->add(member, true, [&](const ByteSink& sink) { sink(bytes); });
}

void ZipWriter::store(const std::string& member, const std::function<void(const ByteSink&)>& produce) {
  inside_->add(member, false, produce);
}

void ZipWriter::finish() { inside_->check(zipClose(inside_->zip.release(), nullptr)); }

}  // namespace trimpot
