# One archive with both formats and the model's objects, so that a plugin needs no SDK and none of the host.
file(GLOB sources CONFIGURE_DEPENDS *.cpp clap/*.cpp editor/*.cpp vst3/*.cpp ${platform}/*.cpp)
add_library(trimpot_kit STATIC ${sources} $<TARGET_OBJECTS:trimpot_model>)
add_library(trimpot::kit ALIAS trimpot_kit)
set_target_properties(trimpot_kit PROPERTIES EXPORT_NAME kit)
target_compile_features(trimpot_kit PUBLIC cxx_std_20)
target_include_directories(trimpot_kit PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
foreach(dependency trimpot_sdk dep::fmt dep::queue dep::utf8proc ${kit_links})
  target_link_libraries(trimpot_kit PRIVATE $<BUILD_INTERFACE:${dependency}>)
endforeach()
# Packing neighbouring fields into one vector store makes the plugin wait for them at the start of every block.
target_compile_options(trimpot_kit PRIVATE -fno-tree-slp-vectorize)
# The editor is a unit of its own, which a plugin without one leaves in the archive.
file(GLOB editor_sources editor/*.cpp ${platform}/window.cpp)
set_target_properties(trimpot_kit PROPERTIES UNITY_BUILD_MODE GROUP)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP core)
set_source_files_properties(${editor_sources} PROPERTIES UNITY_GROUP editor)
# A format is linked only by asking for its entry point, so each must stay an object of its own.
# And the macros of windows.h must reach no other file.
set_source_files_properties(clap/entry.cpp vst3/entry.cpp windows/system_timer.cpp windows/window.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# trimpot_add_plugin runs this on each VST3 that it has built.
add_executable(trimpot_moduleinfo ${PROJECT_SOURCE_DIR}/tools/moduleinfo.cpp)
add_executable(trimpot::moduleinfo ALIAS trimpot_moduleinfo)
set_target_properties(trimpot_moduleinfo PROPERTIES EXPORT_NAME moduleinfo OUTPUT_NAME moduleinfo
                                                    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec)
target_link_libraries(trimpot_moduleinfo PRIVATE trimpot_sdk dep::json ${CMAKE_DL_LIBS})
target_compile_options(trimpot_moduleinfo PRIVATE -Og)
