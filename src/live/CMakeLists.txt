# All that the command itself needs of a live run. The rest is in a program of its own, trimpot-live.
add_library(trimpot_live_launch STATIC job.cpp launch.cpp)
target_link_libraries(trimpot_live_launch PUBLIC trimpot_host)

if(TRIMPOT_LIVE)
  trimpot_library(live FOLDERS live LINKS trimpot_live_launch trimpot_surface dep::jack dep::xcb)
  get_target_property(sources trimpot_live SOURCES)
  list(FILTER sources EXCLUDE REGEX "/(job|launch)\\.cpp$")
  set_target_properties(trimpot_live PROPERTIES SOURCES "${sources};${PROJECT_SOURCE_DIR}/src/platform/linux/window/window.cpp")
endif()
