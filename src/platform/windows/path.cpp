// Paths as text, with no look at the disk.
#include <algorithm>

#include "platform/windows/filesystem.h"

namespace trimpot::fs {

path::path(std::string text) : text_(std::move(text)) {
  std::ranges::replace(text_, '\\', '/');
  // `systemPath` puts the mark of a long path back where it is needed.
  if (text_.starts_with("//?/UNC/")) text_.erase(2, 6);
  if (text_.starts_with("//?/") && text_.size() > 5 && text_[5] == ':') text_.erase(0, 4);
}

path path::root_name() const {
  if (text_.size() > 1 && text_[1] == ':') return text_.substr(0, 2);
  if (!text_.starts_with("//")) return {};
  const auto share = text_.find('/', 2);
  return text_.substr(0, share == std::string::npos ? share : text_.find('/', share + 1));
}

std::size_t path::rootSize() const {
  return std::min(text_.find_first_not_of('/', root_name().text_.size()), text_.size());
}

bool path::is_absolute() const {
  const auto drive = root_name().text_.size();
  return text_.starts_with("//") || (drive > 0 && rootSize() > drive);
}

path path::filename() const { return text_.substr(std::max(text_.rfind('/') + 1, rootSize())); }

path path::parent_path() const {
  auto size = text_.size() - filename().text_.size();
  while (size > rootSize() && text_[size - 1] == '/') --size;
  return text_.substr(0, size);
}

path path::extension() const {
  const auto name = filename().text_;
  const auto dot = name.rfind('.');
  return dot == std::string::npos || dot == 0 || name == ".." ? "" : name.substr(dot);
}

path path::stem() const { return filename().replace_extension(); }

path& path::replace_extension(const path& ending) {
  text_.resize(text_.size() - extension().text_.size());
  if (!ending.empty() && !ending.text_.starts_with('.')) text_ += '.';
  text_ += ending.text_;
  return *this;
}

path path::lexically_normal() const {
  if (empty()) return {};
  std::string normal = root_name();
  const bool hasRoot = rootSize() > normal.size();
  if (hasRoot) normal += '/';
  std::vector<std::string> names;
  bool endsInFolder = false;
  for (std::size_t start = rootSize(), end = 0; start <= text_.size(); start = end + 1) {
    end = std::min(text_.find('/', start), text_.size());
    auto name = text_.substr(start, end - start);
    const bool goesUp = name == ".." && (names.empty() ? hasRoot : names.back() != "..");
    endsInFolder = goesUp || name.empty() || name == ".";
    if (goesUp && !names.empty()) names.pop_back();
    if (!endsInFolder) names.push_back(std::move(name));
  }
  for (const auto& name : names) normal.append(name) += '/';
  if (!names.empty() && (!endsInFolder || names.back() == "..")) normal.pop_back();
  return normal.empty() ? "." : normal;
}

path path::lexically_relative(const path& base) const {
  std::string up;
  for (path folder = base.has_filename() ? base : base.parent_path();; folder = folder.parent_path(), up += "../") {
    const auto start = (folder / "").text_;
    if (text_.starts_with(start)) return (path(up) / text_.substr(start.size())).lexically_normal();
    if (!folder.has_relative_path()) return {};
  }
}

path operator/(const path& folder, const path& below) {
  if (!below.root_name().empty()) return below;
  if (below.text_.starts_with('/')) return folder.root_name().text_ + below.text_;
  const bool needsSlash = folder.has_filename() || (folder.is_absolute() && !folder.text_.ends_with('/'));
  return folder.text_ + (needsSlash ? "/" : "") + below.text_;
}

}  // namespace trimpot::fs
