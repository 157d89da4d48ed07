# Finds what the project builds on. Everything that is missing is named in one message, by its Debian package.
find_package(Threads REQUIRED)
set(missing_packages "")

# Makes the target dep::<name> from a header and, where one is given, a library.
macro(trimpot_need name package header)
  cmake_parse_arguments(need "" "LIBRARY" "SUFFIXES;HINTS" ${ARGN})
  string(TOUPPER ${name} upper)
  find_path(${upper}_DIR ${header} HINTS ${need_HINTS} PATH_SUFFIXES ${need_SUFFIXES})
  if(need_LIBRARY)
    find_library(${upper}_LIBRARY ${need_LIBRARY})
  endif()
  if(NOT ${upper}_DIR OR (need_LIBRARY AND NOT ${upper}_LIBRARY))
    list(APPEND missing_packages ${package})
  else()
    add_library(dep::${name} INTERFACE IMPORTED)
    target_include_directories(dep::${name} SYSTEM INTERFACE ${${upper}_DIR})
    if(need_LIBRARY)
      target_link_libraries(dep::${name} INTERFACE ${${upper}_LIBRARY})
    endif()
  endif()
endmacro()

trimpot_need(vst3_sdk juce-modules-source-data pluginterfaces/vst/ivsteditcontroller.h
             HINTS $ENV{VST3_SDK_DIR} /usr/include/vst3sdk /usr/src/vst3sdk
                   /usr/share/juce/modules/juce_audio_processors/format_types/VST3_SDK)
trimpot_need(clap_sdk dpf-source clap/ext/params.h
             HINTS $ENV{CLAP_SDK_DIR} /usr/local/include /usr/include /usr/share/dpf/distrho/src)
trimpot_need(sndfile libsndfile1-dev sndfile.h LIBRARY sndfile)
trimpot_need(soxr libsoxr-dev soxr.h LIBRARY soxr)
trimpot_need(fmt libfmt-dev fmt/core.h)
trimpot_need(pugixml libpugixml-dev pugixml.hpp LIBRARY pugixml)
trimpot_need(cli11 libcli11-dev CLI/CLI.hpp)
trimpot_need(fast_float libfast-float-dev fast_float/fast_float.h)
trimpot_need(utfcpp libutfcpp-dev utf8.h SUFFIXES utf8cpp)
trimpot_need(json nlohmann-json3-dev nlohmann/json.hpp)
trimpot_need(queue libreaderwriterqueue-dev readerwriterqueue/readerwriterqueue.h)
trimpot_need(cereal libcereal-dev cereal/cereal.hpp)
if(TRIMPOT_KIT)
  trimpot_need(cairo libcairo2-dev cairo-xcb.h SUFFIXES cairo LIBRARY cairo)
  trimpot_need(xcb libxcb1-dev xcb/xcb.h LIBRARY xcb)
endif()

if(missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "trimpot needs system packages that are not installed. On Debian or Ubuntu:\n"
                      "  sudo apt-get install ${missing_packages}\n")
endif()
