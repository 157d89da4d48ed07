#include "interchange/zip_archive.h"
#include "io/audio/fields.h"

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
    std::uint64_t size, packedSize, start;
    uLong method, checksum;
    bool isEncrypted;
  };

  std::string bytesAt(std::uint64_t place, std::size_t count) {
    std::string bytes(count, 0);
    stream.position = place;
    bytes.resize(stream.read(bytes));
    return bytes;
  }

  // minizip 1.1 overlooks the field in which ZIP64 keeps what 32 bits cannot hold, and so cannot open such a member.
  Member memberOf(const unz_file_info64& info, const unz64_file_pos& entry, std::string_view extra) {
    constexpr std::size_t startInEntry = 42, zip64Field = 1;
    const auto place = entry.pos_in_zip_directory + startInEntry;
    Member member{info.uncompressed_size,
                  info.compressed_size,
                  littleField(bytesAt(place, 4), 0, 4),
                  info.compression_method,
                  info.crc,
                  (info.flag & 1) != 0};
    while (!extra.empty() && littleField(extra, 0, 2) != zip64Field) extra = slice(extra, 4 + littleField(extra, 2, 2));
    // A newer minizip has read the sizes itself, but their places in the field still count.
    const auto stated = bytesAt(place - startInEntry + 20, 8);
    std::size_t next = 4;
    const auto widen = [&](std::uint64_t& value, std::uint64_t narrow) {
      if (narrow == UINT32_MAX && !extra.empty()) value = littleField(extra, std::exchange(next, next + 8), 8);
    };
    widen(member.size, littleField(stated, 4, 4));
    widen(member.packedSize, littleField(stated, 0, 4));
    widen(member.start, member.start);
    return member;
  }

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
  std::vector<char> text(zipPieceBytes), extra(zipPieceBytes);
  for (int status = unzGoToFirstFile(in.zip.get()); status == UNZ_OK; status = unzGoToNextFile(in.zip.get())) {
    unz_file_info64 info{};
    unz64_file_pos position{};
    if (unzGetCurrentFileInfo64(in.zip.get(), &info, text.data(), text.size(), extra.data(), extra.size(), nullptr,
                                0) != UNZ_OK)
      break;
    unzGetFilePos64(in.zip.get(), &position);
    if (++count > limits::archiveMembers)
      fail("{}: an archive may hold {} files. Export less", in.name, limits::archiveMembers);
    const auto member = in.memberOf(info, position, {extra.data(), info.size_file_extra});
    total += std::min<std::uint64_t>(member.size, limits::unpackedBytes + 1);
    if (total > limits::unpackedBytes)
      fail("{}: it unpacks to more than {} MB. Export less", in.name, limits::unpackedBytes / limits::megabyte);
    in.members.try_emplace(memberKey({text.data(), info.size_filename}), member);
  }
}

ZipReader::~ZipReader() = default;

bool ZipReader::contains(const std::string& member) const { return inside_->members.contains(memberKey(member)); }

void ZipReader::unpack(const std::string& member, const ByteSink& sink) {
  constexpr std::size_t headerBytes = 30;
  const auto& [size, packedSize, start, method, checksum, isEncrypted] = inside_->find(member);
  if (isEncrypted) fail("{}: {} is encrypted. Export it without a password", inside_->name, quote(member));
  const auto header = inside_->bytesAt(start, headerBytes);
  std::uint64_t place = start + headerBytes + littleField(header, 26, 2) + littleField(header, 28, 2), done = 0;
  const std::uint64_t end = place + packedSize;
  uLong sum = 0;
  const auto pass = [&](std::string_view bytes) {
    sum = crc32(sum, reinterpret_cast<const Bytef*>(bytes.data()), static_cast<uInt>(bytes.size()));
    done += bytes.size();
    sink(bytes);
  };
  z_stream flow{};
  const std::unique_ptr<z_stream, int (*)(z_streamp)> inflating(&flow, inflateEnd);
  bool isSound =
      header.starts_with("PK\3\4") && (method == 0 || method == Z_DEFLATED) && inflateInit2(&flow, -MAX_WBITS) == Z_OK;
  std::string unpacked(zipPieceBytes, 0);
  while (isSound && place < end && done <= size) {
    auto packed = inside_->bytesAt(place, std::min<std::uint64_t>(end - place, zipPieceBytes));
    place += packed.size();
    isSound = !packed.empty();
    if (method == 0) pass(packed);
    flow.next_in = reinterpret_cast<Bytef*>(packed.data());
    flow.avail_in = static_cast<uInt>(packed.size());
    for (flow.avail_out = 0; method == Z_DEFLATED && isSound && flow.avail_out == 0 && done <= size;) {
      flow.next_out = reinterpret_cast<Bytef*>(unpacked.data());
      flow.avail_out = zipPieceBytes;
      const int status = inflate(&flow, Z_NO_FLUSH);
      isSound = status == Z_OK || status == Z_STREAM_END || status == Z_BUF_ERROR;
      pass({unpacked.data(), zipPieceBytes - flow.avail_out});
    }
  }
  if (!isSound || done != size || sum != checksum)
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
