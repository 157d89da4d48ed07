// A plugin's pages for one remote control, and how files spell their parts.
#pragma once

#include <span>
#include <string_view>

#include "trimpot/page.h"

namespace trimpot {

/// All that a VST3 XML representation holds, with its templates expanded.
struct Layout {
  struct Subject {
    std::string classId, name, vendor;
    bool operator==(const Subject&) const = default;
  };
  struct Remote {
    std::string name = "Generic", vendor, version = "1.0", host;
    bool operator==(const Remote&) const = default;
  };
  Subject plugin;
  Remote remote;
  std::string originator, date, comment;
  std::vector<Page> pages;
  bool operator==(const Layout&) const = default;
};

/// The target of a link that returns to the page before.
constexpr std::string_view linkBack = "..";

/// The spelling of each value of an enum, in its order.
template <class Enum>
std::span<const std::string_view> spellings();
template <>
std::span<const std::string_view> spellings<LayerType>();
template <>
std::span<const std::string_view> spellings<LedStyle>();
template <>
std::span<const std::string_view> spellings<SwitchStyle>();
template <>
std::span<const std::string_view> spellings<LayerFunction>();

template <class Enum>
std::string_view spelling(Enum value) {
  return spellings<Enum>()[static_cast<std::size_t>(value)];
}

/// Cuts pages to at most `cells` each. What overflows "Filter" goes to "Filter 2", so links keep their targets.
std::vector<Page> paginate(const std::vector<Page>& pages, std::size_t cells);

/// The layout as a VST3 XML representation. docs/pages.md defines the parts that Steinberg leaves open.
std::string toXml(const Layout& layout);

}  // namespace trimpot
