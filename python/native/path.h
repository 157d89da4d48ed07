// Paths to and from Python, as the bytes that `os.fsencode` gives. On Windows those are UTF-8, as trimpot's own are.
#pragma once

#include <nanobind/nanobind.h>

#include "platform/filesystem.h"

template <>
struct nanobind::detail::type_caster<trimpot::fs::path> {
  NB_TYPE_CASTER(trimpot::fs::path, io_name("str | os.PathLike", "pathlib.Path"))

  // NOLINTBEGIN(readability-identifier-naming): nanobind's names.
  bool from_python(handle given, std::uint32_t, cleanup_list*) noexcept {
    PyObject* encoded = nullptr;
    if (!PyUnicode_FSConverter(given.ptr(), static_cast<void*>(&encoded))) return PyErr_Clear(), false;
    value = steal<bytes>(encoded).c_str();
    return true;
  }

  static handle from_cpp(const trimpot::fs::path& path, rv_policy, cleanup_list*) noexcept {
    const auto text = steal(PyUnicode_DecodeFSDefault(path.string().c_str()));
    const auto pathlib = text.is_valid() ? steal(PyImport_ImportModule("pathlib")) : object();
    return pathlib.is_valid() ? PyObject_CallMethod(pathlib.ptr(), "Path", "O", text.ptr()) : nullptr;
  }
  // NOLINTEND(readability-identifier-naming)
};
