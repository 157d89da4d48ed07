# All that the command itself needs of a live run. The rest is in a program of its own, trimpot-live.
add_library(trimpot_live_launch STATIC daw_recording.cpp job.cpp launch.cpp messages.cpp)
target_link_libraries(trimpot_live_launch PUBLIC trimpot_host)
target_compile_options(trimpot_live_launch PRIVATE -O0)  # It only packs a few messages, with templates that are slow to optimise.

if(TRIMPOT_LIVE)
  trimpot_library(live UNITS live LINKS trimpot_live_launch trimpot_surface dep::rtaudio dep::rtmidi ${live_links})
  get_target_property(sources trimpot_live SOURCES)
  list(FILTER sources EXCLUDE REGEX "/(daw_recording|job|launch|messages)\\.cpp$")
  if(WIN32)
    list(FILTER sources EXCLUDE REGEX "/jack_client\\.cpp$")
  endif()
  set_target_properties(trimpot_live PROPERTIES SOURCES "${sources};${PROJECT_SOURCE_DIR}/src/platform/${platform}/window/window.cpp")
  # Plugins and the graph do the work of a period. These only pass things on, so a wheel is spared optimising them.
  if(SKBUILD)
    target_compile_options(trimpot_live PRIVATE -O0)
    target_compile_options(trimpot_surface PRIVATE -O0)
  endif()
endif()
