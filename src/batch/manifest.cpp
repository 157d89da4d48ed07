#include "batch/manifest.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>

#include "base/fail.h"
#include "io/input_file.h"
#include "platform/output_file.h"

namespace trimpot {
namespace {

// On a file system without locks, the run goes ahead.
bool lock(const Descriptor& file) { return ::flock(file.get(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

bool isStillAt(const Descriptor& file, const std::string& path) {
  struct stat opened{}, named{};
  return ::fstat(file.get(), &opened) == 0 && ::stat(path.c_str(), &named) == 0 && opened.st_ino == named.st_ino;
}

}  // namespace

Manifest::Manifest(std::string path) : path_(std::move(path)) {
  const OutputFile trial(path_);
  if (trial.isStream()) fail("{}: a manifest is read again by the next run. Give a file", path_);
  file_ = Descriptor(::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!file_) trial.failWriting(errno);
  if (!lock(file_) || !isStillAt(file_, path_))
    fail("{}: another batch is writing this manifest. Wait for it, or give this one a manifest of its own", path_);
}

void Manifest::read(const std::function<void(const Json&, std::string&&)>& take) const {
  constexpr std::string_view start = R"({"manifest":)";
  auto lines =
      linesOf(decodeText(readWholeFile(path_, limits::manifestBytes, "a manifest"), path_), path_, 10 * limits::jobs);
  for (Line& line : lines) {
    Json record;
    try {
      record = parseObject(line.text, limits::jobDepth + 1);
    } catch (const InputError&) {
      if (&line == &lines.back() && (line.text.starts_with(start) || start.starts_with(line.text))) return;
    }
    if (!record.contains("manifest")) {
      fail(
          "{}:{}: this is not a line of a manifest, so the file is left as it is. Mend or remove it, or name another "
          "manifest",
          path_, line.number);
    }
    if (record["manifest"] != version)
      fail("{}:{}: a newer trimpot wrote this manifest. Use that, or name another manifest", path_, line.number);
    take(record, std::move(line.text));
  }
}

void Manifest::rewrite(std::span<const std::string> records) {
  OutputFile next(path_);
  std::string piece;
  for (const auto& record : records) {
    if (!record.empty()) (piece += record) += '\n';
    if (piece.size() > limits::megabyte) next.write(std::exchange(piece, {}));
  }
  next.write(piece);
  Descriptor kept(::fcntl(next.descriptor(), F_DUPFD_CLOEXEC, 0));
  lock(kept);
  next.commit();
  file_ = std::move(kept);
}

// A process that was forked meanwhile holds the descriptor too.
Manifest::~Manifest() { ::flock(file_.get(), LOCK_UN); }

void Manifest::append(const std::string& record) {
  OutputFile(Descriptor(::fcntl(file_.get(), F_DUPFD_CLOEXEC, 0)), path_).write(record + '\n');
}

}  // namespace trimpot
