# A folder links only folders above it; docs/architecture.md says what each is for.
trimpot_folder(model dep::fmt dep::fast_float dep::utfcpp)

add_library(trimpot_sdk INTERFACE)
target_include_directories(trimpot_sdk INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(trimpot_sdk INTERFACE dep::vst3_sdk dep::clap_sdk dep::utfcpp)

trimpot_folder(platform trimpot_model Threads::Threads ${CMAKE_DL_LIBS})
trimpot_folder(files trimpot_model trimpot_platform dep::sndfile dep::soxr dep::json dep::pugixml)
trimpot_folder(plugin trimpot_platform dep::queue)
trimpot_folder(vst3 trimpot_plugin trimpot_sdk)
trimpot_folder(clap trimpot_plugin trimpot_sdk)
trimpot_folder(engine trimpot_vst3 trimpot_clap)
trimpot_folder(render trimpot_engine trimpot_files dep::cereal dep::json)
if(TRIMPOT_LIVE)
  add_subdirectory(surface)
endif()
trimpot_folder(batch trimpot_render)
trimpot_folder(check trimpot_render)
target_compile_options(trimpot_check PRIVATE $<$<CONFIG:Release>:-O1>)  # The plugins take the time, not the rules.
add_subdirectory(live)
# Their loops over samples are vectorised only with this.
foreach(folder files engine render)
  target_compile_options(trimpot_${folder} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
endforeach()

# The library that users link. It shows include/trimpot/trimpot.h and nothing else.
file(GLOB api_sources CONFIGURE_DEPENDS api/*.cpp)
add_library(trimpot SHARED ${api_sources})
add_library(trimpot::trimpot ALIAS trimpot)
set_target_properties(trimpot PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_include_directories(trimpot PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                          $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(trimpot PUBLIC cxx_std_20)
target_link_libraries(trimpot PRIVATE trimpot_render)
target_link_options(trimpot PRIVATE LINKER:--exclude-libs,ALL)

target_compile_definitions(trimpot_clap PUBLIC TRIMPOT_VERSION="${PROJECT_VERSION}")
