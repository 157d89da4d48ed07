#pragma once

#include <string>

namespace trimpot {

struct PageRequest {
  enum class Form { table, json, xml };

  std::string layoutFile;
  std::string remote;  ///< A device's name, to ask for before the generic ones.
  int cells = 0;       ///< The most on a page; 0 leaves pages as they were written.
  Form form = Form::table;
};

}  // namespace trimpot
