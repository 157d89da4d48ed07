#pragma once

#include <string>

namespace trimpot::check {

enum class Likeness {
  same,       ///< One text, or one quantity as far as its digits tell.
  different,  ///< Two quantities of one kind.
  unrelated,  ///< Other words, or other kinds of unit: only a person can tell whether they mean the same.
};

/// `slack` is by how many of the coarser last digit two numbers may differ.
Likeness compareTexts(const std::string& a, const std::string& b, double slack);

}  // namespace trimpot::check
