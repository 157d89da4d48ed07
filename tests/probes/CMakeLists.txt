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

# What every probe stands on is compiled once, for both modules of a format.
function(trimpot_probe_base folder)
  list(TRANSFORM ARGN REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/\\0.cpp" OUTPUT_VARIABLE sources)
  add_library(probes_${folder}_base OBJECT ${sources})
  target_include_directories(probes_${folder}_base PUBLIC ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(probes_${folder}_base PRIVATE trimpot_sdk)
  list(REMOVE_ITEM ${folder}_sources ${sources})
  return(PROPAGATE ${folder}_sources)
endfunction()
trimpot_probe_base(common log parameter probe)
trimpot_probe_base(vst3 base component controller module process)
trimpot_probe_base(clap base extensions module process)

add_library(probes_common OBJECT ${common_sources})
target_include_directories(probes_common PUBLIC ${PROJECT_SOURCE_DIR}/tests)
trimpot_probe_module(probes_vst3 probes/Probes.vst3/${binaries}/Probes.so ${vst3_sources})
trimpot_probe_module(probes_clap probes/Probes.clap ${clap_sources})

add_library(faulty_common OBJECT faulty/both.cpp faulty/versions.cpp)
target_include_directories(faulty_common PUBLIC ${PROJECT_SOURCE_DIR}/tests)
trimpot_probe_module(faulty_vst3 faulty-probes/Faulty.vst3/${binaries}/Faulty.so faulty/vst3.cpp)
trimpot_probe_module(faulty_clap faulty-probes/Faulty.clap faulty/clap.cpp)

foreach(set probes faulty)
  foreach(format vst3 clap)
    target_link_libraries(${set}_${format} PRIVATE ${set}_common probes_common_base probes_${format}_base)
  endforeach()
  target_link_options(${set}_clap PRIVATE LINKER:-z,lazy)
endforeach()

file(GLOB lv2_sources CONFIGURE_DEPENDS lv2/*.cpp)
trimpot_probe_module(probes_lv2 lv2-probes/Probes.lv2/Probes.so ${lv2_sources})
target_link_libraries(probes_lv2 PRIVATE probes_common_base)
foreach(file manifest.ttl probes.ttl default.txt)
  configure_file(lv2/${file} ${PROJECT_BINARY_DIR}/lv2-probes/Probes.lv2/${file} COPYONLY)
endforeach()

trimpot_probe_module(probes_broken broken-probes/broken.so broken/module.cpp)
target_include_directories(probes_broken PRIVATE ${PROJECT_SOURCE_DIR}/tests)
