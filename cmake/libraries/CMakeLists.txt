# The libraries of a build for Windows or of a manylinux wheel, from Debian's source packages: static, with their headers and
# licences. Their own build systems would take longer to ask the compiler what it has than to compile, so the answers are here.
cmake_minimum_required(VERSION 3.25)
project(trimpot_libraries LANGUAGES C CXX)

set(SOURCES "" CACHE PATH "Where the source packages are unpacked")
set(pins libsndfile=1.2.0 flac=1.4.2 libogg=1.3.5 libvorbis=1.3.7 opus=1.3.1 mpg123=1.31.2 lame=3.100 libsoxr=0.1.3
         pugixml=1.13 minizip=1.1 civetweb=1.15 rtaudio=5.2.0~ds1 rtmidi=5.0.0 utf8proc=2.8.0 soundtouch=2.3.2
         libebur128=1.2.6)
set(debian_source ${CMAKE_CURRENT_SOURCE_DIR}/../../scripts/debian-source)
execute_process(COMMAND ${debian_source} ${SOURCES} ${pins} COMMAND_ERROR_IS_FATAL ANY)

set(CMAKE_C_FLAGS_RELEASE -O2)
set(CMAKE_CXX_FLAGS_RELEASE -O2)
add_compile_options(-w)
add_compile_definitions(NDEBUG _FILE_OFFSET_BITS=64 WIN32_LEAN_AND_MEAN)
find_program(CMAKE_C_COMPILER_LAUNCHER ccache)

