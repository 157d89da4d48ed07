# Plugins that show what a host does. README.md says how to use and add them.
add_compile_options(-O1)

function(trimpot_probe_module name path)
  add_library(${name} MODULE ${ARGN})
  cmake_path(GET path PARENT_PATH folder)
  cmake_path(GET path FILENAME file)
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder}
                                           OUTPUT_NAME ${file} PREFIX "" SUFFIX "")
  target_link_libraries(${name} PRIVATE trimpot_sdk)
  add_dependencies(probes ${name})
endfunction()

add_custom_target(probes)
foreach(folder common vst3 clap)
  file(GLOB ${folder}_sources CONFIGURE_DEPENDS ${folder}/*.cpp)
endforeach()
set(binaries Contents/${CMAKE_SYSTEM_PROCESSOR}-linux)

add_library(probes_common OBJECT ${common_sources})
target_include_directories(probes_common PUBLIC ${PROJECT_SOURCE_DIR}/tests)
trimpot_probe_module(probes_vst3 probes/Probes.vst3/${binaries}/Probes.so ${vst3_sources})
trimpot_probe_module(probes_clap probes/Probes.clap ${clap_sources})
target_link_libraries(probes_vst3 PRIVATE probes_common)
target_link_libraries(probes_clap PRIVATE probes_common)
target_link_options(probes_clap PRIVATE LINKER:-z,lazy)

trimpot_probe_module(probes_broken broken-probes/broken.so broken/module.cpp)
target_include_directories(probes_broken PRIVATE ${PROJECT_SOURCE_DIR}/tests)
