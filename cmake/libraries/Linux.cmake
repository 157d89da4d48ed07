# What only a wheel for Linux has: LV2, zlib, and the ways to the system's sound and screen.
execute_process(COMMAND ${debian_source} ${SOURCES} lilv=0.24.14 serd=0.30.16 sord=0.16.14 zlib=1.2.13.dfsg COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${debian_source} --release trixie ${SOURCES} sratom=0.6.18 suil=0.10.22 COMMAND_ERROR_IS_FATAL ANY)

# These headers are the same for every processor.
set(headers ${PROJECT_BINARY_DIR}/include)
file(COPY /usr/include/alsa /usr/include/pulse /usr/include/jack /usr/include/xcb ${SOURCES}/lilv/include/lilv
          ${SOURCES}/serd/include/serd ${SOURCES}/sord/include/sord ${SOURCES}/sratom/include/sratom ${SOURCES}/suil/include/suil
          ${SOURCES}/zlib/zlib.h ${SOURCES}/zlib/zconf.h DESTINATION ${headers})
execute_process(COMMAND cp --recursive --dereference --update /usr/include/lv2 ${headers} COMMAND_ERROR_IS_FATAL ANY)
install(DIRECTORY ${headers} DESTINATION .)

compile(zlib INTO z FILES *.c DEFINES HAVE_UNISTD_H)
# lilv is linked first, so it has all that it calls.
compile(lilv INTO lilv-0 FILES src/*.c src/zix/*.c INCLUDES src)
compile(serd INTO lilv-0 serd-0 FILES src/*.c WITHOUT serdi)
compile(sord INTO lilv-0 FILES src/sord.c src/syntax.c src/zix/*.c INCLUDES src)
compile(sratom INTO lilv-0 sratom-0 FILES src/*.c)
compile(suil INTO suil-0 FILES src/host.c src/instance.c DEFINES SUIL_MODULE_DIR="/usr/lib/suil-0" SUIL_DIR_SEP="/")

# Stands in for the system's library of this SONAME in each archive of INTO. on_demand.c says why and how.
function(on_demand name soname)
  cmake_parse_arguments(PARSE_ARGV 2 "" "" "" "INTO;LIKE")
  list(TRANSFORM _LIKE PREPEND /usr/lib/${CMAKE_HOST_SYSTEM_PROCESSOR}-linux-gnu/)
  execute_process(COMMAND nm --dynamic --defined-only ${_LIKE} OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL " [TW] ${name}_[A-Za-z0-9_]+" functions "${symbols}")
  list(TRANSFORM functions REPLACE " [TW] (.+)" "FUNCTION(\\1)\n")
  list(REMOVE_DUPLICATES functions)
  list(JOIN functions "" functions)
  file(CONFIGURE OUTPUT ${name}/functions.inc CONTENT "${functions}")
  add_library(${name}_on_demand OBJECT on_demand.c)
  target_include_directories(${name}_on_demand PRIVATE ${PROJECT_BINARY_DIR}/${name})
  target_compile_definitions(${name}_on_demand PRIVATE SONAME="${soname}")
  archive(${name}_on_demand ${_INTO})
endfunction()
on_demand(snd libasound.so.2 LIKE libasound.so INTO rtaudio rtmidi)
on_demand(pa libpulse-simple.so.0 LIKE libpulse.so libpulse-simple.so INTO rtaudio)
on_demand(jack libjack.so.0 LIKE libjack.so INTO jack)
on_demand(xcb libxcb.so.1 LIKE libxcb.so INTO xcb)

# The programs have a newer C++ library of their own inside them. Linking to this empty one has them load the system's too,
# which plugins may count on their host to have done, and in which `check` finds `operator new`.
file(CONFIGURE OUTPUT empty.c CONTENT "")
add_library(system_cxx SHARED ${PROJECT_BINARY_DIR}/empty.c)
set_target_properties(system_cxx PROPERTIES NO_SONAME ON LINK_OPTIONS LINKER:-soname,libstdc++.so.6)
install(TARGETS system_cxx LIBRARY DESTINATION lib)