if(WIN32)
  set(long_bytes 4)
  set(flac_files src/share/win_utf8_io/*.c)
  set(sndfile_answers OS_IS_WIN32 USE_WINDOWS_API HAVE_IO_H)
  set(sndfile_defines __USE_MINGW_ANSI_STDIO=1 SIZEOF_WCHAR_T=2)
  set(rtaudio_systems __WINDOWS_WASAPI__)
  set(rtmidi_systems __WINDOWS_MM__)
  set(runtime_packages libz-mingw-w64-dev mingw-w64-common gcc-mingw-w64-base)
else()
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  include_directories(${PROJECT_BINARY_DIR}/include)
  set(long_bytes 8)
  set(flac_defines HAVE_SYS_PARAM_H)
  set(sndfile_answers HAVE_FSYNC HAVE_FTRUNCATE HAVE_GMTIME_R HAVE_LOCALTIME_R HAVE_BYTESWAP_H HAVE_ENDIAN_H)
  set(sndfile_defines SIZEOF_WCHAR_T=4)
  set(rtaudio_systems __LINUX_ALSA__ __LINUX_PULSE__ __UNIX_JACK__)
  set(rtmidi_systems __LINUX_ALSA__ __UNIX_JACK__ JACK_HAS_PORT_RENAME)
  set(runtime_packages gcc-12-base lv2-dev libasound2-dev libpulse-dev libjack-jackd2-dev libxcb1-dev)
endif()

# Puts a target's objects into each library that is named after it.
function(archive objects)
  foreach(library ${ARGN})
    if(NOT TARGET ${library})
      add_library(${library} STATIC)
      install(TARGETS ${library} ARCHIVE DESTINATION lib)
    endif()
    target_link_libraries(${library} PRIVATE ${objects})
  endforeach()
endfunction()

# Compiles the FILES of a source package, but those that match WITHOUT, into each library of INTO.
function(compile package)
  cmake_parse_arguments(PARSE_ARGV 1 "" "" "WITHOUT" "INTO;FILES;INCLUDES;DEFINES;HEADERS")
  foreach(list _FILES _INCLUDES _HEADERS)
    list(TRANSFORM ${list} PREPEND ${SOURCES}/${package}/)
  endforeach()
  file(GLOB files ${_FILES})
  if(_WITHOUT)
    list(FILTER files EXCLUDE REGEX "/(${_WITHOUT})\\.c$")
  endif()
  add_library(${package}_objects OBJECT ${files})
  target_include_directories(${package}_objects PRIVATE ${PROJECT_BINARY_DIR}/${package} ${_INCLUDES})
  target_compile_definitions(${package}_objects PRIVATE ${_DEFINES})
  archive(${package}_objects ${_INTO})
  install(FILES ${_HEADERS} DESTINATION include)
  install(FILES ${SOURCES}/${package}/debian/copyright DESTINATION licences RENAME ${package}.txt)
endfunction()

# Fills in a package's template, with each further NAME or NAME=VALUE set.
function(fill_in package template header)
  foreach(setting ${ARGN})
    string(REGEX MATCH "^([^=]+)=(.*)" has_value "${setting}")
    if(has_value)
      set(${CMAKE_MATCH_1} "${CMAKE_MATCH_2}")
    else()
      set(${setting} 1)
    endif()
  endforeach()
  configure_file(${SOURCES}/${package}/${template} ${package}/${header} @ONLY)
endfunction()

# libsndfile, with its codecs in the same archive.
fill_in(libogg include/ogg/config_types.h.in ../include/ogg/config_types.h INCLUDE_INTTYPES_H INCLUDE_STDINT_H INCLUDE_SYS_TYPES_H
        SIZE16=int16_t USIZE16=uint16_t SIZE32=int32_t USIZE32=uint32_t SIZE64=int64_t USIZE64=uint64_t)
compile(libogg INTO sndfile FILES src/*.c INCLUDES include)
compile(libvorbis INTO sndfile FILES lib/*.c WITHOUT "barkmel|psytune|tone|vorbisfile" INCLUDES include lib ../libogg/include)
compile(opus INTO sndfile FILES src/*.c celt/*.c silk/*.c silk/float/*.c WITHOUT "[a-z_]*demo|opus_compare"
        INCLUDES include celt silk silk/float DEFINES OPUS_BUILD VAR_ARRAYS HAVE_LRINTF HAVE_LRINT)
compile(flac INTO sndfile FILES src/libFLAC/*.c ${flac_files} WITHOUT "[a-z_]*_intrin_[a-z0-9]*|metadata_iterators"
        INCLUDES include src/libFLAC/include ../libogg/include
        DEFINES FLAC__NO_DLL FLAC__NO_ASM FLAC__HAS_OGG=1 HAVE_LROUND=1 HAVE_STDINT_H HAVE_INTTYPES_H HAVE_FSEEKO HAVE_BSWAP16
                HAVE_BSWAP32 ENABLE_64_BIT_WORDS=1 CPU_IS_BIG_ENDIAN=0 WORDS_BIGENDIAN=0 PACKAGE_VERSION="1.4.2" ${flac_defines})
compile(lame INTO sndfile FILES libmp3lame/*.c INCLUDES include libmp3lame
        DEFINES STDC_HEADERS HAVE_STDINT_H HAVE_ERRNO_H HAVE_FCNTL_H USE_FAST_LOG ieee754_float32_t=float)
configure_file(${SOURCES}/lame/include/lame.h libsndfile/lame/lame.h COPYONLY)

fill_in(mpg123 ports/cmake/src/config.cmake.h.in config.h ACCURATE_ROUNDING FRAME_INDEX GAPLESS IEEE_FLOAT USE_NEW_HUFFTABLE
        HAVE_INTTYPES_H HAVE_LIMITS_H HAVE_STDINT_H HAVE_STDIO_H HAVE_STDLIB_H HAVE_STRERROR HAVE_STRING_H HAVE_STRINGS_H
        HAVE_SYS_STAT_H HAVE_SYS_TYPES_H HAVE_UNISTD_H HAVE_DIRENT_H WITH_SEEKTABLE=1000 SIZEOF_LONG=${long_bytes} SIZEOF_OFF_T=8
        LFS_ALIAS_TYPE=long PROJECT_NAME=mpg123 PROJECT_VERSION=1.31.2)
fill_in(mpg123 src/libmpg123/mpg123.h.in mpg123.h API_VERSION=47 BUILD_NO_LARGENAME "INCLUDE_STDLIB_H=#include <stdlib.h>"
        "INCLUDE_SYS_TYPE_H=#include <sys/types.h>")
set(decoder parse frame format dct64 equalizer id3 optimize readers tabinit libmpg123 index icy icy2utf8 layer1 layer2 layer3 ntom
            synth synth_8bit synth_s32 synth_real stringbuf feature)
list(TRANSFORM decoder REPLACE ".+" "src/libmpg123/\\0.c")
compile(mpg123 INTO sndfile FILES ${decoder} src/compat/compat.c src/compat/compat_str.c INCLUDES src src/compat src/libmpg123
        DEFINES OPT_GENERIC REAL_IS_FLOAT)

fill_in(libsndfile src/config.h.cmake config.h COMPILER_IS_GCC CPU_IS_LITTLE_ENDIAN ${sndfile_answers} HAVE_MPEG
        HAVE_EXTERNAL_XIPH_LIBS HAVE_DECL_S_IRGRP HAVE_GETTIMEOFDAY HAVE_GMTIME HAVE_LOCALTIME HAVE_INTTYPES_H HAVE_LRINT
        HAVE_LRINTF HAVE_SSIZE_T HAVE_STDBOOL_H HAVE_STDINT_H HAVE_SYS_TIME_H HAVE_SYS_TYPES_H HAVE_UNISTD_H
        PACKAGE_NAME=libsndfile PROJECT_VERSION=1.2.0 CPACK_PACKAGE_VERSION_FULL=1.2.0)
compile(libsndfile INTO sndfile FILES src/*.c src/ALAC/*.c src/G72x/*.c src/GSM610/*.c WITHOUT "test_[a-z_]*|[a-z0-9]*_test|new"
        INCLUDES include src ../libogg/include ../libvorbis/include ../flac/include ../mpg123/src/libmpg123 HEADERS include/sndfile.h
        DEFINES FLAC__NO_DLL SIZEOF_INT64_T=8 SIZEOF_LONG=${long_bytes} SIZEOF_LONG_LONG=8 ${sndfile_defines})
file(COPY ${SOURCES}/opus/include/ DESTINATION libsndfile/opus)
target_include_directories(libsndfile_objects PRIVATE ${PROJECT_BINARY_DIR}/mpg123)

# The same engines as in Debian's build, so that a change of rate gives the same samples.
set(resampler soxr data-io dbesi0 filter fft4g32 fft4g64 cr cr32 cr64)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(vector_engines WITH_PFFFT WITH_CR32S WITH_CR64S)
  list(APPEND resampler cr32s pffft32s util32s cr64s pffft64s util64s)
endif()
fill_in(libsoxr soxr-config.h.in soxr-config.h HAVE_FENV_H HAVE_STDBOOL_H HAVE_STDINT_H HAVE_LRINT WITH_CR32 WITH_CR64
        WITH_HI_PREC_CLOCK ${vector_engines})
list(TRANSFORM resampler REPLACE ".+" "src/\\0.c")
compile(libsoxr INTO soxr FILES ${resampler} DEFINES SOXR_LIB HEADERS src/soxr.h)
file(GLOB with_avx ${SOURCES}/libsoxr/src/*64s.c)
# GCC keeps AVX values on a stack that Windows aligns to only 16 bytes.
set_source_files_properties(${with_avx} PROPERTIES COMPILE_OPTIONS "-mavx;$<$<PLATFORM_ID:Windows>:-Wa,-muse-unaligned-vector-move>")

file(CONFIGURE OUTPUT soundtouch/soundtouch_config.h CONTENT "")
compile(soundtouch INTO SoundTouch FILES source/SoundTouch/*.cpp INCLUDES include)
install(DIRECTORY ${SOURCES}/soundtouch/include/ ${PROJECT_BINARY_DIR}/soundtouch/ DESTINATION include/soundtouch
        FILES_MATCHING PATTERN *.h)

compile(libebur128 INTO ebur128 FILES ebur128/ebur128.c INCLUDES ebur128/queue HEADERS ebur128/ebur128.h DEFINES _USE_MATH_DEFINES)
compile(pugixml INTO pugixml FILES src/pugixml.cpp HEADERS src/pugixml.hpp src/pugiconfig.hpp)
compile(utf8proc INTO utf8proc FILES utf8proc.c HEADERS utf8proc.h DEFINES UTF8PROC_STATIC)
compile(minizip INTO minizip FILES ioapi.c unzip.c zip.c DEFINES NOCRYPT)
install(DIRECTORY ${SOURCES}/minizip/ DESTINATION include/minizip FILES_MATCHING PATTERN *.h PATTERN .pc EXCLUDE)

compile(civetweb INTO civetweb FILES src/civetweb.c INCLUDES include HEADERS include/civetweb.h
        DEFINES USE_WEBSOCKET NO_SSL NO_CGI)
compile(rtaudio INTO rtaudio FILES RtAudio.cpp HEADERS RtAudio.h DEFINES ${rtaudio_systems})
compile(rtmidi INTO rtmidi FILES RtMidi.cpp HEADERS RtMidi.h DEFINES ${rtmidi_systems})

if(NOT WIN32)
  include(Linux.cmake)
endif()

# What is only headers is the same for every system, and comes from the packages that the Linux build uses.
install(DIRECTORY /usr/include/CLI /usr/include/cereal /usr/include/fast_float /usr/include/fmt /usr/include/nlohmann
                  /usr/include/kissfft /usr/include/eigen3/Eigen /usr/include/readerwriterqueue /usr/include/utf8cpp /usr/share/dpf/distrho/src/clap
                  /usr/share/juce/modules/juce_audio_processors/format_types/VST3_SDK/pluginterfaces DESTINATION include)
foreach(package libcli11-dev libcereal-dev libfast-float-dev libfmt-dev nlohmann-json3-dev libreaderwriterqueue-dev libutfcpp-dev
                libkissfft-dev libeigen3-dev dpf-source juce-modules-source-data ${runtime_packages})
  file(REAL_PATH /usr/share/doc/${package}/copyright licence)
  install(FILES ${licence} DESTINATION licences RENAME ${package}.txt)
endforeach()
# Debian's files refer to these for their full texts.
foreach(name LGPL-2 LGPL-2.1 GPL-2 GPL-3 Apache-2.0)
  install(FILES /usr/share/common-licenses/${name} DESTINATION licences RENAME ${name}.txt)
endforeach()
