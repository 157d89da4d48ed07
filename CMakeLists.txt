cmake_minimum_required(VERSION 3.25)
project(trimpot VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Exact parameter automation for VST3, CLAP and LV2 plugins, without a DAW")

option(TRIMPOT_TESTS "Build the tests, their probe plugins and the benchmarks" OFF)
option(TRIMPOT_KIT "Build the plugin kit and its examples, which need cairo and xcb" ON)
option(TRIMPOT_LIVE "Build trimpot-live, which needs JACK, RtAudio, RtMidi and xcb" ON)
include(CMakeDependentOption)
cmake_dependent_option(TRIMPOT_LV2 "Host LV2 plugins, which needs lilv and suil" ON "NOT WIN32" OFF)
set(TRIMPOT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(Settings)
include(Platform)
include(Dependencies)

add_subdirectory(src)
add_subdirectory(cli)

if(TRIMPOT_KIT)
  include(TrimpotPlugin)
  add_subdirectory(src/kit)
  add_subdirectory(examples)
endif()

if(SKBUILD OR (TRIMPOT_TESTS AND NOT CMAKE_CROSSCOMPILING AND NOT WIN32))
  add_subdirectory(python)
endif()

if(WIN32)
  include(windows/Extras)
  return()
endif()

if(TRIMPOT_TESTS AND MANYLINUX)
  add_subdirectory(tests/windows/zam)  # Debian's builds of them need a newer glibc.
elseif(TRIMPOT_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(NOT TRIMPOT_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
    add_subdirectory(bench)
  endif()
endif()

include(Install)
include(Package)
