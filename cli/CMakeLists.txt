file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(trimpot_command ${sources})
set_target_properties(trimpot_command PROPERTIES OUTPUT_NAME trimpot)
target_link_libraries(trimpot_command PRIVATE trimpot_host dep::cli11)
# These only read arguments, and take longer to optimise than they will ever run.
target_compile_options(trimpot_command PRIVATE $<$<CONFIG:Release>:-Og>)

if(NOT WIN32)
  add_library(trimpot_zeroed_heap OBJECT ${PROJECT_SOURCE_DIR}/src/platform/linux/command/zeroed_heap.cpp)
  target_link_libraries(trimpot_command PRIVATE trimpot_zeroed_heap)
endif()

if(TRIMPOT_LIVE)
  add_executable(trimpot-live live_worker/main.cpp)
  target_link_libraries(trimpot-live PRIVATE trimpot_live)
  install(TARGETS trimpot-live)
endif()
