# Some of the Zam plugins for Windows or an old glibc, without their editors: code that is not ours, to test and time the host with.
# Their source is fetched only when they are built.
set(sources ${PROJECT_SOURCE_DIR}/build/windows/sources)
set(dpf /usr/share/dpf/distrho)
set(CMAKE_UNITY_BUILD OFF)
add_custom_target(zam_source COMMAND ${PROJECT_SOURCE_DIR}/scripts/debian-source --unpatched ${sources} zam-plugins=4.1)
add_custom_target(zam)

foreach(name ZaMaximX2 ZamAutoSat ZamComp ZamCompX2 ZamDelay ZamEQ2 ZamGEQ31)
  set(folder ${sources}/zam-plugins/plugins/${name})
  file(CONFIGURE OUTPUT ${name}/DistrhoPluginInfo.h CONTENT [[
#include "@folder@/DistrhoPluginInfo.h"
#undef DISTRHO_PLUGIN_HAS_UI
]] @ONLY)
  file(CONFIGURE OUTPUT ${name}/plugin.cpp CONTENT [[
#include "@folder@/@name@Plugin.cpp"
#include "DistrhoPluginMain.cpp"
]] @ONLY)
  foreach(format vst3 clap)
    string(TOUPPER ${format} upper)
    add_library(${name}_${format} MODULE ${CMAKE_CURRENT_BINARY_DIR}/${name}/plugin.cpp)
    target_include_directories(${name}_${format} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${name} ${dpf})
    target_compile_definitions(${name}_${format} PRIVATE DISTRHO_PLUGIN_TARGET_${upper} NDEBUG)
    target_compile_options(${name}_${format} PRIVATE -O2 -ffast-math -w)
    set_target_properties(${name}_${format} PROPERTIES OUTPUT_NAME ${name} PREFIX "" SUFFIX .${format} CXX_STANDARD 14
                                                       CXX_EXTENSIONS ON LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/zam)
    add_dependencies(${name}_${format} zam_source)
    add_dependencies(zam ${name}_${format})
  endforeach()
  set_target_properties(${name}_vst3 PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/zam/${name}.vst3/${vst3_binaries}
                                                SUFFIX ${vst3_ending})
endforeach()
