#include "batch/manifest.h"

#include "base/fail.h"
#include "io/input_file.h"
#include "platform/output_file.h"

namespace trimpot {
namespace {

OutputFile manifestPlace(const std::string& path) {
  OutputFile place(path);
  if (place.isStream()) fail("{}: a manifest is read again by the next run. Give a file", path);
  return place;
}

}  // namespace

Manifest::Manifest(std::string path) : path_(std::move(path)), file_(manifestPlace(path_)) {
  if (!file_.isHeld())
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
      if (line.text.find(start) <= start.size() || start.starts_with(line.text)) continue;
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
  file_.replaceWith(next);
}

void Manifest::append(const std::string& record) { file_.append(record + '\n'); }

}  // namespace trimpot
