# The yardsticks that the benchmarks run beside trimpot.
add_executable(bare_loop bare_loop.cpp)
set_target_properties(bare_loop PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
target_link_libraries(bare_loop PRIVATE trimpot_sdk dep::sndfile ${CMAKE_DL_LIBS})

if(TRIMPOT_KIT)
  trimpot_add_plugin(KitGain kit/kit_gain.cpp OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
  add_library(DirectGain MODULE kit/direct_gain.cpp)
  add_executable(gain_race kit/gain_race.cpp)
  set_target_properties(DirectGain PROPERTIES PREFIX "" SUFFIX .clap LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
  set_target_properties(gain_race PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
  target_link_libraries(DirectGain PRIVATE trimpot_sdk)
  target_link_libraries(gain_race PRIVATE trimpot_sdk ${CMAKE_DL_LIBS})
  # Both loops are vectorised, and aligned so that where the linker puts them does not decide the race.
  foreach(gain KitGain DirectGain)
    target_compile_options(${gain} PRIVATE -O3 -falign-loops=64)
  endforeach()
endif()

if(TRIMPOT_LIVE)
  add_library(callback_log MODULE callback_log.cpp)
  set_target_properties(callback_log PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
  target_link_libraries(callback_log PRIVATE dep::jack ${CMAKE_DL_LIBS})
endif()
