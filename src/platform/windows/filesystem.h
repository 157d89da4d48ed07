// The part of std::filesystem that trimpot uses. The standard library's paths are UTF-16 here, and MinGW's know neither
// long paths nor network shares nor links.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

// NOLINTBEGIN(readability-identifier-naming): the standard's names.
namespace trimpot::fs {

/// UTF-8, with `/` between folders: Windows takes that too, and a file that holds it opens on any system.
class path {
 public:
  path() = default;
  path(std::string text);
  path(std::string_view text) : path(std::string(text)) {}
  path(const char* text) : path(std::string(text)) {}

  operator std::string() const { return text_; }
  std::string string() const { return text_; }
  bool empty() const { return text_.empty(); }

  /// "C:", "//server/share", or nothing.
  path root_name() const;
  path parent_path() const;
  path filename() const;
  path stem() const;
  path extension() const;
  path lexically_normal() const;
  /// Empty if there is no way from `base` to here, as from one drive to another. Both must be normal.
  path lexically_relative(const path& base) const;
  bool has_relative_path() const { return rootSize() < text_.size(); }
  bool has_parent_path() const { return !parent_path().empty(); }
  bool has_filename() const { return !filename().empty(); }
  bool has_extension() const { return !extension().empty(); }
  bool is_absolute() const;

  path& replace_extension(const path& ending = {});
  path& replace_filename(const path& name) { return *this = parent_path() / name; }

  friend path operator/(const path& folder, const path& below);
  friend bool operator==(const path&, const path&) = default;
  friend std::strong_ordering operator<=>(const path&, const path&) = default;

 private:
  std::size_t rootSize() const;

  std::string text_;
};

class directory_iterator {
 public:
  struct Entry {
    const fs::path& path() const { return place; }
    fs::path place;
  };

  directory_iterator() = default;
  directory_iterator(const path& folder, std::error_code& error);

  const Entry* operator->() const { return &left_.back(); }
  void increment(std::error_code&) { left_.pop_back(); }
  bool operator==(const directory_iterator& other) const { return left_.size() == other.left_.size(); }

 private:
  std::vector<Entry> left_;
};

path absolute(const path& place, std::error_code& error);
path weakly_canonical(const path& place, std::error_code& error);
path current_path(std::error_code& error);
void current_path(const path& folder, std::error_code& error);
bool exists(const path& place, std::error_code& error);
bool is_directory(const path& place, std::error_code& error);
bool is_regular_file(const path& place, std::error_code& error);
bool is_symlink(const path& place, std::error_code& error);
bool equivalent(const path& a, const path& b, std::error_code& error);
std::uintmax_t file_size(const path& file, std::error_code& error);
bool create_directory(const path& folder, std::error_code& error);
bool create_directories(const path& folder, std::error_code& error);
bool remove(const path& place, std::error_code& error);

/// These throw `std::system_error`.
path absolute(const path& place);
path current_path();
bool is_regular_file(const path& place);
bool remove(const path& place);

}  // namespace trimpot::fs
// NOLINTEND(readability-identifier-naming)
