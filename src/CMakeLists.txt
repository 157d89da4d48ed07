# A folder includes only folders before it; docs/architecture.md says what each is for, and scripts/check-layers holds it.
# The longest units come first, as Ninja starts them in this order.

add_library(trimpot_sdk INTERFACE)
target_include_directories(trimpot_sdk INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(trimpot_sdk INTERFACE dep::vst3_sdk dep::clap_sdk dep::utfcpp)

# Each folder of formats/ is one plugin format. One that needs a library adds it to format_links in a links.cmake.
file(GLOB format_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} formats/*/format.cpp)
list(TRANSFORM format_files REPLACE "/format.cpp$" "" OUTPUT_VARIABLE format_folders)
if(NOT TRIMPOT_LV2)
  list(REMOVE_ITEM format_folders formats/lv2)
endif()
foreach(folder ${format_folders})
  include(${folder}/links.cmake OPTIONAL)
endforeach()

add_library(trimpot_host_settings INTERFACE)
target_link_libraries(trimpot_host_settings INTERFACE trimpot_model trimpot_sdk Threads::Threads ${platform_links} dep::sndfile
                      dep::soxr dep::soundtouch dep::ebur128 dep::kissfft dep::eigen dep::json dep::pugixml dep::queue dep::cereal
                      dep::minizip ${format_links})
target_compile_definitions(trimpot_host_settings INTERFACE TRIMPOT_VERSION="${PROJECT_VERSION}"
                           $<$<NOT:$<BOOL:${TRIMPOT_LV2}>>:TRIMPOT_WITHOUT_LV2>)

list(TRANSFORM format_folders PREPEND check/ OUTPUT_VARIABLE rule_folders)
list(JOIN rule_folders " " rule_folders)

# The part of the host that is on no render's path for long, and takes longer to optimise than that would save.
trimpot_library(host_cold TYPE OBJECT
  UNITS "check ${rule_folders}" "report io/layout catalog batch interchange interchange/daw interchange/dawproject interchange/reaper"
        "interchange/presets io/preset"
        "verify measure"
  LINKS trimpot_host_settings)
target_compile_options(trimpot_host_cold PRIVATE ${cold_level})
# All that the command itself needs of a live run. The rest is in a program of its own, trimpot-live.
set(launch_sources daw_recording.cpp job.cpp launch.cpp messages.cpp)
list(TRANSFORM launch_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/live/)
target_sources(trimpot_host_cold PRIVATE ${launch_sources})
set_source_files_properties(${launch_sources} PROPERTIES UNITY_GROUP report)

# All of the host but what needs JACK, X11 or the web server.
list(JOIN format_folders " " format_folders)
trimpot_library(host
  UNITS "platform platform/${platform}" "io io/audio io/automation io/midi" "formats ${format_folders}"
        "project plugin hosting timeline" "graph render worker client" analysis match
  LINKS trimpot_host_settings)
target_sources(trimpot_host PRIVATE $<TARGET_OBJECTS:trimpot_host_cold>)

trimpot_library(model UNITS "base model" LINKS dep::fmt dep::fast_float dep::utfcpp dep::utf8proc)
# Loops over samples are vectorised only with this.
foreach(library trimpot_host trimpot_model)
  target_compile_options(${library} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
endforeach()

if(TRIMPOT_LIVE)
  add_subdirectory(surface)
  add_subdirectory(live)
endif()

# The library that users link. It shows what include/trimpot/trimpot.h declares and nothing else.
file(GLOB api_sources CONFIGURE_DEPENDS api/*.cpp)
add_library(trimpot SHARED ${api_sources})
add_library(trimpot::trimpot ALIAS trimpot)
set_target_properties(trimpot PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_include_directories(trimpot PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                          $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(trimpot PUBLIC cxx_std_20)
target_link_libraries(trimpot PRIVATE trimpot_host)
target_link_options(trimpot PRIVATE LINKER:--exclude-libs,ALL)
